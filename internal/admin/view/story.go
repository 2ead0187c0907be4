package view

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"lowlat/core"
	"lowlat/core/market"
	"lowlat/internal/scenario/explain"
	"lowlat/internal/scenario/script"
	"lowlat/internal/unit/desk"
)

const (
	maxSteps = 2000

	whereTheRestIs = "Only recent events are kept, and none from before a restart. With a data folder, `lowlat journal dump` has them all."
)

// Story tells what has happened to an order that is open, or was accepted or rejected lately.
func (x *Exchange) Story(orderID string) (Story, error) {
	digits, rejected := strings.CutPrefix(strings.ToUpper(orderID), rejectedPrefix)
	id, err := strconv.ParseUint(digits, 36, 64)
	if err != nil || id == 0 {
		return Story{}, fmt.Errorf("%w: %q is not an OrderID, which is a number in base 36", ErrBadQuery, orderID)
	}
	if rejected {
		return x.rejectedStory(id)
	}
	past, err := x.recall(id)
	if err != nil {
		return Story{}, err
	}
	notes, err := gather(x, (*desk.Desk).Notes, &past, maxSteps)
	slices.Reverse(notes)
	return x.tell(&past, notes), err
}

func unknownOrder(id string) error {
	return fmt.Errorf("%w: order %s is neither open nor recent. %s", ErrNotFound, id, whereTheRestIs)
}

func (x *Exchange) recall(id uint64) (past desk.Past, _ error) {
	var found bool
	if err := x.look(func(d *desk.Desk) { past, found = d.Recall(id) }); err != nil || found {
		return past, err
	}
	old, err := gather(x, (*desk.Desk).Search, &desk.Search{OrderID: id}, 0)
	if len(old) == 0 {
		return past, cmp.Or(err, unknownOrder(OrderID(id)))
	}
	return old[0], nil
}

func (x *Exchange) rejectedStory(number uint64) (Story, error) {
	var r desk.Rejection
	if err := x.look(func(d *desk.Desk) { r = d.Rejection(number) }); err != nil || r.Kind != core.Rejected {
		return Story{}, cmp.Or(err, unknownOrder(rejectedPrefix+OrderID(number)))
	}
	order := describeRejected(&r)
	return Story{Order: order, State: Rejected, Steps: []Step{rejectionStep(&r, order.ClOrdID)}, Children: []Child{}, Complete: true}, nil
}

// tell takes a Past whose LastNote has been wound back over the notes.
func (x *Exchange) tell(p *desk.Past, notes []desk.Told) Story {
	s := Story{Order: describe(p), Steps: []Step{}, Children: []Child{}, Complete: p.Accepted != 0 && p.LastNote == 0 && !p.TermsLost}
	if s.State = s.Order.State; !s.Complete {
		s.Note = whereTheRestIs
	}
	if p.Accepted != 0 {
		s.Steps = append(s.Steps, acceptance(p, &s.Order))
	}
	for i := range notes {
		s.Steps = append(s.Steps, x.step(&notes[i], s.Order.ClOrdID))
		s.Children = x.followChildren(s.Children, &notes[i].Note)
	}
	return s
}

// newStep takes the rule's citation off the end of a sentence of explain's.
func newStep(unixNanos int64, e *core.Event, sentence string) Step {
	step := Step{Time: timeOf(unixNanos), Kind: cmp.Or(script.EventName(e.Kind), "note"), Text: sentence}
	if e.Rule != 0 {
		step.Rule, step.RuleTitle = e.Rule.String(), e.Rule.Title()
		step.Text = strings.TrimSuffix(sentence, "  ["+step.Rule+" "+step.RuleTitle+"]")
	}
	return step
}

func called(name string) explain.Namer { return func(core.OrderID) string { return name } }

func acceptance(p *desk.Past, o *Order) Step {
	e := &core.Event{Kind: core.Accepted, Rule: core.RuleEntry}
	step, price := newStep(p.Accepted, e, called(o.ClOrdID).Event(e)), "with no limit"
	if p.FirstLimit != 0 {
		price = "at " + p.FirstLimit.String()
	}
	if step.Text += fmt.Sprintf(": %v %d %s %s", p.FirstSide, p.FirstQty, o.Symbol, price); o.Terms != "" {
		step.Text += ", " + o.Terms
	}
	return step
}

// rejectionStep prefers the core's words, which the wire's 60 characters may have cut short.
func rejectionStep(r *desk.Rejection, name string) Step {
	e, cause := &core.Event{Kind: r.Kind, Rule: r.Rule}, cmp.Or(r.Text.String(), "its cause is no longer kept")
	if r.Reason != 0 && strings.HasPrefix(r.Reason.String(), cause) {
		cause = r.Reason.String()
	}
	return newStep(r.Time, e, called(name).Rejection(e, cause))
}

func (x *Exchange) step(n *desk.Told, name string) Step {
	if n.Kind == core.CancelRejected || n.Kind == core.ReplaceRejected {
		n.Rejection.Kind, n.Rejection.Time = n.Kind, n.Time
		return rejectionStep(&n.Rejection, name)
	}
	e := &core.Event{
		Kind: n.Kind, Rule: n.Rule, Reason: n.Reason, Side: n.Side, Class: n.Class, Flags: n.Flags, FeeCode: n.FeeCode, Venue: n.Venue,
		Contra: core.OrderID(n.Contra), Price: n.Price, Shown: n.Shown, Fee: n.Fee, Qty: n.Qty, Leaves: n.Leaves,
	}
	contra := cmp.Or(n.ContraClOrdID.String(), OrderID(n.Contra))
	namer := explain.Namer(func(id core.OrderID) string {
		if id == e.Order {
			return name
		}
		return contra
	})
	step := newStep(n.Time, e, namer.EventAt(e, x.venueName(n.Venue)))
	if n.Kind == core.Filled {
		step.Text += "; the other side is " + explain.Text(contra)
	}
	return step
}

func (x *Exchange) venueName(venue market.Venue) string {
	if !venue.Valid() {
		return ""
	}
	return x.config.VenueName(venue)
}

// followChildren passes over news of a child whose leaving is no longer kept.
func (x *Exchange) followChildren(children []Child, n *desk.Note) []Child {
	id := strconv.FormatUint(n.Contra, 10)
	if n.Kind == core.Routed {
		return append(children, Child{ID: id, Venue: x.venueName(n.Venue), Qty: n.Qty, Price: Price(n.Price), State: Open})
	}
	i := slices.IndexFunc(children, func(c Child) bool { return c.ID == id })
	switch {
	case i < 0:
	case n.Kind == core.Recalled:
		children[i].State = Recalled
	case n.Kind == core.Returned:
		children[i].State = Returned
	case n.Kind == core.FilledAway:
		if children[i].Filled += n.Qty; children[i].Filled == children[i].Qty {
			children[i].State = Filled
		}
	}
	return children
}
