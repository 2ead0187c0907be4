package subscribe

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"sync"
	"time"

	"lowlat/wire/pitch"
)

const (
	// Both servers speak every second.
	serverTimeout = 5 * time.Second
	redialAfter   = 500 * time.Millisecond
)

// session is a logged-in connection to the Gap Request Proxy or the spin server.
type session struct {
	conn   net.Conn
	blocks *pitch.Reader
	block  pitch.Block
}

// converse logs in and runs talk, while it sends heartbeats and whatever outgoing brings.
func converse(ctx context.Context, address string, login pitch.Credentials, outgoing <-chan pitch.Message, talk func(*session) error) error {
	conn, err := (&net.Dialer{Timeout: serverTimeout}).DialContext(ctx, "tcp", address)
	if err != nil {
		return err
	}
	var tasks sync.WaitGroup
	defer tasks.Wait()
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	tasks.Go(func() { <-ctx.Done(); _ = conn.Close() })
	s := &session{conn: conn, blocks: pitch.NewReader(bufio.NewReaderSize(conn, 1<<16))}
	if err := s.logIn(login); err != nil {
		return err
	}
	tasks.Go(func() { s.relay(ctx, outgoing); cancel() })
	return talk(s)
}

var loginRefusals = map[byte]string{
	pitch.LoginNotAuthorized:  "wrong username or password",
	pitch.LoginSessionInUse:   "the session is in use",
	pitch.LoginUnknownSession: "unknown session",
}

func (s *session) logIn(login pitch.Credentials) error {
	if err := s.send(pitch.Message{Type: pitch.Login, Credentials: login}); err != nil {
		return err
	}
	response, err := s.await(pitch.LoginResponse)
	if err == nil && response.Status != pitch.Accepted {
		return fmt.Errorf("login refused: %s", cmp.Or(loginRefusals[response.Status], fmt.Sprintf("status %q", response.Status)))
	}
	return err
}

func (s *session) relay(ctx context.Context, outgoing <-chan pitch.Message) {
	heartbeat := time.NewTicker(time.Second)
	defer heartbeat.Stop()
	for err := error(nil); err == nil; {
		select {
		case <-ctx.Done():
			return
		case m := <-outgoing:
			err = s.send(m)
		case <-heartbeat.C:
			err = s.send()
		}
	}
}

func (s *session) send(messages ...pitch.Message) error {
	if err := s.conn.SetWriteDeadline(time.Now().Add(serverTimeout)); err != nil {
		return err
	}
	_, err := s.conn.Write(pitch.AppendBlock(nil, 0, 0, messages...))
	return err
}

func (s *session) read(m *pitch.Message) (err error) {
	for !s.block.Next(m) {
		if err := s.conn.SetReadDeadline(time.Now().Add(serverTimeout)); err != nil {
			return err
		}
		if s.block, err = s.blocks.Read(); errors.Is(err, io.EOF) {
			return errors.New("the server closed the connection")
		} else if err != nil {
			return err
		}
	}
	return nil
}

func (s *session) await(want pitch.Type) (m pitch.Message, err error) {
	for err == nil && m.Type != want {
		err = s.read(&m)
	}
	return m, err
}

// keepProxy stays logged in to the Gap Request Proxy, so that a gap does not wait for a login.
func (r *Reader) keepProxy(ctx context.Context) {
	for again := true; again; again = pause(ctx, redialAfter) {
		err := converse(ctx, r.config.GRP, r.config.Login, r.follower.requests, r.hearProxy)
		r.step(func(f *follower) { f.proxyUp, f.proxyErr = false, err })
	}
}

func (r *Reader) hearProxy(s *session) error {
	r.step(func(f *follower) { f.proxyUp, f.proxyErr, f.asked = true, nil, 0 })
	for {
		response, err := s.await(pitch.GapResponse)
		if err != nil {
			return err
		}
		r.step(func(f *follower) { f.answered(&response) })
	}
}
