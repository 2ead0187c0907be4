package gateway

import (
	"errors"
	"io"
	"net"
	"sync/atomic"
	"time"

	"lowlat/internal/exchange"
	"lowlat/wire/boe"
)

const (
	// A connection that is declined stays open for a moment, because a close with its login
	// unread would reset it and could lose the refusal.
	lingerFor     = time.Second
	mostLingering = 32
)

// A decliner refuses logins without reading them.
type decliner struct{ lingering atomic.Int64 }

// decline ignores errors: they mean that the peer has gone.
func (d *decliner) decline(conn net.Conn, protocol exchange.Protocol, text string) {
	if protocol == exchange.FIX { // a Logout would take one of the member's numbers, which only its session may do
		_ = conn.Close()
		return
	}
	response := boe.LoginResponse{Status: boe.LoginDisabled, Text: boe.MakeText(text)}
	_ = conn.SetDeadline(time.Now().Add(lingerFor))
	_, _ = conn.Write(appendIn(protocol, nil, &response))
	if half, can := conn.(interface{ CloseWrite() error }); can {
		_ = half.CloseWrite()
	}
	if d.lingering.Load() >= mostLingering {
		_ = conn.Close()
		return
	}
	d.lingering.Add(1)
	go func() {
		_, _ = io.CopyN(io.Discard, conn, readBytes)
		_ = conn.Close()
		d.lingering.Add(-1)
	}()
}

// DeclineAll refuses every login, until the listener is closed.
func DeclineAll(listener net.Listener, protocol exchange.Protocol, why func() string) {
	var d decliner
	for {
		switch conn, err := listener.Accept(); {
		case errors.Is(err, net.ErrClosed):
			return
		case err != nil:
			time.Sleep(acceptRetry)
		default:
			d.decline(conn, protocol, why())
		}
	}
}
