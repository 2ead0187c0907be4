// Package ledger brings the FIX sessions of format version 1 into the journal.
//
// In that format a FIX session was a BOE session named #FIX. Its numbers and the messages that it had been sent were in a
// ledger under fix/, and the reports that it had yet to be sent were only in its BOE stream. Adopt journals all of that
// as records of package fixcodec. The Login that makes a session speak FIX comes last, so a crash on the way only starts it again.
// The ledgers are not changed.
package ledger

import (
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"time"

	"lowlat/internal/exchange"
	"lowlat/internal/exchange/engine"
	"lowlat/internal/orderentry/fix"
	"lowlat/internal/orderentry/fixcodec"
	"lowlat/internal/storage/store"
)

// adoption is that of one Store's sessions.
type adoption struct {
	store   *store.Store
	folder  string
	input   engine.Input
	message fix.Message
	last    uint32 // place that the session's stream should have reached
}

// Adopt does nothing to a Store that has no such session. It comes before the Store's outputs are redirected.
func Adopt(s *store.Store) error {
	var ports []exchange.Port
	for port, session := range s.Unit.Exchange.Sessions {
		if session.Username == fixcodec.Username && session.Protocol == exchange.BOE {
			ports = append(ports, port)
		}
	}
	if len(ports) == 0 {
		return nil
	}
	a := &adoption{store: s, folder: s.Folder().Path("fix")}
	names, err := readNames(filepath.Join(a.folder, "sessions.txt"))
	if err != nil {
		return fmt.Errorf("take over the FIX sessions: %w", err)
	}
	// Orders that have expired meanwhile do so now, and none can later, since every input has this time.
	a.input = engine.Input{Kind: engine.Tick, Time: time.Now().UnixNano()}
	a.apply()
	for _, port := range ports {
		s.Keep()
		name := s.Unit.Exchange.NameOf(port)
		id, named := names[name.SessionSubID]
		if !named {
			return fmt.Errorf("take over the FIX session %v: %s has no line for it", name, filepath.Join(a.folder, "sessions.txt"))
		}
		if err := a.adopt(port, id); err != nil {
			return fmt.Errorf("take over the FIX session %v: %w", id, err)
		}
	}
	s.Keep()
	return nil
}

func (a *adoption) apply() { a.store.Apply(&a.input) }

func (a *adoption) say(port exchange.Port, t fix.Type, unixNanos int64, body fix.Body) {
	fixcodec.SayAt(&a.input, port, 0, t, unixNanos, body)
	a.apply()
	a.last++
}

func (a *adoption) adopt(port exchange.Port, id fixcodec.Identity) (err error) {
	session := *a.store.Unit.Exchange.Session(port)
	name := fmt.Sprintf("day-%06d-%s.fix", a.store.Streams.Day(), exchange.Firm(session.SessionSubID))
	book, err := openLedger(filepath.Join(a.folder, name))
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, book.close()) }()

	owed := newBacklog(book, session.DropCopy)
	if err := owed.read(a.store.Streams.Of(uint16(port))); err != nil {
		return err
	}
	received := book.nextIn - 1
	if book.settled || owed.answered {
		received++
	}
	a.last = a.store.Streams.Of(uint16(port)).Last()
	fixcodec.Adopt(&a.input, port, a.last, received)
	a.apply()
	if err := book.eachSent(func(message []byte) error { return a.keepSent(port, message) }); err != nil {
		return err
	}
	fixcodec.Leave(&a.input, port)
	a.apply()
	for _, report := range owed.reports {
		a.say(port, fix.ExecutionReport, report.time, report.body)
	}
	a.recount(owed)
	if numbers := a.store.Unit.FIX.Numbers(port); numbers.Last != a.last || numbers.Received != received { // some input was shed
		return errors.New(fixcodec.NoRoom)
	}

	fixcodec.Login(&a.input, port, session.Name, id, session.Profile)
	a.apply()
	if !session.Connected {
		a.input.Kind, a.input.Len = engine.Disconnect, 0
		a.apply()
	}
	return nil
}

// longestValue is more than any value has, but for a symbol that was rejected for its length.
const longestValue = 128

// keepSent journals a message without the header that the gateway makes.
func (a *adoption) keepSent(port exchange.Port, message []byte) error {
	m := &a.message
	if size, err := fix.Split(message, len(message)); err != nil || size == 0 || m.Parse(message[:size]) != nil {
		return errors.New("its ledger has a message that is not FIX")
	}
	var body fix.Body
	for _, field := range m.Fields {
		switch value := m.Value(field); field.Tag {
		case fix.BeginString, fix.BodyLength, fix.MsgType, fix.MsgSeqNum, fix.SendingTime, fix.CheckSum,
			fix.SenderCompID, fix.SenderSubID, fix.TargetCompID, fix.TargetSubID:
		default:
			longer := body.Text(field.Tag, value[:min(len(value), longestValue)])
			if m.Type.Resent() && len(longer) <= fixcodec.MaxBodyBytes {
				body = longer
			}
		}
	}
	at, _ := new(fix.Calendar).Parse(m.Get(fix.SendingTime)) // 0 stands for now
	a.say(port, m.Type, at, body)
	return nil
}

// recount gives open orders the exact sum of their fills, where the session was sent them all.
func (a *adoption) recount(owed *backlog) {
	x := a.store.Unit.Exchange
	var orders []*exchange.Order
	x.Scan(new(exchange.Cursor), math.MaxInt32, func(o *exchange.Order) bool {
		if known := owed.byID[o.ID]; known != nil && known.traded != x.Progress(o).Traded && (!owed.dropCopy || known.traded.Qty == x.Progress(o).Qty) {
			orders = append(orders, o)
		}
		return true
	})
	for _, o := range orders {
		fixcodec.Recount(&a.input, o, owed.byID[o.ID].traded)
		a.apply()
	}
}
