// Package pair runs EDGX and EDGA as two linked processes, and shows orders crossing between them.
package pair

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"regexp"
	"strings"
	"time"

	example "lowlat/examples/pair"
)

// patience bounds each step, of which none should take a second.
const patience = 30 * time.Second

// Config says how to run the pair.
type Config struct {
	Program  string // the lowlat binary
	Once     bool   // stop after the tour
	Out, Log io.Writer
}

// Run returns when ctx ends or either exchange does, and by then both have exited.
func Run(ctx context.Context, config Config) (err error) {
	texts, err := configurations(config.Once, config.Out)
	if err != nil {
		return err
	}
	running, stop := context.WithCancelCause(ctx)
	var exchanges [2]*exchange
	defer func() {
		cause := context.Cause(running)
		stop(nil)
		if ctx.Err() != nil {
			err = nil
		} else if cause != nil {
			err = cause
		}
		for _, e := range exchanges {
			err = errors.Join(err, e.wait())
		}
	}()
	for i, name := range names {
		if exchanges[i], err = start(running, stop, config, name, texts[i]); err != nil {
			return err
		}
	}
	if err := tour(running, config.Out, exchanges[0], exchanges[1]); err != nil || config.Once {
		return err
	}
	_, _ = fmt.Fprintf(config.Out, "\nBoth are ready: log in as TEST with password test. See the link with curl %s/api/away, and stop with Ctrl-C.\n", exchanges[0].http)
	<-running.Done()
	return nil
}

var (
	names    = [2]string{"EDGX", "EDGA"}
	loopback = regexp.MustCompile(`127\.0\.0\.1:\d+`)
)

// configurations moves every address to a free port if any is taken, or if nobody will need to know them.
func configurations(anyPorts bool, out io.Writer) (texts [2]string, _ error) {
	for i, name := range names {
		text, err := example.Files.ReadFile(strings.ToLower(name) + ".toml")
		if err != nil {
			return texts, err
		}
		texts[i] = string(text)
	}
	addresses := loopback.FindAllString(texts[0]+texts[1], -1)
	if !anyPorts {
		_, err := reserve(addresses, func(address string) string { return address })
		if err == nil {
			return texts, nil
		}
		_, _ = fmt.Fprintf(out, "Using free ports, since the usual ones are not: %v\n", err)
	}
	moved, err := reserve(addresses, func(string) string { return "127.0.0.1:0" })
	for i := range texts {
		texts[i] = loopback.ReplaceAllStringFunc(texts[i], func(address string) string { return moved[address] })
	}
	return texts, err
}

// reserve finds for each address one that is free for TCP and UDP. It holds all until the last is found, so that they differ.
func reserve(addresses []string, wish func(string) string) (found map[string]string, _ error) {
	const tries = 8
	var held []io.Closer
	defer func() {
		for _, socket := range held {
			_ = socket.Close() // never used
		}
	}()
	found = map[string]string{}
	for _, address := range addresses {
		for try := 1; found[address] == ""; try++ {
			stream, err := net.Listen("tcp", wish(address))
			if err != nil {
				return nil, err
			}
			held = append(held, stream)
			if datagrams, err := net.ListenPacket("udp", stream.Addr().String()); err == nil {
				held, found[address] = append(held, datagrams), stream.Addr().String()
			} else if try == tries || wish(address) == address {
				return nil, err
			}
		}
	}
	return found, nil
}
