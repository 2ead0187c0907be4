// Package explain owns the words for what the core does: a sentence for each event,
// with the rule behind it, and a description of each open order.
package explain

import (
	"fmt"
	"iter"

	"lowlat/core"
	"lowlat/core/market"
)

// Namer gives the name by which a reader knows an order. Any text is safe: it is quoted if need be.
type Namer func(core.OrderID) string

func (name Namer) of(id core.OrderID) string { return Text(name(id)) }

// Paired yields events one by one, except that a trade comes once: as the remover's fill, and then the adder's.
// Beside any other event is nil.
func Paired(events []core.Event) iter.Seq2[*core.Event, *core.Event] {
	return func(yield func(event, adder *core.Event) bool) {
		for i := 0; i < len(events); i++ {
			var adder *core.Event
			if e := &events[i]; e.Kind == core.Filled && !e.Flags.Has(core.Removed) && i+1 < len(events) {
				adder, i = e, i+1
			}
			if !yield(&events[i], adder) {
				return
			}
		}
	}
}

// Event explains any one event, on one line. Trade reads better for a pair of fills.
func (name Namer) Event(e *core.Event) string { return name.EventAt(e, e.Venue.String()) }

// EventAt is Event for a caller that has its own name for the event's Venue.
func (name Namer) EventAt(e *core.Event, venue string) string {
	return cite(name.sentence(e, Text(venue)), e.Rule)
}

// Rejection explains a rejected order, cancel or replace, whose cause may be one that the core has no Reason for.
func (name Namer) Rejection(e *core.Event, cause string) string {
	return cite(name.rejected(e)+": "+Printable(cause), e.Rule)
}

// Trade explains a pair of fills. A second line has the fees.
func (name Namer) Trade(adder, remover *core.Event) string {
	taker, maker, preposition := name.of(remover.Order), name.of(adder.Order), "to"
	if remover.Side == market.Buy {
		preposition = "from"
	}
	text := fmt.Sprintf("%s %s %s %s %s at %v", taker, tradeVerb(remover.Side), shares(remover.Qty), preposition, maker, remover.Price)
	switch {
	case remover.Flags.Has(core.WasResting) && !adder.Flags.Has(core.WasResting):
		text += fmt.Sprintf("; %s was resting, yet is the remover", taker)
	case adder.Class > core.ClassDisplayed:
		text += fmt.Sprintf(" (%v)", adder.Class)
	}
	return fmt.Sprintf("%s\n%s %s; %s %s", cite(text, remover.Rule), taker, settlement(remover), maker, settlement(adder))
}

// Gain is how much better than its limit, a share, a Weighed Post Only order would do by taking.
func Gain(weighed *core.Event) market.Price {
	if weighed.Side == market.Buy {
		return weighed.Shown - weighed.Price
	}
	return weighed.Price - weighed.Shown
}

func cite(sentence string, rule core.Rule) string {
	if rule == 0 {
		return sentence
	}
	return fmt.Sprintf("%s  [%v %s]", sentence, rule, rule.Title())
}

func (name Namer) sentence(e *core.Event, venue string) string {
	switch e.Kind {
	case core.Routed, core.FilledAway, core.Returned, core.Recalled, core.VenueFault:
		return name.routing(e, venue)
	case core.Pending:
		return name.pending(e)
	case core.Deferred:
		return fmt.Sprintf("Aggressive orders and stops in %v wait for the other venues' answers", e.Symbol)
	case core.PegsMoved:
		return pegsMoved(e)
	case core.InputRefused:
		return "the input is refused" + because(e.Reason)
	case core.Rejected, core.CancelRejected, core.ReplaceRejected:
		return name.rejected(e) + because(e.Reason)
	}
	return name.of(e.Order) + " " + name.predicate(e) + because(e.Reason)
}

func (name Namer) predicate(e *core.Event) string {
	switch e.Kind {
	case core.Accepted:
		return "is accepted"
	case core.Rested:
		return fmt.Sprintf("rests, %s %s %s", restingVerb(e.Side), shares(e.Leaves), place(e))
	case core.Repriced:
		return fmt.Sprintf("is now %s, %s", place(e), priority(e))
	case core.Refilled:
		return fmt.Sprintf("refills from its reserve, and goes to the back of the queue: %s left %s", shares(e.Leaves), place(e))
	case core.Filled:
		return fmt.Sprintf("%s %s at %v, and %s", tradeVerb(e.Side), shares(e.Qty), e.Price, settlement(e))
	case core.Cancelled:
		return fmt.Sprintf("is cancelled%s, with %s open", name.against(e), shares(e.Qty))
	case core.Reduced:
		return fmt.Sprintf("is cut by %s%s, to %s open", shares(e.Qty), name.against(e), shares(e.Leaves))
	case core.Replaced:
		return fmt.Sprintf("is replaced: %v %s %s, %s open, %s", e.Side, shares(e.Qty), limit(e.Price), shares(e.Leaves), priority(e))
	case core.Held:
		return "is held off the book"
	case core.Released:
		return released(e)
	case core.Weighed:
		return name.weighed(e)
	}
	return fmt.Sprintf("has an event of kind %d", e.Kind)
}

func (name Namer) rejected(e *core.Event) string {
	switch e.Kind {
	case core.CancelRejected:
		return "the cancel of " + name.of(e.Order) + " is rejected"
	case core.ReplaceRejected:
		return "the replace of " + name.of(e.Order) + " is rejected"
	}
	return name.of(e.Order) + " is rejected"
}

func (name Namer) against(e *core.Event) string {
	if e.Rule != core.RuleSelfTrade {
		return ""
	}
	return " on meeting " + name.of(e.Contra)
}

func (name Namer) weighed(e *core.Event) string {
	verdict, comparison := "will not take", "less than"
	if e.Flags.Has(core.Removed) {
		verdict, comparison = "may take", "at least"
	}
	return fmt.Sprintf("%s %s at %v: it gains %s a share on its limit of %v, %s the %s that taking costs over posting",
		verdict, name.of(e.Contra), e.Price, dollars(Gain(e).Money()), e.Shown, comparison, dollars(e.Fee))
}

func pegsMoved(e *core.Event) string {
	if e.Qty == 1 {
		return fmt.Sprintf("the %v peg at the midpoint follows it to %v", e.Side, e.Price)
	}
	return fmt.Sprintf("the %s %v pegs at the midpoint follow it to %v", shares(e.Qty), e.Side, e.Price)
}

func released(e *core.Event) string {
	if e.Reason == core.StopElected {
		return fmt.Sprintf("is elected at %v", e.Price)
	}
	if e.Reason == core.ForAuction || e.Reason == core.QuoteReachedIt {
		return "leaves the book to be routed"
	}
	return "is released"
}

// place words where a Rested, Repriced or Refilled event leaves its order.
func place(e *core.Event) string {
	showing := ""
	if e.Qty < e.Leaves {
		showing = " " + shares(e.Qty)
	}
	switch {
	case e.Shown == 0:
		return fmt.Sprintf("at %v (%v)", e.Price, max(e.Class, core.ClassHidden))
	case e.Shown != e.Price:
		return fmt.Sprintf("ranked at %v but showing%s at %v", e.Price, showing, e.Shown)
	case showing != "":
		return fmt.Sprintf("at %v, showing%s", e.Price, showing)
	}
	return fmt.Sprintf("at %v", e.Price)
}

func priority(e *core.Event) string {
	if e.Flags.Has(core.KeptPriority) {
		return "and keeps its timestamp"
	}
	return "with a new timestamp"
}

// settlement words a fill's fee, and what is left of its order.
func settlement(fill *core.Event) string {
	role, charge, left := "adds", "pays "+dollars(fill.Fee), "filled"
	if fill.Flags.Has(core.Removed) {
		role = "removes"
	}
	if fill.Fee < 0 {
		charge = "earns " + dollars(-fill.Fee)
	}
	if fill.Leaves > 0 {
		left = shares(fill.Leaves) + " left"
	}
	return fmt.Sprintf("%s, %s (code %v), %s", role, charge, fill.FeeCode, left)
}

func because(reason core.Reason) string {
	if reason == 0 {
		return ""
	}
	return ": " + reason.String()
}

func tradeVerb(side market.Side) string {
	switch side {
	case market.Buy:
		return "buys"
	case market.Sell:
		return "sells"
	}
	return "sells short"
}

func restingVerb(side market.Side) string {
	if side == market.Buy {
		return "bidding for"
	}
	return "offering"
}
