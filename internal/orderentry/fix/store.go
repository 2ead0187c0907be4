package fix

import (
	"errors"
	"runtime"
	"sync/atomic"
	"time"

	"github.com/quickfixgo/quickfix"
)

var (
	errUnused       = errors.New("not supported: quickfix does not call it for an acceptor")
	errSecondLogout = errors.New("the member's Logout answers the exchange's")
	errUnanswered   = errors.New("the request has had no answer, and is to be sent again")
)

// A store is a visit's ledger as a quickfix.MessageStore.
type store struct {
	visit   *visit
	ledger  *ledger
	created time.Time

	report atomic.Pointer[report] // that the link is sending
	// quickfix foresees and saves a message under one lock.
	origin  origin
	logouts int
	logout  bool

	unanswered bool // the message that quickfix is handling must not be counted
}

type report struct {
	message *quickfix.Message
	origin
}

// foresee is told of a message before it is saved as bytes. It is also told, outside that lock, of those that are resent.
func (s *store) foresee(m *quickfix.Message) {
	if r := s.report.Load(); r != nil && r.message == m {
		s.origin = r.origin
	} else if m.IsMsgTypeOf(typeLogout) {
		s.logout = true
	}
}

func (s *store) SaveMessageAndIncrNextSenderMsgSeqNum(_ int, message []byte) error {
	from, logout := s.origin, s.logout
	if s.origin, s.logout = (origin{}), false; logout {
		if s.logouts++; s.logouts > 1 {
			return errSecondLogout // quickfix does not know of a Logout that it was given to send
		}
	}
	return s.visit.stored(s.ledger.addSent(message, from))
}

func (s *store) NextSenderMsgSeqNum() int { return int(s.ledger.position().nextOut) }
func (s *store) NextTargetMsgSeqNum() int { return int(s.ledger.position().nextIn) }

func (s *store) IncrNextTargetMsgSeqNum() error {
	if s.unanswered {
		return errUnanswered
	}
	return s.SetNextTargetMsgSeqNum(s.NextTargetMsgSeqNum() + 1)
}

func (s *store) SetNextTargetMsgSeqNum(next int) error {
	return s.visit.stored(s.ledger.expect(uint32(min(next, 1<<31))))
}

func (s *store) Reset() error { return s.visit.stored(s.ledger.startOver()) }

// IterateMessages is a resend. It keeps new reports out of it, and goes at the member's pace.
func (s *store) IterateMessages(first, last int, resend func([]byte) error) error {
	s.visit.sending.Lock()
	defer s.visit.sending.Unlock()
	return s.ledger.each(first, last, func(message []byte) error {
		if err := s.visit.outlet.awaitRoom(); err != nil {
			return err
		}
		return resend(message)
	})
}

// CreationTime yields because it is the one call that quickfix makes while it spins, waiting for its own writer
// to run. Sessions that spun on every CPU would leave each message to wait for a time slice.
func (s *store) CreationTime() time.Time {
	runtime.Gosched()
	return s.created
}

func (s *store) SetCreationTime(at time.Time) { s.created = at }
func (*store) Refresh() error                 { return nil }
func (*store) Close() error                   { return nil }

func (*store) IncrNextSenderMsgSeqNum() error         { return errUnused }
func (*store) SetNextSenderMsgSeqNum(int) error       { return errUnused }
func (*store) SaveMessage(int, []byte) error          { return errUnused }
func (*store) GetMessages(int, int) ([][]byte, error) { return nil, errUnused }
