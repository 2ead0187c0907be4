package translate

import (
	"bytes"
	"fmt"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/quickfixgo/quickfix"
	"github.com/quickfixgo/quickfix/datadictionary"

	"lowlat/core"
	"lowlat/core/market"
	"lowlat/internal/exchange"
	"lowlat/internal/exchange/engine"
	"lowlat/internal/orderentry/boecodec"
	"lowlat/internal/unit"
	"lowlat/wire/boe"
)

const (
	stamp = "60=20260105-15:00:00"
	buy   = "35=D|55=ZVZZT|54=1|40=2|47=A|" + stamp + "|"
	sell  = "35=D|55=ZVZZT|54=2|40=2|47=P|" + stamp + "|"
	amend = "35=G|" + stamp + "|"
)

var dictionary = sync.OnceValues(func() (*datadictionary.DataDictionary, error) {
	return datadictionary.Parse("../../../../examples/fix/lowlat-FIX42.xml")
})

// rig is a Translator in front of a real exchange. Every report is checked against the data dictionary.
type rig struct {
	testing.TB
	*Translator
	unit      *unit.Unit
	outputs   []*engine.Output
	child     core.Event
	sequenced []boe.Message
	got       []string
	all       []string
}

func newRig(tb testing.TB) *rig {
	r := &rig{TB: tb, Translator: New(Options{})}
	var err error
	if r.unit, err = unit.New(exchange.Config{Core: core.Config{Orders: 64, Symbols: 8}, Ports: 1}, r); err != nil {
		tb.Fatal(err)
	}
	tb.Cleanup(func() { _ = r.unit.Close() })
	login, in := boe.LoginRequest{Username: [4]byte{'T', 'E', 'S', 'T'}}, new(engine.Input)
	ReturnFields(&login)
	boecodec.Login(in, 0, &login, &exchange.Profile{MayPurge: true, WideAccounts: true, Settings: exchange.Settings{RestateRepricing: true}})
	r.apply(in)
	return r
}

func (r *rig) Next() *engine.Output {
	r.outputs = append(r.outputs, new(engine.Output))
	return r.outputs[len(r.outputs)-1]
}

func (r *rig) Away(e *core.Event) {
	if e.Kind == core.Routed {
		r.child = *e
	}
}

func (r *rig) apply(in *engine.Input) {
	r.Helper()
	in.Time = 1767625200_123456789 // 20260105-15:00:00.123
	if refused := r.unit.Apply(in); refused != 0 {
		r.Fatal(refused)
	}
	r.unit.Commit()
}

// send translates and applies requests, all before any reply is translated.
func (r *rig) send(requests ...string) *rig {
	r.Helper()
	r.got = nil
	for _, fields := range requests {
		m := parse(fields)
		if m == nil {
			r.Fatalf("%q is not a message", fields)
		}
		switch request, answer, reject := r.Request(m); {
		case reject != nil && reject.IsBusinessReject():
			r.got = append(r.got, fmt.Sprintf("|35=j|380=%d|", reject.RejectReason()))
		case reject != nil:
			r.got = append(r.got, fmt.Sprintf("|35=3|371=%d|373=%d|", *reject.RefTagID(), reject.RejectReason()))
		case answer != nil:
			r.got = append(r.got, wire(r, answer))
		case request != nil:
			in := &engine.Input{Kind: engine.Order}
			in.Len = uint16(copy(in.Data[:], request.Append(nil)))
			r.apply(in)
		}
	}
	return r.drain()
}

func (r *rig) drain() *rig {
	r.Helper()
	for _, out := range r.outputs {
		if out.Kind != engine.Sequenced && out.Kind != engine.Unsequenced {
			continue
		}
		for frame, rest, _ := boe.Split(out.Data[:out.Len]); frame != nil; frame, rest, _ = boe.Split(rest) {
			reply, err := boe.Decode(frame)
			if err != nil {
				r.Fatal(err)
			}
			if r.got = append(r.got, wire(r, r.Reply(reply))); out.Kind == engine.Sequenced {
				r.sequenced = append(r.sequenced, reply)
			}
		}
	}
	r.outputs, r.all = nil, append(r.all, r.got...)
	return r
}

func (r *rig) steer(c core.Command) *rig {
	in := new(engine.Input)
	c.Symbol, r.got = market.MustSymbol("ZVZZT"), nil
	in.Encode(&exchange.Request{Action: exchange.News, Command: c})
	r.apply(in)
	return r.drain()
}

// quote sets NYSE's quote, in cents.
func (r *rig) quote(bid, ask market.Price) *rig {
	return r.steer(core.Command{Verb: core.Quote, Input: core.Input{
		Venue: market.NYSE, Bid: market.Quote{Price: bid * market.Cent, Qty: 100}, Ask: market.Quote{Price: ask * market.Cent, Qty: 100},
	}})
}

// answerChild fills or returns all of the last child order.
func (r *rig) answerChild(verb core.Verb) *rig {
	return r.steer(core.Command{Verb: verb, ID: r.child.Contra, Qty: r.child.Qty, Price: r.child.Price, Input: core.Input{Venue: r.child.Venue}})
}

// want compares the last messages, each with some of its fields. "!41" says that tag 41 is absent.
func (r *rig) want(messages ...string) {
	r.Helper()
	if len(r.got) != len(messages) {
		r.Fatalf("got %d messages, want %d:\n%s", len(r.got), len(messages), strings.Join(r.got, "\n"))
	}
	for i, fields := range messages {
		for field := range strings.SplitSeq(fields, "|") {
			tag, absent := strings.CutPrefix(field, "!")
			if absent && strings.Contains(r.got[i], "|"+tag+"=") || !absent && !strings.Contains(r.got[i], "|"+field+"|") {
				r.Errorf("message %d: want %s in %s", i, field, r.got[i])
			}
		}
	}
}

func (r *rig) wantNothingHeld() {
	r.Helper()
	if len(r.orders.byName)+len(r.orders.byID)+len(r.unanswered) != 0 {
		r.Errorf("still held: %v and %v", r.orders, r.unanswered)
	}
}

// parse frames fields that begin with tag 35. It gives nil if the session layer could not read them.
func parse(fields string) *quickfix.Message {
	defer func() { _ = recover() }() // quickfix panics on some, such as an empty BodyLength
	body := strings.ReplaceAll(fields+"|", "|", "\x01")
	m := quickfix.NewMessage()
	if quickfix.ParseMessage(m, bytes.NewBufferString(fmt.Sprintf("8=FIX.4.2\x019=%d\x01%s10=000\x01", len(body), body))) != nil {
		return nil
	}
	return m
}

// wire gives a report as a client that validates would read it.
func wire(tb testing.TB, m *quickfix.Message) string {
	tb.Helper()
	d, err := dictionary()
	if err != nil {
		tb.Fatal(err)
	}
	m.Header.SetString(8, "FIX.4.2").SetString(49, "EDGX").SetString(56, "TEST").SetInt(34, 1).SetString(52, "20260105-15:00:00")
	sent, read := strings.ReplaceAll(m.String(), "\x01", "|"), quickfix.NewMessage()
	if err := quickfix.ParseMessageWithDataDictionary(read, bytes.NewBuffer(m.Bytes()), d, d); err != nil {
		tb.Fatalf("%v: %s", err, sent)
	}
	strict := quickfix.ValidatorSettings{CheckFieldsOutOfOrder: true, RejectInvalidMessage: true, CheckUserDefinedFields: true}
	if reject := quickfix.NewValidator(strict, d, nil).Validate(read); reject != nil {
		tb.Fatalf("%v, tag %d: %s", reject, *reject.RefTagID(), sent)
	}
	if kind, _ := read.Body.GetString(tagExecType); kind != "" && kind != execPurged {
		for _, tag := range []quickfix.Tag{6, 11, 14, 37, 38, 39, 54, 55, 151} {
			if !read.Body.Has(tag) {
				tb.Fatalf("no tag %d: %s", tag, sent)
			}
		}
	}
	return sent
}

func valueOf(message string, tag int) string {
	_, rest, _ := strings.Cut(message, "|"+strconv.Itoa(tag)+"=")
	s, _, _ := strings.Cut(rest, "|")
	return s
}
