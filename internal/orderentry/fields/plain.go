package fields

import (
	"cmp"

	"lowlat/core"
	"lowlat/internal/exchange"
	"lowlat/wire/boe"
)

// Plain is an order with none but the plainFields, as nearly all are. A letter that was not sent is zero.
// It has so few fields that it is passed in registers.
type Plain struct {
	Side        boe.Side
	TimeInForce boe.TimeInForce
	Capacity    boe.Capacity
	Display     boe.Display
	Routing     byte
}

// ReadPlain is a short cut for ReadOrder, for a limit order whose size, symbol and price are in r.Command already.
// If it is not sure of the order it reports false, and the order must go the general way.
func (k *Reader) ReadPlain(r *exchange.Request, id *boe.ClOrdID, p Plain) bool {
	profile, c := &k.exchange.Session(r.Port).Profile, &r.Command
	timeInForce, routing := cmp.Or(p.TimeInForce, boe.Day), cmp.Or(p.Routing, profile.DefaultRouting, boe.Routable)
	display := displayOr(p.Display, displayOr(boe.Display(profile.DefaultDisplay), boe.DisplaySlide))
	life, shown, posting := &timesInForce[timeInForce], &displayIndicators[display], &routingInsts[routing]
	if !p.Side.Market().Valid() || c.Symbol == 0 || !capacities[p.Capacity] || checkClOrdID(id).exists() ||
		!life.known || !shown.known || display == boe.DisplayVisiblePeg || !posting.known || routing == boe.PostAway {
		return false
	}
	c.Verb, c.Side, c.Terms = core.Enter, p.Side.Market(), core.Terms{}
	c.TimeInForce, c.Reprice, c.Instructions = life.timeInForce, shown.reprice, shown.instructions|posting.instructions
	r.Action, r.MPID, r.Lift, r.Account, r.Extras = exchange.Enter, profile.Firm, 0, nil, nil
	r.ClOrdID.Set((*exchange.ClOrdID)(id))
	echo := &r.Echo
	echo.Side, echo.OrdType, echo.TimeInForce, echo.Capacity = byte(p.Side), byte(boe.Limit), byte(timeInForce), byte(p.Capacity)
	echo.Display, echo.Routing, echo.ExecInst = byte(display), routing, 0
	return true
}
