package wirebench

import (
	"context"
	"fmt"
	"log/slog"
	"net"

	"lowlat/internal/exchange/engine"
	"lowlat/internal/host/cpu"
	"lowlat/internal/host/quiet"
	"lowlat/internal/orderentry/gateway"
	"lowlat/internal/server"
	"lowlat/wire/shm"
)

// Echo is the floor: it sends back what it gets, one connection at a time, until ctx ends.
// Its transport and threads are those of an exchange with the same settings.
func Echo(ctx context.Context, settings server.Config) error {
	threads, err := settings.Threads.Resolve(cpu.Usable(), &settings.Engine)
	if err != nil {
		return err
	}
	listener, name, err := listen(threads.SHM)
	if err != nil {
		return err
	}
	context.AfterFunc(ctx, func() { _ = listener.Close() })
	matching := settings.Engine
	matching.Inline = threads.Layout == server.Inline
	if threads.Production {
		defer quiet.Process(slog.Default())()
		matching.Hot = func() func() { return quiet.Thread().Idle }
	}
	start := startSpinning
	if threads.Transport == server.Gnet {
		start = startGnet
	}
	serve, err := start(matching)
	if err != nil {
		return err
	}
	fmt.Println("echo ready:", name, listener.Addr())
	for err == nil {
		var conn net.Conn
		if conn, err = listener.Accept(); err == nil {
			err = serve(conn)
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

// startSpinning takes over the calling thread. One thread is the floor of both layouts, since it never sleeps.
func startSpinning(matching engine.Config) (serve func(net.Conn) error, _ error) {
	engine.LeaveRoom()
	engine.Occupy(matching.CPU, "echoing", slog.Default())
	idle := func() {}
	if matching.Hot != nil {
		idle = matching.Hot()
	}
	return func(conn net.Conn) error { return echoSpinning(conn, idle) }, nil
}

func echoSpinning(conn net.Conn, idle func()) (err error) {
	l := link{waiter: newWaiter()}
	if shared, is := conn.(*shm.Conn); is {
		l.end = shared
	} else if l.end, err = detach(conn.(*net.TCPConn), false); err != nil {
		return err
	}
	for buffer := make([]byte, 64<<10); ; idle() {
		if n, err := l.receive(buffer); err != nil || l.send(buffer[:n]) != nil {
			return l.Close()
		}
	}
}
