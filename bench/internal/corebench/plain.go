package corebench

import (
	"math/rand/v2"

	"lowlat/bench/baseline"
	"lowlat/core"
	"lowlat/core/market"
	"lowlat/internal/scenario/workload"
)

var symbol = market.MustSymbol("XYZ")

// Plain is a flow of displayed limit orders, cancels and modifies in one symbol.
type Plain []workload.Message

// Len is the number of messages.
func (flow Plain) Len() int { return len(flow) }

// Play turns each message into commands as it goes, as the server does.
func (flow Plain) Play(engine *core.Engine) Tally {
	var tally Tally
	enter, cancel := core.Command{Verb: core.Enter, Symbol: symbol}, core.Command{Verb: core.Cancel}
	for i := range flow {
		m := &flow[i]
		if m.Type != workload.New {
			cancel.ID = core.OrderID(m.ID)
			if events := engine.Apply(&cancel); m.Type == workload.Cancel || events[0].Kind != core.Cancelled {
				continue
			}
		}
		timeInForce := core.Day
		if m.IOC {
			timeInForce = core.IOC
		}
		enter.ID, enter.Side, enter.Qty, enter.Price, enter.TimeInForce = core.OrderID(m.ID), m.Side, m.Qty, m.Price, timeInForce
		if events := engine.Apply(&enter); len(events) > 2 { // a trade makes three at least
			tally.read(events)
		}
	}
	return tally
}

func (flow Plain) playBaseline() Tally {
	var tally Tally
	book := baseline.New(tally.add)
	for _, m := range flow {
		if m.Type != workload.New && (!book.Cancel(m.ID) || m.Type == workload.Cancel) {
			continue
		}
		book.Enter(baseline.Order{ID: m.ID, Side: m.Side, Price: m.Price, Qty: m.Qty}, m.IOC)
	}
	return tally
}

// NewPlain makes n messages around a drifting price: half new orders, some of them IOC
// and some marketable, and half cancels and modifies, mostly of recent orders.
func NewPlain(n int, seed uint64) Plain {
	const mostOpen = 20_000
	random := rand.New(rand.NewPCG(seed, 0))
	flow, mid := make(Plain, 0, n), 200*market.Dollar
	var open []workload.Message
	for len(flow) < n {
		if random.IntN(50) == 0 {
			mid = max(10*market.Dollar, mid+market.Price(random.IntN(3)-1)*market.Cent)
		}
		if len(open) == 0 || len(open) < mostOpen && random.IntN(100) < 50 {
			m := workload.Message{ID: random.Uint64(), Side: market.Buy + market.Side(random.IntN(2)), IOC: random.IntN(10) == 0}
			m.Qty, m.Price = market.Qty(100*(1+random.IntN(5))), near(random, mid, m.Side)
			if flow = append(flow, m); !m.IOC {
				open = append(open, m)
			}
			continue
		}
		i := len(open) - 1 - min(len(open)-1, int(random.ExpFloat64()*8))
		m := open[i]
		if m.Type = workload.Cancel; random.IntN(6) == 0 {
			m.Type, m.Price = workload.Modify, near(random, mid, m.Side)
		} else {
			open = append(open[:i], open[i+1:]...)
		}
		flow = append(flow, m)
	}
	return flow
}

// near gives a price that is usually behind mid, and now and then through it.
func near(random *rand.Rand, mid market.Price, side market.Side) market.Price {
	behind := market.Price(min(500, int(random.ExpFloat64()*20))-1) * market.Cent
	if side == market.Buy {
		return mid - behind
	}
	return mid + behind
}
