package view

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"lowlat/core"
	"lowlat/core/market"
	"lowlat/internal/admin/history"
	"lowlat/internal/exchange"
	"lowlat/internal/scenario/explain"
	"lowlat/internal/scenario/script"
	"lowlat/wire/boe"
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
	p, mark, err := x.recall(id)
	if err != nil {
		return Story{}, err
	}
	return x.tell(&p, &mark), nil
}

func unknownOrder(id string) error {
	return fmt.Errorf("%w: order %s is neither open nor recent. %s", ErrNotFound, id, whereTheRestIs)
}

// recall gives an order, and a Mark from no earlier.
func (x *Exchange) recall(id uint64) (p past, mark history.Mark, err error) {
	if mark, err = x.mark(); err != nil {
		return p, mark, err
	}
	recent := mark.Orders(id)[id]
	if recent == nil { // an older one that is open is still among the records
		old, err := x.search(0, func(o *exchange.Order, _ exchange.Name) bool { return o.ID == id })
		if len(old) == 0 {
			return p, mark, cmp.Or(err, unknownOrder(OrderID(id)))
		}
		mark, err = x.mark()
		return old[0], mark, err
	}
	open := false
	p.Past = *recent
	err = x.look(func(state *exchange.Exchange) {
		mark, p.member = x.config.History.Mark(), state.NameOf(p.Port)
		if o := state.Order(p.ID); o != nil && o.ID == id {
			open, p.Order, p.ClOrdID, p.TermsLost = true, state.View(o), o.ClOrdID, false
		}
	})
	if err != nil || open || p.Done {
		return p, mark, err
	}
	ended := mark.Orders(id)[id] // since the first Mark
	if ended == nil || !ended.Done {
		return p, mark, unknownOrder(OrderID(id))
	}
	return past{*ended, p.member}, mark, nil
}

func (x *Exchange) rejectedStory(number uint64) (Story, error) {
	mark, err := x.mark()
	if err != nil {
		return Story{}, err
	}
	found := mark.Rejections(func(r *history.Rejection) bool { return r.Number == number && r.Kind == core.Rejected })
	if len(found) == 0 {
		return Story{}, unknownOrder(rejectedPrefix + OrderID(number))
	}
	r := found[0]
	order := describeRejected(&r)
	return Story{Order: order, State: Rejected, Steps: []Step{rejectionStep(&r, order.ClOrdID)}, Children: []Child{}, Complete: true}, nil
}

func (x *Exchange) tell(p *past, mark *history.Mark) Story {
	notes, whole := mark.Notes(&p.Past, maxSteps)
	s := Story{Order: describe(p), Steps: []Step{}, Children: []Child{}, Complete: p.Accepted != 0 && whole && !p.TermsLost}
	s.State = s.Order.State
	if !s.Complete {
		s.Note = whereTheRestIs
	}
	if p.Accepted != 0 {
		s.Steps = append(s.Steps, acceptance(p, &s.Order))
	}
	known := referencesOf(notes, mark)
	for i := range notes {
		s.Steps = append(s.Steps, x.step(&notes[i], s.Order.ClOrdID, known))
		s.Children = x.followChildren(s.Children, &notes[i])
	}
	return s
}

// references are what an order's notes refer to, as far as that is still kept.
type references struct {
	orders     map[uint64]*history.Past
	rejections map[uint64]history.Rejection
}

func referencesOf(notes []history.Note, mark *history.Mark) references {
	var contras []uint64
	rejections := map[uint64]history.Rejection{}
	for _, n := range notes {
		if n.Kind == core.CancelRejected || n.Kind == core.ReplaceRejected {
			rejections[n.Contra] = history.Rejection{Kind: n.Kind, Time: n.Time}
		} else if exchange.MeetsOrder(n.Kind) && n.Contra != 0 {
			contras = append(contras, n.Contra)
		}
	}
	for _, r := range mark.Rejections(func(r *history.Rejection) bool { return rejections[r.Number].Kind != 0 }) {
		rejections[r.Number] = r
	}
	return references{mark.Orders(contras...), rejections}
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

func acceptance(p *past, o *Order) Step {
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

func rejectionStep(r *history.Rejection, name string) Step {
	e := &core.Event{Kind: r.Kind, Rule: r.Rule}
	return newStep(r.Time, e, called(name).Rejection(e, cmp.Or(boe.Trim(r.Text[:]), "its cause is no longer kept")))
}

func (x *Exchange) step(n *history.Note, name string, known references) Step {
	if n.Kind == core.CancelRejected || n.Kind == core.ReplaceRejected {
		return rejectionStep(new(known.rejections[n.Contra]), name)
	}
	e := &core.Event{
		Kind: n.Kind, Rule: n.Rule, Reason: n.Reason, Side: n.Side, Class: n.Class, Flags: n.Flags, FeeCode: n.FeeCode, Venue: n.Venue,
		Contra: core.OrderID(n.Contra), Price: n.Price, Shown: n.Shown, Fee: n.Fee, Qty: n.Qty, Leaves: n.Leaves,
	}
	contra := OrderID(n.Contra)
	if other := known.orders[n.Contra]; other != nil && exchange.MeetsOrder(n.Kind) {
		contra = other.ClOrdID.String()
	}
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
func (x *Exchange) followChildren(children []Child, n *history.Note) []Child {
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
