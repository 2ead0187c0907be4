package shm_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"lowlat/wire/pitch"
	"lowlat/wire/shm"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func Example() {
	dir := must(os.MkdirTemp("", "shm"))
	defer func() { _ = os.RemoveAll(dir) }()
	listener := must(shm.Listen(filepath.Join(dir, "echo")))
	defer func() { _ = listener.Close() }()
	go func() {
		server := must(listener.Accept())
		defer func() { _ = server.Close() }()
		must(io.Copy(server, server))
	}()

	client := must(shm.Dial(context.Background(), listener.Addr().String()))
	defer func() { _ = client.Close() }()
	must(io.WriteString(client, "there and back"))
	_ = client.CloseWrite()
	fmt.Printf("%s\n", must(io.ReadAll(client)))
	// Output: there and back
}

func ExampleDialFeed() {
	dir := must(os.MkdirTemp("", "shm"))
	defer func() { _ = os.RemoveAll(dir) }()
	path := filepath.Join(dir, "pitch")
	exchange := must(shm.ListenFeed(path, "")) // as lowlat serve --pitch-shm does

	feed := must(shm.DialFeed(context.Background(), path))
	defer func() { _ = feed.Close() }()
	must(exchange.Write(pitch.AppendBlock(nil, 1, 7, pitch.Message{Type: pitch.DeleteOrder, OrderID: 42})))
	_ = exchange.Close()

	buffer := make([]byte, pitch.MaxDatagram)
	for {
		n, err := feed.Read(buffer)
		if errors.Is(err, shm.ErrOverrun) {
			continue // the next block's sequence number tells what was missed
		} else if err != nil {
			fmt.Println(err)
			return
		}
		block := must(pitch.ParseBlock(buffer[:n]))
		for m := new(pitch.Message); block.Next(m); {
			fmt.Println(block.Sequence, m.Type, m.OrderID)
		}
	}
	// Output:
	// 7 Delete Order 42
	// EOF
}
