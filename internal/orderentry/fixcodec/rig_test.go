package fixcodec_test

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
	"lowlat/internal/orderentry/fix"
	"lowlat/internal/orderentry/fixcodec"
	"lowlat/internal/unit"
)

const (
	stamp = "60=20260105-15:00:00"
	buy   = "35=D|55=ZVZZT|54=1|40=2|47=A|" + stamp + "|"
	sell  = "35=D|55=ZVZZT|54=2|40=2|47=P|" + stamp + "|"
	amend = "35=G|" + stamp + "|"
)

var dictionary = sync.OnceValues(func() (*datadictionary.DataDictionary, error) {
	return datadictionary.Parse("../../../examples/fix/lowlat-FIX42.xml")
})

// rig is a Parser in front of a real exchange. Every report is checked against the data dictionary.
type rig struct {
	testing.TB
	parser   fixcodec.Parser
	message  fix.Message
	unit     *unit.Unit
	next     uint32
	now      int64
	outputs  []*engine.Output
	child    core.Event
	got      []string
	all      []string
	warnings []string
}

func newRig(tb testing.TB) *rig { return newRigWith(tb, exchange.FIXSettings{}) }

func newRigWith(tb testing.TB, settings exchange.FIXSettings) *rig {
	r := &rig{TB: tb, next: 1, now: 1767625200_123456789} // 20260105-15:00:00.123
	var err error
	if r.unit, err = unit.New(exchange.Config{Core: core.Config{Orders: 64, Symbols: 8}, Ports: 2}, r); err != nil {
		tb.Fatal(err)
	}
	tb.Cleanup(func() { _ = r.unit.Close() })
	r.logIn(0, exchange.Profile{MayPurge: true, Settings: exchange.Settings{RestateRepricing: true}, FIXSettings: settings})
	return r
}

func (r *rig) logIn(port exchange.Port, profile exchange.Profile) {
	in, id := new(engine.Input), fixcodec.Identity{CompID: strconv.Itoa(int(port))}
	profile.Firm = exchange.Firm([]byte("TEST"))
	fixcodec.Login(in, port, id.FreeName(func(exchange.Name) bool { return false }), id, profile)
	r.apply(in)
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
	in.Time = r.now
	if refused := r.unit.Apply(in); refused != 0 {
		r.Fatal(refused)
	}
	r.unit.Commit()
}

func (r *rig) send(requests ...string) *rig {
	r.Helper()
	r.got = nil
	for _, fields := range requests {
		if !r.parse(fields) {
			r.Fatalf("%q is not a request", fields)
		}
		in, fault := new(engine.Input), r.message.Fault
		if !fault.Exists() {
			fault = r.parser.Parse(in, 0, r.next, &r.message)
		}
		if fault.Exists() {
			fixcodec.Say(in, 0, r.next, fix.Reject, fix.Body(nil).Referring(&r.message, r.next).Blaming(fault))
		}
		r.next++
		r.apply(in)
	}
	return r.drain()
}

func (r *rig) drain() *rig {
	r.Helper()
	for _, out := range r.outputs {
		data := out.Data[:out.Len]
		if out.Kind == engine.Warning {
			r.warnings = append(r.warnings, string(data))
		}
		for out.Kind == engine.Sequenced && len(data) != 0 {
			var sent fixcodec.Sent
			sent, data = fixcodec.CutSent(data)
			r.got = append(r.got, wire(r, sent))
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
	if open := r.unit.Exchange.Session(0).Open; open != 0 {
		r.Errorf("%d orders are still open", open)
	}
}

// parse frames fields that begin with tag 35, and reports whether they are a request that the session layer could read.
func (r *rig) parse(fields string) bool {
	body := strings.ReplaceAll(fields+"|", "|", "\x01")
	err := r.message.Parse(fmt.Appendf(nil, "8=FIX.4.2\x019=%d\x01%s10=000\x01", len(body), body))
	return err == nil && strings.ContainsRune("DFG", rune(r.message.Type))
}

// wire gives a report as a client that validates would read it.
func wire(tb testing.TB, m fixcodec.Sent) string {
	tb.Helper()
	d, err := dictionary()
	if err != nil {
		tb.Fatal(err)
	}
	envelope := fix.NewEnvelope("EDGX", "", "TEST", "")
	whole := envelope.Append(nil, fix.Heading{Type: m.Type(), Number: m.Place(), Time: m.Time()}, new(fixcodec.Writer).Body(m))
	sent, read := strings.ReplaceAll(string(whole), "\x01", "|"), quickfix.NewMessage()
	if err := quickfix.ParseMessageWithDataDictionary(read, bytes.NewBuffer(whole), d, d); err != nil {
		tb.Fatalf("%v: %s", err, sent)
	}
	strict := quickfix.ValidatorSettings{CheckFieldsOutOfOrder: true, RejectInvalidMessage: true, CheckUserDefinedFields: true}
	if reject := quickfix.NewValidator(strict, d, nil).Validate(read); reject != nil {
		tb.Fatalf("%v, tag %d: %s", reject, *reject.RefTagID(), sent)
	}
	if kind, _ := read.Body.GetString(quickfix.Tag(fix.ExecType)); kind != "" && kind != "M" {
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
