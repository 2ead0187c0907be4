package explain

import (
	"fmt"
	"strings"

	"lowlat/core"
	"lowlat/core/market"
)

// Order describes an open order for a ladder, which shows its side and ranked price.
func (name Namer) Order(o *core.Order) string {
	list := traits(o)
	if o.Side != market.Buy && o.Side != market.Sell {
		list = append(list, o.Side.String())
	}
	return fmt.Sprintf("%s %s %s", name.of(o.ID), shares(o.Open), strings.Join(list, ", "))
}

// OrderInFull describes an open order so that it can be read alone.
func (name Namer) OrderInFull(o *core.Order) string {
	head := fmt.Sprintf("%v %s %s", o.Side, name.of(o.ID), shares(o.Open))
	switch {
	case o.Held == core.AwaitsStop:
		return fmt.Sprintf("%s %s, stop %v%s", head, limit(o.Limit), o.Terms.Stop, because(o.Held))
	case o.Ranked == 0:
		return fmt.Sprintf("%s %s%s", head, limit(o.Limit), because(o.Held))
	}
	return fmt.Sprintf("%s at %v, %s", head, o.Ranked, strings.Join(traits(o), ", "))
}

// traits says first how an order shows, and then what else a contra order would find.
func traits(o *core.Order) []string {
	list := []string{o.Class.String()}
	reserve := o.Shown != 0 && o.ShownQty < o.Open
	if o.Shown != 0 && o.Shown != o.Ranked {
		list[0] = fmt.Sprintf("slid, shown at %v", o.Shown)
	} else if reserve {
		list[0] = "reserve"
	}
	add := func(applies bool, text string) {
		if applies {
			list = append(list, text)
		}
	}
	add(reserve, "showing "+shares(o.ShownQty))
	add(o.Shown != 0 && o.Terms.Peg != 0, "pegged")
	add(o.Limit != 0 && o.Limit != o.Ranked, "limit "+o.Limit.String())
	add(o.Terms.Discretion != 0, "discretion "+o.Terms.Discretion.String())
	add(o.Terms.MinQty != 0 && o.Shown == 0, "minimum "+shares(min(o.Terms.MinQty, o.Open)))
	add(o.Instructions.Has(core.NDS), "NDS")
	add(o.Instructions.Has(core.SuperAggressive), "Super Aggressive")
	return list
}

// Status describes a symbol's market on one line.
func Status(symbol market.Symbol, s *core.Status) string {
	text := fmt.Sprintf("%v: NBBO %s", symbol, Spread(s.Bid, s.Ask))
	if s.High != 0 {
		text += fmt.Sprintf("; bands %v to %v", s.Low, s.High)
	}
	if s.PriceTest {
		text += "; short sale price test on"
	}
	if s.Halted {
		text += "; halted"
	}
	return text
}

// Spread words a bid and an offer, either of which may be zero for none.
func Spread(bid, ask market.Price) string {
	switch {
	case bid == 0 && ask == 0:
		return "none"
	case bid == 0:
		return fmt.Sprintf("no bid x %v", ask)
	case ask == 0:
		return fmt.Sprintf("%v x no offer", bid)
	case bid == ask:
		return fmt.Sprintf("%v x %v, locked", bid, ask)
	case bid > ask:
		return fmt.Sprintf("%v x %v, crossed", bid, ask)
	}
	return fmt.Sprintf("%v x %v", bid, ask)
}
