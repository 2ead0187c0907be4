package wirebench

import (
	"fmt"
	"strconv"

	"lowlat/internal/server"
	"lowlat/wire/boe"
	"lowlat/wire/boe3"
)

// boe3Dialect sends the short form of New Order, which has every field that the flow uses.
type boe3Dialect struct{ frames }

func newBOE3() dialect {
	d := new(boe3Dialect)
	for i := range circle {
		o := flowOrder(i)
		order := boe3.NewOrderShort{
			ClOrdID: o.ID, Side: boe.SideOf(o.Side), OrderQty: o.Qty, Price: boe3.PriceOf(o.Price), Symbol: o.Symbol,
			OrdType: boe.Limit, Capacity: boe.Principal, RoutingInst: boe.BookOnly,
		}
		d.add(order.Append(d.bytes))
		d.add((&boe3.CancelOrder{OrigClOrdID: flowOrder(i - resting).ID}).Append(d.bytes))
	}
	return d
}

func (*boe3Dialect) cut(stream []byte) (boe.Type, int, error) {
	frame, _, err := boe3.Split(stream)
	if frame == nil {
		return 0, 0, err
	}
	switch kind := boe3.TypeOf(frame); kind {
	case boe3.TypeOrderAcknowledgment:
		return boe.TypeOrderAcknowledgment, len(frame), nil
	case boe3.TypeOrderCancelled:
		return boe.TypeOrderCancelled, len(frame), nil
	case boe3.TypeCancelRejected:
		return boe.TypeCancelRejected, len(frame), nil
	case boe3.TypeReplayComplete:
		return boe.TypeReplayComplete, len(frame), nil
	case boe3.TypeServerHeartbeat, boe3.TypeLoginResponse:
		return boe.TypeServerHeartbeat, len(frame), nil
	default:
		return 0, 0, fmt.Errorf("the exchange sent %v", kind)
	}
}

func (*boe3Dialect) logIn(m *member, session int) error {
	request := boe3.LoginRequest{ReplayInstruction: boe3.ReplaySkip}
	boe.Pad(request.SessionID[:], server.SandboxUsername)
	boe.Pad(request.Password[:], server.SandboxPassword)
	boe.Pad(request.SessionSubID[:], strconv.Itoa(session))
	return m.ask(request.Append(nil), boe.TypeReplayComplete)
}

func (*boe3Dialect) logOut(*member) error { return nil } // the session is not used again
