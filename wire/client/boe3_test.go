package client

import (
	"errors"
	"math"
	"testing"

	"lowlat/core/market"
	"lowlat/wire/boe"
	"lowlat/wire/boe3"
)

func TestBOE3AllocatesNothing(t *testing.T) {
	c := newClient(repeater{new(boe3.OrderExecution).Append(new(boe3.ServerHeartbeat).Append(nil))}, version{boe3: true})
	allocations := testing.AllocsPerRun(100, func() {
		message, err := c.Receive()
		err = errors.Join(err, c.Enter(order), c.Modify(order.ID, order.ID, 1, 1), c.Cancel(order.ID), c.Flush())
		if _, filled := message.(*boe3.OrderExecution); !filled || err != nil {
			t.Fatal(err)
		}
	})
	if allocations != 0 {
		t.Errorf("%v allocations", allocations)
	}
}

func TestAMessageOfTheOtherVersionIsNotSent(t *testing.T) {
	if newClient(repeater{}, version{boe3: true}).Send(new(boe.NewOrder)) == nil || newClient(repeater{}, version{}).Send(new(boe3.NewOrder)) == nil {
		t.Error("it was taken")
	}
}

func TestAHugePriceDoesNotWrapRound(t *testing.T) {
	if price, _ := finePrice(math.MaxInt64/2 + 1 + market.Dollar).Market(); price <= market.MaxPrice {
		t.Errorf("it is sent as %v", price)
	}
}
