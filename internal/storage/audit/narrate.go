package audit

import (
	"cmp"
	"fmt"

	"lowlat/core"
	"lowlat/internal/scenario/explain"
	"lowlat/internal/scenario/script"
	"lowlat/internal/storage/store"
	"lowlat/internal/unit/desk"
	"lowlat/wire/boe"
)

// narrator puts each input, and what came of it, into words.
type narrator struct {
	history
	members map[desk.Port]string

	begun     bool
	input     Entry
	outcomes  []Entry
	verb      core.Verb // of the command that the input asks for, until that has been seen
	newName   string    // the ClOrdID of a Modify Order
	explained int       // rejects still to be sent, that the core's events have told of already
}

var inputNames = map[desk.InputKind]string{
	desk.Login: "logs in", desk.Disconnect: "disconnects", desk.Steer: "news of the market that was refused", desk.Tick: "time passes",
	desk.EndDay: "the trading day ends", desk.StartDay: "the next trading day starts",
}

func (n *narrator) narrate(f *Folder, day uint32, tell func(input Entry, outcomes []Entry)) error {
	finish := func() {
		if n.begun && (day == 0 || day == n.input.Day) {
			tell(n.input, n.outcomes)
		}
		n.begun, n.outcomes = false, n.outcomes[:0]
	}
	n.onInput = func(number uint64, in *desk.Input) {
		finish()
		n.begin(number, in)
	}
	n.onBase, n.onEvents, n.onOutput = func(store.Snapshot) { n.learnMembers() }, n.noteEvents, n.noteOutput
	defer finish()
	return n.play(f, day, day)
}

func (n *narrator) learnMembers() {
	n.members = map[desk.Port]string{}
	for _, s := range n.state.Desk.Sessions() {
		n.members[s.Port] = memberName(s.Username, s.SessionSubID)
	}
}

func (n *narrator) begin(number uint64, in *desk.Input) {
	n.begun, n.verb, n.newName, n.explained = true, 0, "", 0
	n.input = Entry{Input: number, Day: n.day, Time: n.time(), Event: "input", Text: cmp.Or(inputNames[in.Kind], fmt.Sprint("input of kind ", in.Kind))}
	switch in.Kind {
	case desk.Order, desk.Refuse:
		n.describeRequest(n.members[in.Port], in.Data[:in.Len])
	case desk.Disconnect:
		n.input.Who = []party{{Member: n.members[in.Port]}}
	case desk.Steer:
		if n.verb = core.Verb(in.Data[0]); n.verb == core.Sessions && in.Data[2] != 0 {
			n.verb = core.Clock // which says where the clock then stands
		}
	case desk.Kill:
		n.input.Text = fmt.Sprintf("kill switch of %s: %t", explain.Text(boe.Trim(in.Data[:4])), in.Data[4] != 0)
	}
}

// describeRequest serves until the core has a command, which says more.
func (n *narrator) describeRequest(member string, frame []byte) {
	in := &n.input
	in.Who = []party{{Member: member}}
	message, err := boe.Decode(frame)
	if err != nil {
		in.Text = "a message that cannot be read: " + err.Error()
		return
	}
	switch m := message.(type) {
	case *boe.NewOrder:
		n.verb, in.Who[0].ClOrdID, in.Symbol = core.Enter, m.ClOrdID.String(), m.Optional.Symbol.String()
		in.Text = fmt.Sprintf("new order %s: %d %s at %v", explain.Text(m.ClOrdID.String()), m.OrderQty, explain.Text(in.Symbol), m.Optional.Price)
	case *boe.CancelOrder:
		n.verb, in.Who[0].ClOrdID, in.Text = core.Cancel, m.OrigClOrdID.String(), "cancel "+explain.Text(m.OrigClOrdID.String())
	case *boe.ModifyOrder:
		n.verb, n.newName, in.Text = core.Replace, m.ClOrdID.String(), "replace "+explain.Text(m.OrigClOrdID.String())
		in.Who = []party{{Member: member, ClOrdID: m.OrigClOrdID.String()}, {Member: member, ClOrdID: n.newName}}
	default:
		in.Text = boe.TypeOf(frame).String()
	}
}

func (n *narrator) describeCommand(c *core.Command, events []core.Event) {
	in, name := &n.input, ""
	if n.verb, in.Symbol = 0, c.Symbol.String(); c.Verb < core.List {
		in.Who[0] = n.owner(c.ID)
		name = explain.Text(in.Who[0].ClOrdID)
		if order, open := n.state.Desk.Core().Order(c.ID); open {
			in.Symbol = order.Symbol.String()
		} else if len(events) != 0 {
			in.Symbol = cmp.Or(in.Symbol, events[0].Symbol.String())
		}
	}
	if in.Text = script.Format(c, name); c.Verb == core.Replace {
		in.Text += " as " + explain.Text(n.newName)
	}
}

func (n *narrator) noteEvents(c *core.Command, events []core.Event) {
	if c != nil && c.Verb == n.verb {
		n.describeCommand(c, events)
	}
	var renamed core.OrderID
	owner := func(id core.OrderID) party {
		p := n.owner(id)
		if id == renamed {
			p.ClOrdID = cmp.Or(n.newName, p.ClOrdID)
		}
		return p
	}
	for e, adder := range explain.Paired(events) {
		n.outcomes = append(n.outcomes, n.describeEvent(e, adder, owner))
		if e.Kind == core.Replaced {
			renamed = e.Order
		} else if isRejection(e) {
			n.explained++
		}
	}
}

func (n *narrator) describeEvent(e, adder *core.Event, owner func(core.OrderID) party) Entry {
	name := explain.Namer(func(id core.OrderID) string { return owner(id).ClOrdID })
	told := n.outcome(cmp.Or(script.EventName(e.Kind), "note"), "")
	told.Symbol, told.Rule, told.Qty, told.Who = cmp.Or(e.Symbol.String(), told.Symbol), e.Rule.String(), uint32(e.Qty), nil
	if e.Price != 0 {
		told.Price = e.Price.String()
	}
	if e.Order != 0 {
		told.Who = []party{owner(e.Order)}
	}
	if adder != nil {
		told.Who, told.Text = append(told.Who, owner(adder.Order)), name.Trade(adder, e)
	} else if told.Text = name.Event(e); e.Kind == core.Accepted {
		told.Text = fmt.Sprintf("OrderID %d: %s", told.Who[0].OrderID, told.Text)
	}
	return told
}

// outcome is about whatever the input is about.
func (n *narrator) outcome(event, text string) Entry {
	told := n.input
	told.Event, told.Text = event, explain.Printable(text)
	return told
}

// noteOutput tells what the core never saw.
func (n *narrator) noteOutput(out *desk.Output) {
	switch frame := out.Data[:out.Len]; {
	case out.Kind == desk.LoggedIn:
		n.learnMembers()
		n.input.Who = []party{{Member: n.members[out.Port]}}
	case out.Kind == desk.Violation:
		n.outcomes = append(n.outcomes, n.outcome("violation", "the member is logged out: "+string(frame)))
	case out.Kind != desk.Unsequenced:
	case n.explained > 0:
		n.explained--
	default:
		if m := rejectionIn(frame); m != nil {
			text := fmt.Sprintf("order Entry rejects the request %s, with reason %c: %v", explain.Text(m.ClOrdID.String()), m.Reason, m.Text)
			n.outcomes = append(n.outcomes, n.outcome("rejected", text))
		}
	}
}

func rejectionIn(frame []byte) *boe.Rejection {
	message, _ := boe.Decode(frame) // the desk has just written it
	switch m := message.(type) {
	case *boe.OrderRejected:
		return (*boe.Rejection)(m)
	case *boe.CancelRejected:
		return (*boe.Rejection)(m)
	case *boe.UserModifyRejected:
		return (*boe.Rejection)(m)
	}
	return nil
}
