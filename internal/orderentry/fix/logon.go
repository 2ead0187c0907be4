package fix

import (
	"errors"
	"fmt"
	"net/netip"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"lowlat/internal/exchange"

	"github.com/quickfixgo/quickfix"
)

// SandboxDropPrefix begins the SenderCompID of a drop copy in the sandbox.
const SandboxDropPrefix = "DROP"

const (
	leastHeartBtInt = 5
	mostHeartBtInt  = 300
	maxClockError   = 2 * time.Minute // quickfix's default, for later messages
)

var (
	idPattern = regexp.MustCompile(`^[ -~]{1,64}$`)

	errNotAuthorized = errors.New("wrong SenderCompID (49), SenderSubID (50), Password (554) or address")
	errLockedOut     = errors.New("too many failed logons from this address: wait a minute")
	errStopping      = errors.New("the exchange is shutting down")
)

// Member is a session that a configured exchange takes.
type Member struct {
	CompID, SubID string
	Profile       exchange.Profile
	Disabled      bool
	From          []netip.Prefix // if there are any, only these may log on, and they need no password
	OpensWith     func(password string) bool
}

func (m *Member) name() string { return sessionName(m.CompID, m.SubID) }

// A logon is a connection's first message.
type logon struct {
	id         quickfix.SessionID // as the exchange sends it
	seqNum     uint32
	heartBtInt int
	reset      bool

	password string
}

// readLogon gives the IDs even with an error, so that the member can be told.
func readLogon(m *quickfix.Message) (l logon, err error) {
	header, body := &m.Header.FieldMap, &m.Body.FieldMap
	l.id = quickfix.SessionID{
		BeginString:  textOf(header, tagBeginString),
		SenderCompID: textOf(header, tagTargetCompID), SenderSubID: textOf(header, tagTargetSubID),
		TargetCompID: textOf(header, tagSenderCompID), TargetSubID: textOf(header, tagSenderSubID),
	}
	l.password, l.reset = textOf(body, tagPassword), textOf(body, tagResetSeqNumFlag) == "Y"
	if err = l.checkHeader(m); err != nil {
		return l, err
	}
	if l.seqNum, err = seqNumOf(m); err != nil {
		return l, err
	}
	seconds, err := strconv.ParseUint(textOf(body, tagHeartBtInt), 10, 31)
	if l.heartBtInt = min(max(int(seconds), leastHeartBtInt), mostHeartBtInt); err != nil {
		return l, errors.New("HeartBtInt (108) is missing or not a number of seconds")
	}
	if method := textOf(body, tagEncryptMethod); method != "" && method != "0" {
		return l, errors.New("EncryptMethod (98) must be 0")
	}
	return l, nil
}

func (l *logon) checkHeader(m *quickfix.Message) error {
	sent, timeErr := m.Header.GetTime(tagSendingTime)
	switch {
	case l.id.BeginString != quickfix.BeginStringFIX42:
		return errors.New("BeginString (8) must be " + quickfix.BeginStringFIX42)
	case !m.IsMsgTypeOf(typeLogon):
		return errors.New("the first message must be a Logon (35=A)")
	case !idPattern.MatchString(l.id.TargetCompID) || !idPattern.MatchString(l.id.SenderCompID):
		return errors.New("SenderCompID (49) and TargetCompID (56) must be 1 to 64 printable characters")
	case l.id.TargetSubID != "" && !idPattern.MatchString(l.id.TargetSubID):
		return errors.New("SenderSubID (50) must be 1 to 64 printable characters")
	case timeErr != nil:
		return errors.New("SendingTime (52) is missing or not a UTC timestamp")
	case time.Since(sent).Abs() >= maxClockError:
		return fmt.Errorf("SendingTime (52) is not within %v of the exchange's clock, in UTC", maxClockError)
	}
	return nil
}

// address fills in the header of a message from one party of id to the other.
func address(m *quickfix.Message, id quickfix.SessionID, seqNum uint32) *quickfix.Message {
	for tag, value := range map[quickfix.Tag]string{
		tagBeginString:  id.BeginString,
		tagSenderCompID: id.SenderCompID, tagSenderSubID: id.SenderSubID,
		tagTargetCompID: id.TargetCompID, tagTargetSubID: id.TargetSubID,
	} {
		if value != "" {
			m.Header.SetString(tag, value)
		}
	}
	m.Header.SetInt(tagMsgSeqNum, int(seqNum)).SetField(tagSendingTime, quickfix.FIXUTCTimestamp{Time: time.Now().UTC()})
	return m
}

// forEngine is the Logon as quickfix is to see it: with a ticket, and with no password.
func (l *logon) forEngine(ticket string) []byte {
	m := address(newMessage(typeLogon), quickfix.SessionID{
		BeginString:  l.id.BeginString,
		SenderCompID: l.id.TargetCompID, SenderSubID: l.id.TargetSubID, TargetCompID: l.id.SenderCompID, TargetSubID: l.id.SenderSubID,
	}, l.seqNum)
	m.Header.SetString(tagTargetLocationID, ticket)
	m.Body.SetInt(tagEncryptMethod, 0).SetInt(tagHeartBtInt, l.heartBtInt).SetBool(tagResetSeqNumFlag, l.reset)
	return m.Bytes()
}

// admit says whether a Logon may go on, and with what profile.
func (s *Server) admit(l *logon, from netip.Addr) (profile exchange.Profile, err error) {
	switch config := &s.config; {
	case config.Sandbox != nil:
		profile = *config.Sandbox
		profile.DropCopy = strings.HasPrefix(l.id.TargetCompID, SandboxDropPrefix)
		return profile, nil
	case l.id.SenderCompID != config.Venue:
		return profile, errors.New("TargetCompID (56) must be " + config.Venue)
	case l.id.SenderSubID != config.Environment:
		return profile, errors.New("TargetSubID (57) must be " + config.Environment)
	}
	member, err := s.authenticate(l, from)
	if err != nil {
		return profile, err
	}
	if member.Disabled {
		return profile, errors.New("the session is disabled")
	}
	return member.Profile, nil
}

func (s *Server) authenticate(l *logon, from netip.Addr) (*Member, error) {
	if l.password != "" { // one at a time, so that guesses made side by side count as if made in turn
		select {
		case s.checking <- struct{}{}:
			defer func() { <-s.checking }()
		case <-time.After(s.config.Limits.Login):
			return nil, errors.New("too many logons are being checked: try again")
		case <-s.stopping.Done():
			return nil, errStopping
		}
	}
	if s.guard.LocksOut(from) {
		return nil, errLockedOut
	}
	members := s.config.Members
	at := slices.IndexFunc(members, func(m Member) bool { return m.CompID == l.id.TargetCompID && m.SubID == l.id.TargetSubID })
	// A stranger's password is checked too, so that the time taken tells nothing.
	if len(members) == 0 || !s.accepts(&members[max(at, 0)], l.password, from) || at < 0 {
		s.guard.Failed(from)
		return nil, errNotAuthorized
	}
	return &members[at], nil
}

func (s *Server) accepts(m *Member, password string, from netip.Addr) bool {
	switch {
	case password != "" && !m.OpensWith(password):
		return false
	case len(m.From) != 0:
		return slices.ContainsFunc(m.From, func(allowed netip.Prefix) bool { return allowed.Contains(from) })
	}
	return password != "" || addressOf(s.listener.Addr()).IsLoopback()
}
