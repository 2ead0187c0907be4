package store

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"time"

	"lowlat/core"
	"lowlat/core/market"
	"lowlat/internal/exchange"
	"lowlat/internal/exchange/engine"
	"lowlat/internal/orderentry/gateway"
	"lowlat/wire/boe"
)

var (
	crowdSymbols = []market.Symbol{market.MustSymbol("ZVZZT"), market.MustSymbol("ZXZZT")}
	orderBits    = boe.MustSelect(boe.TypeNewOrder, boe.FieldsOf(boe.TypeNewOrder)...)
	modifyBits   = boe.MustSelect(boe.TypeModifyOrder, boe.FieldOrderQty, boe.FieldPrice, boe.FieldCancelOrigOnReject)
)

// crowd makes up the inputs of members and of other venues.
type crowd struct {
	random   *rand.Rand
	now      int64
	named    [members]int // ClOrdIDs so far
	children []core.Event // in flight
}

func newCrowd(random *rand.Rand) *crowd { return &crowd{random: random, now: 1_800_000_000e9} }

func pick[T any](random *rand.Rand, choices ...T) T { return choices[random.IntN(len(choices))] }

func (c *crowd) hear(e *core.Event) {
	if e.Kind == core.Routed {
		c.children = append(c.children, *e)
	}
}

func (c *crowd) stamp(inputs []engine.Input) []engine.Input {
	for i := range inputs {
		c.now += pick(c.random, 0, 0, int64(10*time.Millisecond))
		inputs[i].Time = c.now
	}
	return inputs
}

func (c *crowd) rollover(sessions []gateway.Recovered) []engine.Input {
	inputs := []engine.Input{{Kind: engine.EndDay}}
	for _, session := range sessions {
		if session.Connected {
			inputs = append(inputs, engine.Input{Kind: engine.Disconnect, Port: session.Port})
		}
	}
	return c.stamp(append(inputs, engine.Input{Kind: engine.StartDay}))
}

func (c *crowd) inputs(sessions []gateway.Recovered) (inputs []engine.Input) {
	port := exchange.Port(c.random.IntN(members))
	if !slices.ContainsFunc(sessions, func(s gateway.Recovered) bool { return s.Port == port && s.Connected }) {
		inputs = append(inputs, c.login(port))
	}
	for range 1 + c.random.IntN(5) {
		inputs = append(inputs, c.input(port))
	}
	if c.random.IntN(60) == 0 {
		inputs = append(inputs, engine.Input{Kind: engine.Disconnect, Port: port})
	}
	return c.stamp(inputs)
}

func (c *crowd) login(port exchange.Port) engine.Input {
	fields := slices.DeleteFunc(slices.Clone(boe.FieldsOf(boe.TypeOrderExecution)), func(boe.Field) bool { return c.random.IntN(members) < int(port) })
	return loginInput(port, exchange.Settings{RestateRepricing: port%2 == 0, KeepOrdersOnDisconnect: c.random.IntN(2) == 0}, fields...)
}

func (c *crowd) input(port exchange.Port) engine.Input {
	switch n := c.random.IntN(100); {
	case n < 8:
		return c.quote()
	case n < 20 && len(c.children) != 0:
		return c.answer()
	case n < 22:
		return engine.Input{Kind: engine.Tick}
	case n < 40:
		return orderInput(port, &boe.CancelOrder{OrigClOrdID: c.recentID(port)})
	case n < 52:
		m := &boe.ModifyOrder{OrigClOrdID: c.recentID(port), ClOrdID: c.newID(port), Bitfields: modifyBits}
		m.Optional = boe.Optional{OrderQty: c.qty(), Price: c.price(), CancelOrigOnReject: pick[boe.YesNo](c.random, 'Y', 'N')}
		return orderInput(port, m)
	}
	return orderInput(port, c.order(port))
}

func (c *crowd) newID(port exchange.Port) boe.ClOrdID {
	c.named[port]++
	return boe.MakeClOrdID(fmt.Sprint(c.named[port]))
}

func (c *crowd) recentID(port exchange.Port) boe.ClOrdID {
	return boe.MakeClOrdID(fmt.Sprint(c.named[port] - c.random.IntN(8)))
}

func (c *crowd) qty() market.Qty     { return pick[market.Qty](c.random, 30, 100, 200, 500) }
func (c *crowd) price() market.Price { return market.Price(995+c.random.IntN(11)) * market.Cent }

func (c *crowd) order(port exchange.Port) *boe.NewOrder {
	m := &boe.NewOrder{ClOrdID: c.newID(port), Side: pick(c.random, boe.Buy, boe.Sell), OrderQty: c.qty(), Bitfields: orderBits}
	f := &m.Optional
	f.Symbol, f.Price, f.Capacity = pick(c.random, crowdSymbols...), c.price(), boe.Agency
	f.RoutingInst[0] = pick[byte](c.random, boe.BookOnly, boe.BookOnly, boe.Routable, boe.PostOnly, boe.Aggressive, boe.SuperAggressive)
	switch c.random.IntN(12) {
	case 0, 1:
		f.OrdType, f.RoutingInst[0] = boe.Pegged, boe.BookOnly
		f.ExecInst = pick(c.random, boe.MidpointPeg, boe.PrimaryPeg, boe.MarketPeg, boe.MidpointDiscretionary, boe.SupplementalPeg)
	case 2:
		f.OrdType, f.StopPx = boe.StopLimit, c.price()
	case 3:
		m.OrderQty, f.MaxFloor, f.DisplayRange = 1500, 300, pick[market.Qty](c.random, 0, 100)
	case 4:
		f.TimeInForce, f.ExpireTime = boe.GTD, c.now+c.random.Int64N(int64(time.Second))
	case 5:
		f.TimeInForce = pick(c.random, boe.IOC, boe.FOK)
	case 6:
		f.DisplayIndicator, f.MinQty = boe.DisplayHidden, pick[market.Qty](c.random, 0, 100)
	case 7:
		f.DiscretionAmount = 2
	case 8:
		f.DisplayIndicator = pick(c.random, boe.DisplayMultipleSlide, boe.DisplayPriceAdjust, boe.DisplayMultiplePriceAdjust)
		boe.Pad(f.PreventMatch[:], pick(c.random, "NF", "OF", "DF"))
	}
	return m
}

func steerInput(command core.Command) (in engine.Input) {
	in.Encode(&exchange.Request{Action: exchange.News, Command: command})
	return in
}

func (c *crowd) quote() engine.Input {
	middle := c.price()
	return steerInput(core.Command{Verb: core.Quote, Symbol: pick(c.random, crowdSymbols...), Input: core.Input{
		Venue: pick(c.random, market.NYSE, market.NASDAQ),
		Bid:   market.Quote{Price: middle - 4*market.Cent, Qty: 100}, Ask: market.Quote{Price: middle + 4*market.Cent, Qty: 100},
	}})
}

// answer may be lost in a crash, which leaves its child in flight for good.
func (c *crowd) answer() engine.Input {
	i := c.random.IntN(len(c.children))
	child := c.children[i]
	c.children = slices.Delete(c.children, i, i+1)
	command := core.Command{Verb: core.AwayReturn, Symbol: child.Symbol, ID: child.Contra, Qty: child.Qty, Input: core.Input{Venue: child.Venue}}
	if c.random.IntN(2) == 0 {
		command.Verb, command.Price = core.AwayFill, child.Price
	}
	return steerInput(command)
}
