package wirebench

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"

	"github.com/panjf2000/gnet/v2"

	"lowlat/internal/exchange/engine"
	"lowlat/internal/host/cpu"
	"lowlat/internal/host/quiet"
	"lowlat/internal/orderentry/gateway"
	"lowlat/wire/shm"
)

// Echo is the floor: a server that sends back what it gets, one connection at a time, until ctx ends. With a path it serves shared memory.
func Echo(ctx context.Context, transport, path string, production bool) error {
	listener, name, err := listen(path)
	if err != nil {
		return err
	}
	context.AfterFunc(ctx, func() { _ = listener.Close() })
	serve := echoSpinning
	if transport == "gnet" {
		events, err := gnet.NewClient(new(echoLoop), gnet.WithNumEventLoop(1), gnet.WithTCPNoDelay(gnet.TCPNoDelay))
		if err = errors.Join(err, events.Start()); err != nil {
			return err
		}
		serve = func(conn net.Conn, _ func()) error {
			_, err := events.Enroll(conn)
			return err
		}
	} else {
		engine.LeaveRoom()
		engine.Occupy(nil, "echoing", slog.Default())
	}
	idle := func() {}
	if production {
		defer quiet.Process(slog.Default())()
		idle = quiet.Thread().Idle
	}
	fmt.Println("echo ready:", name, listener.Addr())
	for err == nil {
		var conn net.Conn
		if conn, err = listener.Accept(); err == nil {
			err = serve(conn, idle)
		}
	}
	if ctx.Err() != nil {
		return nil
	}
	return err
}

func listen(path string) (_ net.Listener, name string, _ error) {
	if path == "" {
		listener, err := net.Listen("tcp", "127.0.0.1:0")
		return listener, "BOE", err
	}
	listener, err := gateway.ListenShared(path)
	return listener, "shm", err
}

type echoLoop struct{ gnet.BuiltinEventEngine }

func (*echoLoop) OnTraffic(c gnet.Conn) gnet.Action {
	data, _ := c.Next(-1)
	_, _ = c.Write(data) // gnet closes a socket that fails
	return gnet.None
}

func echoSpinning(conn net.Conn, idle func()) (err error) {
	l := link{yielding: cpu.Usable() == 1}
	if shared, is := conn.(*shm.Conn); is {
		l.end = shared
	} else if l.end, err = detach(conn, false); err != nil {
		return err
	}
	for buffer := make([]byte, 64<<10); ; idle() {
		if n, err := l.receive(buffer); err != nil || l.send(buffer[:n]) != nil {
			return l.Close()
		}
	}
}
