package wirebench

import (
	"strconv"

	"lowlat/internal/server"
	"lowlat/wire/boe"
)

// boeDialect sends the same circle again and again, since BOE lets a member leave its messages unnumbered.
type boeDialect struct{ frames }

func newOrder(fields ...boe.Field) boe.NewOrder {
	fields = append(fields, boe.FieldSymbol, boe.FieldPrice, boe.FieldCapacity, boe.FieldRoutingInst)
	order := boe.NewOrder{OrderQty: 100, Bitfields: boe.MustSelect(boe.TypeNewOrder, fields...)}
	order.Optional.Symbol, order.Optional.Capacity, order.Optional.RoutingInst[0] = symbol, boe.Principal, boe.BookOnly
	return order
}

func newBOE() dialect {
	d, order := new(boeDialect), newOrder()
	for i := range circle {
		o := flowOrder(i)
		order.ClOrdID, order.Side, order.Optional.Price = o.ID, boe.SideOf(o.Side), o.Price
		d.add(order.Append(d.bytes))
		d.add((&boe.CancelOrder{OrigClOrdID: flowOrder(i - resting).ID}).Append(d.bytes))
	}
	return d
}

func (*boeDialect) cut(stream []byte) (boe.Type, int, error) {
	frame, _, err := boe.Split(stream)
	if frame == nil {
		return 0, 0, err
	}
	return boe.TypeOf(frame), len(frame), nil
}

func (*boeDialect) logIn(m *member, session int) error {
	var request boe.LoginRequest
	boe.Pad(request.Username[:], server.SandboxUsername)
	boe.Pad(request.Password[:], server.SandboxPassword)
	boe.Pad(request.SessionSubID[:], strconv.Itoa(session))
	return m.ask(request.Append(nil), boe.TypeReplayComplete)
}

func (*boeDialect) logOut(*member) error { return nil } // the session is not used again
