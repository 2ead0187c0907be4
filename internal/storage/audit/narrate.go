package audit

import (
	"cmp"
	"fmt"

	"lowlat/core"
	"lowlat/internal/exchange"
	"lowlat/internal/exchange/engine"
	"lowlat/internal/orderentry/fixcodec"
	"lowlat/internal/scenario/explain"
	"lowlat/internal/scenario/script"
)

// narrator puts each input, and what came of it, into words.
type narrator struct {
	history

	begun    bool
	input    Entry
	outcomes []Entry
	verb     core.Verb // of the command that the input asks for, until that has been seen
	newName  string    // the ClOrdID of a Modify Order
}

var inputNames = map[exchange.Action]string{
	exchange.Login: "logs in", exchange.Disconnect: "disconnects", exchange.News: "news of the market that was refused", exchange.Tick: "time passes",
	exchange.EndDay: "the trading day ends", exchange.StartDay: "the next trading day starts", exchange.Purge: "Purge Orders",
}

func (n *narrator) narrate(f *Folder, day uint32, tell func(input Entry, outcomes []Entry)) error {
	finish := func() {
		if n.begun && (day == 0 || day == n.input.Day) {
			tell(n.input, n.outcomes)
		}
		n.begun, n.outcomes = false, n.outcomes[:0]
	}
	n.onInput = func(number uint64, in *engine.Input) {
		finish()
		n.begin(number, in)
	}
	n.onCommand, n.onEvent = n.noteCommand, n.noteEvent
	defer finish()
	return n.play(f, day, day)
}

func (n *narrator) begin(number uint64, in *engine.Input) {
	r := n.state.Unit.Decode(in)
	n.begun, n.verb, n.newName = true, 0, ""
	n.input = Entry{Input: number, Day: n.day, Time: n.time(), Event: "input", Text: inputNames[r.Action]}
	switch r.Action {
	case exchange.Login:
		n.input.Who = []party{{Member: r.Member.String()}}
		if r.Member.Protocol == exchange.FIX {
			n.input.Text += " over FIX, as " + fixcodec.IdentityOf(r.Member).String()
		}
	case exchange.News:
		n.verb = r.Command.Verb
		if n.verb == core.Sessions && r.Command.Input.On {
			n.verb = core.Clock // which says where the clock then stands
		}
	case exchange.Kill:
		n.input.Text = fmt.Sprintf("kill switch of %s: %t", explain.Text(r.Firm.String()), r.On)
	case exchange.Tick, exchange.Recount:
		if in.Kind == engine.FIX {
			n.input.Who, n.input.Text = []party{{Member: n.state.Unit.Exchange.NameOf(in.Port).String()}}, fixcodec.Describe(in)
		}
	case exchange.EndDay, exchange.StartDay:
	default:
		n.describeRequest(r)
	}
}

// describeRequest serves until the core has a command, which says more.
func (n *narrator) describeRequest(r *exchange.Request) {
	in, c, member := &n.input, &r.Command, n.state.Unit.Exchange.NameOf(r.Port).String()
	in.Who = []party{{Member: member}}
	switch name, original := r.ClOrdID.String(), r.OrigClOrdID.String(); r.Action {
	case exchange.Unreadable:
		in.Text = "a message that cannot be read: " + string(r.Fault.Text)
	case exchange.ResetRisk:
		in.Text, in.Symbol = describeReset(r.Reset), r.Reset.Symbol.String()
	case exchange.Enter:
		n.verb, in.Who[0].ClOrdID, in.Symbol = core.Enter, name, c.Symbol.String()
		in.Text = fmt.Sprintf("new order %s: %d %s at %v", explain.Text(name), c.Qty, explain.Text(in.Symbol), c.Price)
	case exchange.Cancel:
		n.verb, in.Who[0].ClOrdID, in.Text = c.Verb, original, "cancel "+explain.Text(original)
	case exchange.Replace:
		n.verb, n.newName, in.Text = core.Replace, name, "replace "+explain.Text(original)
		in.Who = []party{{Member: member, ClOrdID: original}, {Member: member, ClOrdID: name}}
	}
}

func (n *narrator) describeCommand(c *core.Command) {
	in, name := &n.input, ""
	n.verb, in.Symbol = 0, c.Symbol.String()
	if c.Verb < core.List {
		in.Who[0], in.Symbol, name = n.subject, n.symbol.String(), explain.Text(n.subject.ClOrdID)
	}
	in.Text = script.Format(c, name)
	if c.Verb == core.Replace {
		in.Text += " as " + explain.Text(n.newName)
	}
}

func (n *narrator) noteCommand(c *core.Command, events []happening) {
	if c.Verb == n.verb {
		n.describeCommand(c)
	}
	for i := range events {
		switch e := &events[i]; {
		case e.Kind != core.Filled:
			n.outcomes = append(n.outcomes, n.describeEvent(e, nil))
		case e.Flags.Has(core.Removed):
			n.outcomes = append(n.outcomes, n.describeEvent(e, &events[i-1].Event))
		}
	}
}

// describeEvent takes the adder's fill with the remover's.
func (n *narrator) describeEvent(e *happening, adder *core.Event) Entry {
	name := explain.Namer(func(id core.OrderID) string {
		if id == e.Order {
			return e.owner.ClOrdID
		}
		return e.contra.ClOrdID
	})
	told := n.outcome(cmp.Or(script.EventName(e.Kind), "note"), "")
	told.Symbol, told.Rule, told.Qty, told.Who = cmp.Or(e.Symbol.String(), told.Symbol), e.Rule.String(), uint32(e.Qty), nil
	if e.Price != 0 {
		told.Price = e.Price.String()
	}
	if e.Order != 0 {
		told.Who = []party{e.owner}
	}
	switch {
	case adder != nil:
		told.Who, told.Text = append(told.Who, e.contra), name.Trade(adder, &e.Event)
	case e.Kind == core.Accepted:
		told.Text = fmt.Sprintf("OrderID %d: %s", e.owner.OrderID, name.Event(&e.Event))
	default:
		told.Text = name.Event(&e.Event)
	}
	return told
}

// outcome is about whatever the input is about.
func (n *narrator) outcome(event, text string) Entry {
	told := n.input
	told.Event, told.Text = event, explain.Printable(text)
	return told
}

// noteEvent tells what the core never saw.
func (n *narrator) noteEvent(e *exchange.Event) {
	switch id := e.ClOrdID; {
	case e.Kind == exchange.RiskReset:
		n.outcomes = append(n.outcomes, n.resetOutcome(e))
	case e.Kind == exchange.Barred:
		n.outcomes = append(n.outcomes, n.outcome("violation", "the member is logged out: "+string(e.Text)))
	case e.Kind.Rejection() != 0 && e.Core == nil:
		if e.Kind == exchange.Rejected {
			id = e.Request.ClOrdID
		}
		text := fmt.Sprintf("order entry rejects the request %s, with reason %c: %s", explain.Text(id.String()), e.Code, e.Text)
		n.outcomes = append(n.outcomes, n.outcome("rejected", text))
	}
}
