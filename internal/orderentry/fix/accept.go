package fix

import (
	"context"
	"errors"
	"io"
	"net"
	"time"

	"github.com/quickfixgo/quickfix"
)

const (
	// handoverWait is how long a Logon waits for its session's last connection to end.
	handoverWait = 2 * time.Second

	// A connection stays open for a moment after its last message, which a close with bytes unread could lose.
	lingerFor = time.Second
)

// errInUse gets no Logout, which the member would count against the session that is running.
var errInUse = errors.New("the session is already connected")

// serve takes a connection from its first byte to its last.
func (s *Server) serve(conn *net.TCPConn) {
	defer conn.Close() //nolint:errcheck // all has been written that can be
	frames := newFrameReader(conn, s.config.Limits.FrameBytes)
	first, err := s.readFirst(conn, frames)
	var l logon
	if err == nil {
		l, err = readLogon(first)
	}
	if err == nil {
		err = s.logOn(conn, frames, &l)
	}
	if err != nil && !errors.Is(err, io.EOF) {
		s.guard.Warn("FIX logon refused", "from", conn.RemoteAddr(), "session", l.id.TargetCompID, "cause", err)
	}
	if err != nil && first != nil && !errors.Is(err, errInUse) {
		_ = conn.SetDeadline(time.Now().Add(lingerFor)) // errors here mean that the peer has gone
		_, _ = conn.Write(address(newLogout(err.Error()), l.id, 1).Bytes())
		_ = conn.CloseWrite()
		_, _ = io.Copy(io.Discard, conn)
	}
}

func (s *Server) readFirst(conn net.Conn, frames frameReader) (*quickfix.Message, error) {
	defer context.AfterFunc(s.stopping, func() { _ = conn.Close() })()
	_ = conn.SetReadDeadline(time.Now().Add(s.config.Limits.Login)) // if it fails, so does the read
	first, err := frames.next()
	_ = conn.SetReadDeadline(time.Time{})
	return first, err
}

// logOn returns a refusal at once, or nil when the visit is over.
func (s *Server) logOn(conn *net.TCPConn, frames frameReader, l *logon) error {
	profile, err := s.admit(l, addressOf(conn.RemoteAddr()))
	if err != nil {
		return err
	}
	member, err := s.sessions.named(sessionName(l.id.TargetCompID, l.id.TargetSubID))
	if err != nil {
		return err
	}
	select {
	case member.seat <- struct{}{}:
		defer func() { <-member.seat }()
	case <-time.After(handoverWait):
		return errInUse
	case <-s.stopping.Done():
		return errStopping
	}
	return newVisit(s, conn, frames, l).run(member, profile)
}
