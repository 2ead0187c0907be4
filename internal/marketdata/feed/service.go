package feed

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"net"
	"os"
	"sync"
	"syscall"
	"time"

	"lowlat/internal/host/guard"
	"lowlat/wire/pitch"
)

const (
	acceptPause = 50 * time.Millisecond
	// handover is how long a login waits for its session's last connection to be seen to end.
	handover = 250 * time.Millisecond
)

// A session names a client of one service.
type session struct{ username, subID string }

// A service is what the Gap Request Proxy and the Spin server share: the listener, the login and the cutting off.
type service struct {
	name     string
	config   *Config
	listener net.Listener
	guard    *guard.Guard
	checking chan struct{} // passwords are checked one at a time

	mu      sync.Mutex
	present map[session]chan struct{} // closed as each leaves
}

func (p *Publisher) listen(name string, where Listener) (*service, error) {
	if where.Addr == "" {
		return nil, nil
	}
	listener, err := net.Listen("tcp", where.Addr)
	if where.Movable && (errors.Is(err, syscall.EADDRINUSE) || errors.Is(err, os.ErrPermission)) {
		host, _, _ := net.SplitHostPort(where.Addr)
		if listener, err = net.Listen("tcp", net.JoinHostPort(host, "0")); err == nil {
			p.config.Log.Warn("the usual port of "+name+" is taken", "usual", where.Addr, "chosen", listener.Addr())
		}
	}
	if err != nil {
		return nil, fmt.Errorf("listen for %s on %s: %w", name, where.Addr, err)
	}
	p.closers = append(p.closers, func() error {
		if err := listener.Close(); !errors.Is(err, net.ErrClosed) {
			return err
		}
		return nil
	})
	return &service{
		name: name, config: &p.config, listener: listener, checking: make(chan struct{}, 1),
		present: map[session]chan struct{}{}, guard: p.guard,
	}, nil
}

func (s *service) addr() string {
	if s == nil {
		return ""
	}
	return s.listener.Addr().String()
}

// serve gives each client that logs in to attend, and returns when ctx has ended and all have gone.
func (s *service) serve(ctx context.Context, attend func(context.Context, *client) error) {
	context.AfterFunc(ctx, func() { _ = s.listener.Close() })
	var clients sync.WaitGroup
	defer clients.Wait()
	places := make(chan struct{}, s.config.Limits.Connections)
	for ctx.Err() == nil {
		conn, err := s.listener.Accept()
		if err != nil { // such as no descriptor to spare
			pause(ctx, acceptPause)
			continue
		}
		select {
		case places <- struct{}{}:
			clients.Go(func() {
				err := s.converse(ctx, conn, attend)
				<-places
				s.hangUp(ctx, conn, err)
			})
		default:
			s.hangUp(ctx, conn, fmt.Errorf("there are already %d connections", cap(places)))
		}
	}
}

func (s *service) hangUp(ctx context.Context, conn net.Conn, cause error) {
	_ = conn.Close()
	if ctx.Err() == nil && !left(cause) {
		s.guard.Warn(s.name+" dropped a client", "from", conn.RemoteAddr(), "cause", cause)
	}
}

func (s *service) converse(ctx context.Context, conn net.Conn, attend func(context.Context, *client) error) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	interrupt := context.AfterFunc(ctx, func() { _ = conn.Close() })
	defer interrupt()
	c := &client{conn: conn, limits: &s.config.Limits, reader: pitch.NewReader(bufio.NewReader(conn))}
	login, err := c.readLogin()
	if err != nil {
		return err
	}
	c.session = session{text(login.Username[:]), text(login.SessionSubID[:])}
	status := s.authenticate(ctx, c, text(login.Password[:]))
	if status == pitch.Accepted {
		if s.enter(c.session) {
			defer s.leave(c.session)
		} else {
			status = pitch.LoginSessionInUse
		}
	}
	if err := c.send(0, pitch.Message{Type: pitch.LoginResponse, Status: status}); err != nil {
		return err
	}
	if status != pitch.Accepted {
		return fmt.Errorf("the login of %q, session %q, got status %c", c.username, c.subID, status)
	}
	c.listen(ctx)
	return attend(ctx, c)
}

func text(field []byte) string { return string(bytes.TrimRight(field, "\x00")) }

// authenticate refuses even the right password from an address that has guessed too often.
func (s *service) authenticate(ctx context.Context, c *client, password string) (status byte) {
	select {
	case s.checking <- struct{}{}:
		defer func() { <-s.checking }()
	case <-ctx.Done():
		return pitch.LoginNotAuthorized
	}
	from := c.conn.RemoteAddr().(*net.TCPAddr).AddrPort().Addr()
	if s.guard.LocksOut(from) {
		return pitch.LoginNotAuthorized
	}
	if status = s.config.Authenticate(c.username, c.subID, password); status != pitch.Accepted {
		s.guard.Failed(from)
	}
	return status
}

func (s *service) enter(who session) bool {
	patience := time.After(handover)
	for {
		s.mu.Lock()
		gone, taken := s.present[who]
		if !taken {
			s.present[who] = make(chan struct{})
		}
		s.mu.Unlock()
		if !taken {
			return true
		}
		select {
		case <-gone:
		case <-patience:
			return false
		}
	}
}

func (s *service) leave(who session) {
	s.mu.Lock()
	defer s.mu.Unlock()
	close(s.present[who])
	delete(s.present, who)
}

func pause(ctx context.Context, d time.Duration) {
	select {
	case <-ctx.Done():
	case <-time.After(d):
	}
}
