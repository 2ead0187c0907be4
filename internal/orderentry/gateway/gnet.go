package gateway

import (
	"errors"
	"fmt"
	"log/slog"
	"net"
	"runtime"
	"time"

	"github.com/panjf2000/gnet/v2"
	"golang.org/x/sys/unix"
)

// eventLoop turns gnet's events into the gateway's. Replies are written inside OnTraffic, never through AsyncWrite.
type eventLoop struct {
	gnet.BuiltinEventEngine
	*Transport
	bell     *doorbell
	ended    chan struct{}
	soon     *time.Timer
	hurrying bool // soon is running
}

// startGnet runs gnet as a client, which is its loop without its listener.
func startGnet(t *Transport) (wait func() error, err error) {
	l := &eventLoop{Transport: t, ended: make(chan struct{}), soon: time.NewTimer(pollEvery)}
	room := readBytes
	if t.gateway.config.Deposed != nil {
		room = clusterReadBytes
	}
	events, err := gnet.NewClient(l, gnet.WithNumEventLoop(1), gnet.WithReadBufferCap(room),
		gnet.WithTCPNoDelay(gnet.TCPNoDelay), gnet.WithLogger(gnetLog{t.gateway.config.Log}))
	if err == nil {
		err = events.Start()
	}
	if err != nil {
		return nil, err
	}
	if l.bell, err = newDoorbell(events); err != nil {
		return nil, errors.Join(err, events.Stop())
	}
	t.enroll = func(conn net.Conn, who caller) error {
		_, err := events.EnrollContext(conn, who)
		return err
	}
	return func() error {
		defer l.bell.close()
		l.keepPolling()
		if err := events.Stop(); err != nil || t.stopping.Load() {
			return err
		}
		return errors.New("the event loop stopped: the log has the cause")
	}, nil
}

// keepPolling brings the event loop out of epoll for the work that no member's bytes announce.
func (l *eventLoop) keepPolling() {
	regular := time.NewTicker(pollEvery)
	defer regular.Stop()
	for {
		select {
		case <-l.ended:
			return
		case <-regular.C:
		case <-l.soon.C:
		case <-l.gateway.Wakes():
		}
		l.bell.ring()
	}
}

func (l *eventLoop) OnOpen(c gnet.Conn) ([]byte, gnet.Action) {
	if who, isPeer := c.Context().(caller); isPeer {
		c.SetContext(l.opened(socket{c}, who))
	} else if l.gateway.link.Inline() && l.gateway.config.Deposed == nil { // in a cluster it hands over to Raft's goroutines
		runtime.LockOSThread() // the doorbell opens first, and this is now the matching thread
	}
	return nil, gnet.None
}

func (l *eventLoop) OnTraffic(c gnet.Conn) gnet.Action {
	// Taking everything keeps gnet from copying a partial frame to a pooled buffer, which allocates.
	data, _ := c.Next(-1)
	switch conn, isPeer := c.Context().(*Conn); {
	case !isPeer:
		if l.hurrying = false; l.poll() {
			return gnet.Shutdown
		}
	case l.gateway.config.SlowCommit:
		if !l.gateway.inTurn {
			l.bell.ring() // heard after the others that are ready
		}
		l.gateway.Gather(conn, data)
	default:
		l.gateway.Receive(conn, data)
	}
	if l.hurried() && !l.hurrying {
		l.hurrying = true
		l.soon.Reset(busyPollEvery)
	}
	return gnet.None
}

func (l *eventLoop) OnClose(c gnet.Conn, _ error) gnet.Action {
	switch conn := c.Context().(type) {
	case *Conn:
		l.closed(conn)
	case *doorbell: // gnet's only sign that its loop has ended
		close(l.ended)
	}
	return gnet.None
}

// socket is a Wire. Its errors need no handling here: gnet closes a socket that fails, and calls
// OnClose before the failed call returns.
type socket struct{ conn gnet.Conn }

func (s socket) Write(data []byte) {
	waiting := s.Backlog() > 0
	_, _ = s.conn.Write(data)
	if waiting {
		_ = s.conn.Flush() // or a long burst would pile up behind a reader that is keeping pace
	}
}

func (s socket) Backlog() int    { return s.conn.OutboundBuffered() }
func (s socket) CloseWrite()     { _ = unix.Shutdown(s.conn.Fd(), unix.SHUT_WR) }
func (s socket) Delivered() bool { return acknowledged(s.conn.Fd()) }
func (s socket) Close()          { _ = s.conn.EventLoop().Close(s.conn) }

// gnetLog demotes all but gnet's errors, for it warns of things as ordinary as a closed socket.
type gnetLog struct{ log *slog.Logger }

func (g gnetLog) Debugf(format string, args ...any) { g.log.Debug(gnetText(format, args)) }
func (g gnetLog) Infof(format string, args ...any)  { g.Debugf(format, args...) }
func (g gnetLog) Warnf(format string, args ...any)  { g.Debugf(format, args...) }
func (g gnetLog) Errorf(format string, args ...any) { g.log.Error(gnetText(format, args)) }
func (g gnetLog) Fatalf(format string, args ...any) { panic(gnetText(format, args)) }

func gnetText(format string, args []any) string { return "gnet: " + fmt.Sprintf(format, args...) }
