package fix

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"strconv"
	"sync"
	"time"

	"lowlat/internal/exchange"

	"github.com/quickfixgo/quickfix"
)

const (
	// readyAfter is when a member that has sent no order gets the first Heartbeat, for which Cboe's clients wait.
	readyAfter = time.Second

	logoutWait = time.Second // for the answer to the exchange's Logout
	mostAhead  = 1 << 13     // messages beyond a gap, which quickfix keeps in memory
)

// A visit is one connection of a session.
type visit struct {
	server *Server
	logon  *logon
	id     quickfix.SessionID // with the ticket
	member *net.TCPConn
	frames frameReader
	outlet *outlet
	store  store
	link   *link

	decided chan struct{} // closed when quickfix has taken the Logon, or has hung up
	decide  func()
	sending sync.Mutex
	on      bool // under sending: quickfix has the session, and the ledger's sent messages are its to add

	ahead, highest int // how many messages have come beyond a gap, and the highest of them
}

func newVisit(s *Server, conn *net.TCPConn, frames frameReader, l *logon) *visit {
	v := &visit{server: s, logon: l, id: l.id, member: conn, frames: frames, decided: make(chan struct{})}
	v.outlet, v.store.visit = newOutlet(conn, s.config.Limits.BacklogBytes), v
	v.decide = sync.OnceFunc(func() { close(v.decided) })
	return v
}

// run gives an error only if nothing has been sent.
func (v *visit) run(member *session, profile exchange.Profile) (err error) {
	v.id.SenderLocationID = v.server.engine.enrol(v)
	defer v.server.engine.forget(v.id.SenderLocationID)
	if v.link, err = newLink(v, member, profile); err != nil {
		return err
	}
	defer v.link.end()
	defer v.decide()
	if err := v.link.start(); err != nil {
		return err
	}
	engine, err := net.DialTCP("tcp", nil, v.server.engine.addr)
	if err != nil {
		return fmt.Errorf("the exchange cannot take the connection: %w", err)
	}
	defer engine.Close() //nolint:errcheck // it has hung up
	defer context.AfterFunc(v.server.stopping, v.stop)()
	v.relay(engine)
	return nil
}

func (v *visit) relay(engine *net.TCPConn) {
	var relays sync.WaitGroup
	defer relays.Wait()
	relays.Go(func() {
		v.relayIn(engine)
		_ = engine.CloseWrite() // errors here mean that the peer has gone
		_, _ = io.Copy(io.Discard, v.member)
	})
	relays.Go(func() {
		if err := v.outlet.run(v.store.ledger.sync); !errors.Is(err, io.EOF) {
			v.warn("FIX connection ended", err)
		}
		_ = v.member.CloseWrite()
		_ = v.member.SetReadDeadline(time.Now().Add(lingerFor))
	})
	ready := time.AfterFunc(readyAfter, v.sayReady)
	_, _ = io.Copy(v.outlet, engine) // it ends only when quickfix has let go of the session
	ready.Stop()
	v.loggedOut()
	v.link.end()
	v.outlet.end()
}

// relayIn passes on what is safe for quickfix. It holds back all that follows the Logon until that is taken.
func (v *visit) relayIn(engine io.Writer) {
	_, err := engine.Write(v.logon.forEngine(v.id.SenderLocationID))
	for <-v.decided; err == nil; {
		var m *quickfix.Message
		switch m, err = v.frames.next(); {
		case errors.Is(err, errGarbled):
			v.warn("FIX message ignored", err)
			err = nil
		case errors.Is(err, errTooLong):
			v.violation(err)
		case err == nil:
			err = v.pass(m, engine)
		}
	}
}

// pass gives io.EOF after a Logout, because a message that quickfix reads and never handles strands its reader.
func (v *visit) pass(m *quickfix.Message, engine io.Writer) error {
	if _, err := seqNumOf(m); err != nil {
		v.violation(err)
		return err
	}
	_, err := engine.Write(m.Bytes())
	if m.IsMsgTypeOf(typeLogout) {
		return io.EOF
	}
	return err
}

// violation leaves quickfix the time to send the Logout.
func (v *visit) violation(cause error) {
	v.warn("FIX session logged out", cause)
	v.logOut(cause.Error())
	_, _ = io.Copy(io.Discard, v.member)
}

func (v *visit) warn(message string, cause error) {
	v.server.guard.Warn(message, "session", v.id.TargetCompID, "cause", cause)
}

// stored ends the visit if the ledger could not be written. What it lacks is still in the BOE replay.
func (v *visit) stored(err error) error {
	if err != nil {
		v.outlet.cut(fmt.Errorf("FIX messages cannot be stored: %w", err))
	}
	return err
}

func (v *visit) loggedOn()  { v.turn(true) }
func (v *visit) loggedOut() { v.turn(false) }

func (v *visit) turn(on bool) {
	v.sending.Lock()
	defer v.sending.Unlock()
	v.on = on
	v.decide()
}

// report sends a message, or stores it for a resend if the member is away.
func (v *visit) report(m *quickfix.Message, from origin) error {
	v.sending.Lock()
	defer v.sending.Unlock()
	if !v.on {
		book := v.store.ledger
		return book.addSent(address(m, v.logon.id, book.position().nextOut).Bytes(), from)
	}
	v.store.report.Store(&report{m, from})
	return quickfix.SendToTarget(m, v.id)
}

// say sends a message that is of no use to a member that has gone.
func (v *visit) say(m *quickfix.Message) {
	<-v.decided
	v.sending.Lock()
	defer v.sending.Unlock()
	if v.on {
		_ = quickfix.SendToTarget(m, v.id) // a fault of the ledger ends the visit
	}
}

func (v *visit) sayReady() {
	if <-v.decided; !v.link.used.Load() {
		v.say(newMessage(typeHeartbeat))
	}
}

// logOut ends the session from the exchange's side.
func (v *visit) logOut(text string) {
	v.say(newLogout(text))
	_ = v.member.SetReadDeadline(time.Now().Add(logoutWait)) // it fails only if the member has gone
}

func (v *visit) stop() {
	time.AfterFunc(logoutWait+v.server.config.Limits.Drain, func() { v.outlet.cut(errStopping) })
	v.link.end()
	v.logOut(errStopping.Error())
}

// taken is told of each message before quickfix handles it.
func (v *visit) taken(frame []byte) {
	_, rest, _ := bytes.Cut(frame, []byte(soh+"34="))
	digits, _, _ := bytes.Cut(rest, []byte(soh))
	number, _ := strconv.Atoi(string(digits))
	switch next := v.store.NextTargetMsgSeqNum(); {
	case number > next:
		if v.ahead, v.highest = v.ahead+1, max(v.highest, number); v.ahead > mostAhead {
			v.outlet.cut(fmt.Errorf("more than %d messages came beyond the gap at MsgSeqNum %d", mostAhead, next))
		}
	case next > v.highest:
		v.ahead = 0
	}
}
