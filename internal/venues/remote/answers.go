package remote

import (
	"fmt"

	"lowlat/core"
	"lowlat/wire/boe"
)

// take passes on a message, live or replayed. One that has been taken before changes nothing.
func (l *Link) take(message boe.Message) {
	switch m := message.(type) {
	case *boe.OrderAcknowledgment:
		if l.heardOf(&m.Report) == nil && nameShape.MatchString(m.ClOrdID.String()) {
			l.strays[m.ClOrdID] = true
		}
	case *boe.OrderExecution:
		l.filled(m)
	case *boe.OrderCancelled:
		l.heardOf(&m.Report)
		l.ended(m.ClOrdID)
	case *boe.OrderRejected:
		l.rejected(m)
	case *boe.OrderRestated:
		l.heardOf(&m.Report)
	case *boe.TradeCancelOrCorrect:
		l.heardOf(&m.Report)
		l.log.Warn("the venue has broken or corrected a fill, and the member is not told", "cl_ord_id", m.ClOrdID.String(), "exec_id", m.ExecRefID)
	}
}

// heardOf counts a sequenced message, and finds its order if that is open.
func (l *Link) heardOf(report *boe.Report) *order {
	if report.SequenceNumber != 0 {
		l.received[report.MatchingUnit] = report.SequenceNumber
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	o := l.orders[report.ClOrdID]
	if o != nil {
		o.known = true
	}
	return o
}

// filled knows a fill that was applied before a restart by its LeavesQty, which falls with each.
func (l *Link) filled(m *boe.OrderExecution) {
	o := l.heardOf(&m.Report)
	if m.LeavesQty == 0 {
		defer l.forget(m.ClOrdID)
	}
	if o == nil || m.LeavesQty >= o.Qty {
		return
	}
	added := m.BaseLiquidityIndicator == boe.LiquidityAdded
	if !added {
		l.quotes.took(o.Symbol, o.Side, m.LastPx, m.LastShares, o.seen)
	}
	o.Qty = m.LeavesQty
	l.steer(core.Command{Verb: core.AwayFill, ID: o.ID, Qty: m.LastShares, Price: m.LastPx, Input: core.Input{Leaves: m.LeavesQty, Added: added}})
}

func (l *Link) rejected(m *boe.OrderRejected) {
	l.mu.Lock()
	l.state.Rejects++
	l.state.LastReject = fmt.Sprintf("%c: %s", m.Reason, m.Text)
	l.mu.Unlock()
	l.ended(m.ClOrdID)
}

func (l *Link) ended(name boe.ClOrdID) {
	if o := l.forget(name); o != nil {
		l.quotes.flushSymbol(o.Symbol)
		l.giveBack(o.Child)
	}
}

func (l *Link) forget(name boe.ClOrdID) *order {
	delete(l.strays, name)
	l.mu.Lock()
	defer l.mu.Unlock()
	o := l.orders[name]
	delete(l.orders, name)
	return o
}
