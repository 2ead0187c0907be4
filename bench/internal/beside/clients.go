package beside

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"net"
	"net/http"
	"strconv"
	"sync/atomic"
	"time"

	"lowlat/core/market"
	"lowlat/internal/admin"
	"lowlat/internal/server"
	"lowlat/internal/server/process"
	"lowlat/wire/boe"
	"lowlat/wire/client"
	"lowlat/wire/pitch"
)

const (
	restingOrders = 300_000                 // a spin of them is more than a stalled client's sockets hold
	stallAfter    = 2500 * time.Millisecond // for the server to fill those sockets
)

const (
	viewers      = 10
	viewedSymbol = "ZVZZT" // the load's busiest
)

// settings sends each feed to a socket that nobody reads, since a reader would take a CPU that is not the exchange's to spend.
func settings() (io.Closer, []setting, error) {
	listener, err := net.ListenPacket("udp", "127.0.0.1:0")
	if err != nil {
		return nil, nil, err
	}
	feed := []string{"--pitch", listener.LocalAddr().String(), "--grp", "127.0.0.1:0", "--spin", "127.0.0.1:0"}
	fix := []string{"--fix", "127.0.0.1:0"}
	return listener, []setting{
		{name: "BOE alone"},
		{name: "with the feed", flags: feed},
		{name: "with the feed and a stalled spin", flags: feed, attach: stallSpin},
		{name: "with a stalled FIX client", flags: fix, attach: stallFIX},
		{name: "with a FIX client at the same rate", flags: fix, attach: busyFIX(rate)},
		{name: "with a FIX client at full speed", flags: fix, attach: busyFIX(fullSpeed)},
		{name: "with ten console viewers", flags: []string{"--http", "127.0.0.1:0"}, attach: view},
	}, nil
}

// restOrders gives a server a deep book, which lasts until the member is closed.
func restOrders(ctx context.Context, addr string) (*client.Client, error) {
	member, err := client.Dial(ctx, addr, client.Config{Username: server.SandboxUsername, Password: server.SandboxPassword, SessionSubID: "REST"})
	if err != nil {
		return nil, err
	}
	const batch = 1000
	order := client.Order{Symbol: market.MustSymbol("DEEP"), Side: market.Buy, Qty: 100}
	for n := 0; n < restingOrders && err == nil; n += batch {
		for i := n; i < n+batch && err == nil; i++ {
			order.ID, order.Price = boe.MakeClOrdID(strconv.Itoa(i)), market.Dollar+market.Price(i%5000)*market.Cent
			err = member.Enter(order)
		}
		err = errors.Join(err, member.Flush())
		for i := 0; i < batch && err == nil; i++ {
			_, err = member.Receive()
		}
	}
	if err != nil {
		return nil, errors.Join(err, member.Close())
	}
	return member, nil
}

var stalls atomic.Uint32

// stall sends, and never reads.
func stall(addr string, data []byte) (io.Closer, error) {
	conn, err := net.DialTimeout("tcp", addr, time.Second)
	if err != nil {
		return nil, err
	}
	go func() { _, _ = conn.Write(data) }() // ends with the connection
	return conn, nil
}

func stallSpin(exchange *process.Server) (io.Closer, error) {
	login, err := pitch.NewCredentials(strconv.Itoa(int(stalls.Add(1)%math.MaxUint8)), server.SandboxUsername, server.SandboxPassword)
	if err != nil {
		return nil, err
	}
	data := pitch.AppendBlock(nil, 0, 0, pitch.Message{Type: pitch.Login, Credentials: login})
	conn, err := stall(exchange.Addr["spin"], pitch.AppendBlock(data, 0, 0, pitch.Message{Type: pitch.SpinRequest, Sequence: restingOrders}))
	time.Sleep(stallAfter)
	return conn, err
}

// audience is the open streams of some consoles.
type audience []io.Closer

func (a audience) Close() (err error) {
	for _, stream := range a {
		err = errors.Join(err, stream.Close())
	}
	return err
}

// view opens the stream that the console reads, several times over, and reads each until it is closed.
func view(exchange *process.Server) (io.Closer, error) {
	var open audience
	for range viewers {
		stream, err := openStream("http://" + exchange.Addr["HTTP"] + "/api/stream?symbol=" + viewedSymbol)
		if err != nil {
			return nil, errors.Join(err, open.Close())
		}
		open = append(open, stream)
		go func() { _, _ = io.Copy(io.Discard, stream) }() // ends with the stream
	}
	return open, nil
}

func openStream(url string) (io.ReadCloser, error) {
	token, badToken := admin.LoadToken("") // the server has inherited it, if there is one
	request, badURL := http.NewRequest(http.MethodGet, url, nil)
	if err := errors.Join(badToken, badURL); err != nil {
		return nil, err
	}
	request.Header.Set("Authorization", "Bearer "+string(token))
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return nil, err
	}
	if response.StatusCode != http.StatusOK {
		return nil, errors.Join(fmt.Errorf("%s answers %s", url, response.Status), response.Body.Close())
	}
	return response.Body, nil
}
