package script

import (
	"cmp"
	"fmt"
	"strconv"
	"unicode"
	"unicode/utf16"

	"lowlat/core"
	"lowlat/core/market"
	"lowlat/internal/scenario/explain"
	"lowlat/router"
)

// jsonPrinter prints one object an event.
type jsonPrinter struct{}

func (jsonPrinter) heading(line) string { return "" }

func (jsonPrinter) lines(at line, o *outcome) (lines []string) {
	for event, adder := range explain.Paired(o.events) {
		lines = append(lines, eventObject(at, o, event, adder).end())
	}
	for i := range o.children {
		c := &o.children[i]
		j := newObject(at, "child", core.RuleRouting).text("order", o.name(c.Parent)).child(o, c.ID, c.Venue, c.Qty)
		lines = append(lines, j.terms(c.Child).text("side", c.Side.String()).text("symbol", c.Symbol.String()).end())
	}
	if o.listing == nil {
		return lines
	}
	for _, side := range [][]core.Order{o.listing.buys, o.listing.sells} {
		for i := range side {
			lines = append(lines, orderObject(newObject(at, "order", core.RulePriority), o, &side[i]).end())
		}
	}
	for i := range o.listing.waiting {
		order := &o.listing.waiting[i]
		lines = append(lines, orderObject(newObject(at, "waiting", waitingRule(order)), o, order).price("stop", order.Terms.Stop).end())
	}
	return lines
}

func waitingRule(order *core.Order) core.Rule {
	switch order.Held {
	case core.AwaitsStop:
		return core.RuleStop
	case core.AtAnotherVenue:
		return core.RuleRouting
	}
	return core.RuleOpening
}

var eventNames = map[core.Kind]string{
	core.Accepted: "accepted", core.Rejected: "rejected", core.CancelRejected: "rejected", core.ReplaceRejected: "rejected",
	core.Rested: "rested", core.Repriced: "repriced", core.Refilled: "refilled", core.Filled: "trade", core.Cancelled: "cancelled",
	core.Replaced: "replaced", core.Reduced: "reduced", core.Held: "held", core.Released: "released",
	core.Weighed: "weighed", core.PegsMoved: "pegs-moved",
	core.Routed: "route", core.FilledAway: "away-fill", core.Returned: "returned", core.Recalled: "recalled",
	core.Pending: "pending", core.VenueFault: "fault",
}

var requestNames = map[core.Kind]string{core.Rejected: "order", core.CancelRejected: "cancel", core.ReplaceRejected: "replace"}

func eventObject(at line, o *outcome, e, adder *core.Event) object {
	j := newObject(at, eventNames[e.Kind], e.Rule)
	switch e.Kind {
	case core.Filled:
		return tradeObject(j, o.name, adder, e)
	case core.Routed, core.FilledAway, core.Returned, core.Recalled:
		return childObject(j, o, e)
	case core.VenueFault:
		return j.child(o, e.Contra, e.Venue, e.Qty).price("price", e.Price).text("reason", e.Reason.String())
	case core.PegsMoved:
		return j.text("symbol", e.Symbol.String()).text("side", e.Side.String()).price("ranked", e.Price).qty("orders", e.Qty)
	}
	j = j.text("order", o.name(e.Order))
	switch e.Kind {
	case core.Rejected, core.CancelRejected, core.ReplaceRejected:
		j = j.text("request", requestNames[e.Kind])
	case core.Pending:
		j = j.text("request", pendingRequest(e))
	case core.Rested, core.Refilled:
		j = j.place(e.Leaves, e.Price, e.Shown, e.Qty, e.Class)
	case core.Repriced:
		j = j.place(e.Leaves, e.Price, e.Shown, e.Qty, e.Class).truth("kept_priority", e.Flags.Has(core.KeptPriority))
	case core.Cancelled:
		j = j.qty("qty", e.Qty).optional("contra", o.name(e.Contra))
	case core.Reduced:
		j = j.qty("qty", e.Qty).qty("open", e.Leaves).text("contra", o.name(e.Contra))
	case core.Replaced:
		j = j.text("side", e.Side.String()).qty("qty", e.Qty).qty("open", e.Leaves).price("price", e.Price).
			truth("kept_priority", e.Flags.Has(core.KeptPriority))
	case core.Weighed:
		j = j.text("contra", o.name(e.Contra)).price("price", e.Price).price("limit", e.Shown).
			text("gain", explain.Gain(e).String()).text("cost", e.Fee.String()).truth("takes", e.Flags.Has(core.Removed))
	}
	return j.optional("reason", cmp.Or(o.fault, e.Reason.String()))
}

func pendingRequest(e *core.Event) string {
	if e.Reason == 0 {
		return "replace"
	}
	return "cancel"
}

func childObject(j object, o *outcome, e *core.Event) object {
	j = j.text("order", o.name(e.Order)).child(o, e.Contra, e.Venue, e.Qty)
	switch e.Kind {
	case core.Routed:
		return j.terms(e.Child()).text("reason", e.Reason.String())
	case core.FilledAway:
		return j.price("price", e.Price).text("fee_code", e.FeeCode.String()).text("fee", e.Fee.String()).
			truth("added", !e.Flags.Has(core.Removed)).qty("open", e.Leaves)
	}
	return j
}

func tradeObject(j object, name explain.Namer, adder, remover *core.Event) object {
	buy, sell := adder, remover
	if remover.Side == market.Buy {
		buy, sell = remover, adder
	}
	return j.text("buy", name(buy.Order)).text("sell", name(sell.Order)).qty("qty", buy.Qty).price("price", buy.Price).
		text("remover", name(remover.Order)).text("symbol", buy.Symbol.String()).
		text("buy_fee_code", buy.FeeCode.String()).text("buy_fee", buy.Fee.String()).
		text("sell_fee_code", sell.FeeCode.String()).text("sell_fee", sell.Fee.String())
}

func orderObject(j object, o *outcome, order *core.Order) object {
	return j.text("order", o.name(order.ID)).text("side", order.Side.String()).
		place(order.Open, order.Ranked, order.Shown, order.ShownQty, order.Class).
		price("limit", order.Limit).text("symbol", order.Symbol.String()).optional("reason", order.Held.String())
}

// object is a JSON object that is still open. Its keys come in the order of writing.
type object []byte

func newObject(at line, event string, rule core.Rule) object {
	j := strconv.AppendInt(append(make([]byte, 0, 256), `{"line":`...), int64(at.number), 10)
	return object(j).text("event", event).text("rule", rule.String())
}

func (j object) end() string { return string(append(j, "}\n"...)) }

func (j object) key(key string) object { return append(append(append(j, `,"`...), key...), `":`...) }

func (j object) qty(key string, qty market.Qty) object { return j.number(key, uint64(qty)) }

func (j object) number(key string, n uint64) object { return strconv.AppendUint(j.key(key), n, 10) }

func (j object) child(o *outcome, id core.OrderID, venue market.Venue, qty market.Qty) object {
	if id != 0 {
		j = j.number("child", uint64(id))
	}
	return j.text("venue", o.venue(venue)).qty("qty", qty)
}

func (j object) terms(c router.Child) object {
	return j.price("price", c.Price).text("tif", c.TimeInForce.String()).truth("iso", c.ISO)
}

func (j object) truth(key string, truth bool) object { return strconv.AppendBool(j.key(key), truth) }

// price writes zero as null.
func (j object) price(key string, price market.Price) object {
	if price == 0 {
		return j.nullable(key, "")
	}
	return j.text(key, price.String())
}

func (j object) nullable(key, text string) object {
	if text == "" {
		return append(j.key(key), "null"...)
	}
	return j.text(key, text)
}

func (j object) place(open market.Qty, ranked, shown market.Price, shownQty market.Qty, class core.Class) object {
	return j.qty("open", open).price("ranked", ranked).price("shown", shown).qty("shown_qty", shownQty).optional("class", class.String())
}

func (j object) optional(key, text string) object {
	if text == "" {
		return j
	}
	return j.text(key, text)
}

// text escapes all that is not printable. encoding/json would let DEL and the C1 controls through to a terminal.
func (j object) text(key, text string) object {
	j = append(j.key(key), '"')
	for _, r := range text {
		switch {
		case r == '"' || r == '\\':
			j = append(j, '\\', byte(r))
		case unicode.IsPrint(r):
			j = append(j, string(r)...)
		default:
			for _, unit := range utf16.AppendRune(nil, r) {
				j = fmt.Appendf(j, `\u%04x`, unit)
			}
		}
	}
	return append(j, '"')
}

// EventName gives the "event" that a kind has in JSON, or "" for one that is never printed.
func EventName(kind core.Kind) string { return eventNames[kind] }
