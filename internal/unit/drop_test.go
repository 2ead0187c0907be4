package unit

import (
	"testing"

	"lowlat/internal/exchange"
	"lowlat/internal/exchange/engine"
	"lowlat/wire/boe"
)

func TestDropCopyHasItsFirmsFillsWhileAway(t *testing.T) {
	r := newRig(t, holding(8)).loginAs(2, exchange.Profile{Firm: acme, DropCopy: true})
	r.send(2, limit("a", boe.Buy, 100, ten)).want("2 rejected a A a drop copy port takes no orders")
	r.apply(engine.Disconnect, 2, nil)
	r.profile = exchange.Profile{Firm: acme}
	r.login(0) // with no return fields, of which the copy has its own
	r.send(0, limit("a", boe.Buy, 100, ten)).want("0 #1 ack")
	orderID := r.message(0).(*boe.OrderAcknowledgment).OrderID
	r.send(1, limit("b", boe.Sell, 60, ten)).want("1 #1 ack", "0 #2 fill a 60", "2 #1 fill a 60 at 10.00 leaves 40 A", "1 #2 fill b")
	if copied := r.fields(2); copied.SecondaryOrderID != orderID || copied.Side != boe.Buy || copied.FeeCode[0] == 0 || r.fields(3).SecondaryOrderID != 0 {
		t.Errorf("got %+v", copied)
	}
}
