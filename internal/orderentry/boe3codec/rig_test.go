package boe3codec_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"lowlat/core"
	"lowlat/core/market"
	"lowlat/internal/exchange"
	"lowlat/internal/exchange/engine"
	"lowlat/internal/orderentry/boe3codec"
	"lowlat/internal/unit"
	"lowlat/wire/boe"
	"lowlat/wire/boe3"
)

const ten boe3.Price = 10_000_000

var (
	symbol = market.MustSymbol("ZVZZT")
	firm   = [4]byte{'T', 'E', 'S', 'T'}
)

// rig is a Unit whose port 0 is logged in over BOE3.
type rig struct {
	testing.TB
	unit    *unit.Unit
	input   engine.Input
	outputs []engine.Output
}

func newRig(tb testing.TB) *rig {
	r := &rig{TB: tb}
	var err error
	if r.unit, err = unit.New(exchange.Config{Core: core.Config{Orders: 64, Symbols: 8}, Ports: 2}, r); err != nil {
		tb.Fatal(err)
	}
	tb.Cleanup(func() { _ = r.unit.Close() })
	boe3codec.Login(&r.input, 0, exchange.Name{Username: firm}, &exchange.Profile{MayPurge: true})
	r.unit.Apply(&r.input)
	return r
}

func (r *rig) Next() *engine.Output {
	r.outputs = slices.Grow(r.outputs, 1)[:len(r.outputs)+1]
	return &r.outputs[len(r.outputs)-1]
}

func (*rig) Away(*core.Event) {}

func (r *rig) apply(kind engine.InputKind, frame []byte) *rig {
	r.outputs = r.outputs[:0]
	r.input.Kind, r.input.Port, r.input.Len = kind, 0, uint16(copy(r.input.Data[:], frame))
	r.input.Time++
	r.unit.Apply(&r.input)
	r.unit.Commit()
	return r
}

func (r *rig) send(m boe3.Message) *rig { return r.apply(engine.Order, m.Append(nil)) }

// replies decodes what the last input gave.
func (r *rig) replies() (replies []boe3.Message) {
	for _, out := range r.outputs {
		for rest := out.Data[:out.Len]; len(rest) > 0 && out.Kind != engine.Violation; {
			frame, after, _ := boe3.Split(rest)
			m, err := boe3.Decode(frame)
			if err != nil {
				r.Fatalf("%v: %x", err, rest)
			}
			replies, rest = append(replies, m), after
		}
	}
	return replies
}

// want compares the replies with lines that each begin as given.
func (r *rig) want(lines ...string) {
	r.Helper()
	var got []string
	for _, m := range r.replies() {
		got = append(got, summary(m))
	}
	if !slices.EqualFunc(got, lines, strings.HasPrefix) {
		r.Fatalf("got %q, want %q", got, lines)
	}
}

func summary(message boe3.Message) string {
	switch m := message.(type) {
	case *boe3.OrderAcknowledgment:
		return fmt.Sprintf("ack %v at %d", m.ClOrdID, m.WorkingPrice)
	case *boe3.OrderModified:
		return fmt.Sprintf("modified %v to %v: %d at %d", m.OrigClOrdID, m.ClOrdID, m.LeavesQty, m.Price)
	case *boe3.OrderRestated:
		return fmt.Sprintf("restated %v %c leaves %d", m.ClOrdID, m.Reason, m.LeavesQty)
	case *boe3.OrderExecution:
		return fmt.Sprintf("fill %v %d at %d %c", m.ClOrdID, m.LastShares, m.LastPx, m.BaseLiquidityIndicator)
	case *boe3.OrderCancelled:
		return fmt.Sprintf("cancelled %v %c", m.ClOrdID, m.Reason)
	case *boe3.OrderRejected:
		return fmt.Sprintf("rejected %v %c %v", m.ClOrdID, m.Reason, m.Text)
	case *boe3.ModifyRejected:
		return fmt.Sprintf("modify rejected %v to %v %c %v", m.OrigClOrdID, m.ClOrdID, m.Reason, m.Text)
	case *boe3.CancelRejected:
		return fmt.Sprintf("cancel rejected %v %c", m.ClOrdID, m.Reason)
	case *boe3.PurgeAcknowledgment:
		return fmt.Sprintf("purged %s %d", boe.Trim(m.MassCancelID[:]), m.CancelledOrderCount)
	case *boe3.PurgeRejected:
		return fmt.Sprintf("purge rejected %s %c %v", boe.Trim(m.MassCancelID[:]), m.Reason, m.Text)
	case *boe3.ResetRiskAcknowledgment:
		return fmt.Sprintf("reset %s %c", boe.Trim(m.RiskStatusID[:]), m.Result)
	}
	return fmt.Sprintf("%T", message)
}

type change = func(*boe3.NewOrder)

func limit(id string, side boe.Side, qty market.Qty, changes ...change) *boe3.NewOrder {
	m := &boe3.NewOrder{ClOrdID: boe.MakeClOrdID(id), Side: side, OrderQty: qty, Price: ten, Symbol: symbol, Capacity: boe.Agency}
	for _, change := range changes {
		change(m)
	}
	return m
}

func short(id string, side boe.Side) *boe3.NewOrderShort {
	return &boe3.NewOrderShort{ClOrdID: boe.MakeClOrdID(id), Side: side, OrderQty: 100, Price: ten, Symbol: symbol, Capacity: boe.Agency}
}

func modify(orig, id string, qty market.Qty, price boe3.Price) *boe3.ModifyOrder {
	return &boe3.ModifyOrder{OrigClOrdID: boe.MakeClOrdID(orig), ClOrdID: boe.MakeClOrdID(id), OrderQty: qty, Price: price}
}

func cancel(id string) *boe3.CancelOrder { return &boe3.CancelOrder{OrigClOrdID: boe.MakeClOrdID(id)} }

func purge(inst string, symbol market.Symbol, groups ...uint16) *boe3.PurgeOrders {
	m := &boe3.PurgeOrders{MassCancelID: [20]byte{'p'}, ClearingFirm: firm, Symbol: symbol, RiskGroupIDs: groups}
	boe.Pad(m.MassCancelInst[:], inst)
	return m
}

func reset(letters string, symbol market.Symbol, group uint16) *boe3.ResetRisk {
	m := &boe3.ResetRisk{RiskStatusID: [16]byte{'r'}, Symbol: symbol, RiskGroupID: group}
	boe.Pad(m.RiskReset[:], letters)
	return m
}
