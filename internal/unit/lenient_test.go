package unit

import (
	"encoding/binary"
	"testing"

	"lowlat/internal/exchange"
	"lowlat/internal/exchange/engine"
	"lowlat/wire/boe"
)

func followedBy(m boe.Message, tail ...byte) []byte {
	frame := append(m.Append(nil), tail...)
	binary.LittleEndian.PutUint16(frame[2:], uint16(len(frame)-2))
	return frame
}

func spaces(f *boe.Optional) {
	f.ExecInst, f.OrdType, f.TimeInForce, f.DisplayIndicator, f.LocateReqd, f.Side = ' ', ' ', ' ', ' ', ' ', ' '
	f.AttributedQuote, f.ExtExecInst, f.ExDestination, f.CrossTradeFlag, f.CancelOrigOnReject = ' ', ' ', ' ', ' ', ' '
}

func TestASpaceIsNotSetAndZerosArePadding(t *testing.T) {
	r := newRig(t, holding(16))
	order, change, withdrawal := followedBy(limit("a", boe.Buy, 100, ten, spaces), 0, 0), followedBy(modify("a", "b", 50, ten, spaces), 0), followedBy(cancel("b"), 0)
	r.apply(engine.Order, 0, order).want("0 #1 ack a")
	r.apply(engine.Order, 0, change).want("0 #2 modified a to b")
	r.apply(engine.Order, 0, withdrawal).want("0 #3 cancelled b U")
	allocations := testing.AllocsPerRun(10, func() {
		r.apply(engine.Order, 0, order).apply(engine.Order, 0, change).apply(engine.Order, 0, withdrawal)
	})
	if allocations != 0 {
		t.Errorf("%v allocations", allocations)
	}
	r.apply(engine.Order, 0, followedBy(&boe.PurgeOrders{}, 0, 0)).want("0 purge rejected")
	r.send(0, limit("c", boe.Buy, 100, ten, func(f *boe.Optional) { f.Capacity = ' ' })).want("0 rejected c C Capacity is missing")
	r.apply(engine.Order, 0, followedBy(cancel("b"), 0, 1, 0)).want("0 violation: message is longer")
}

func TestAnOldLogKeepsItsStrictness(t *testing.T) {
	r := newRig(t, holding(16))
	if err := r.unit.Exchange.Follow(exchange.First); err != nil {
		t.Fatal(err)
	}
	r.send(0, limit("a", boe.Buy, 100, ten, execInst(' '))).want(`0 rejected a A ExecInst " " is not supported`)
	r.apply(engine.Order, 0, followedBy(cancel("a"), 0)).want("0 violation: message is longer")
}
