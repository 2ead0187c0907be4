package unit

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"lowlat/core"
	"lowlat/core/market"
	"lowlat/internal/exchange"
	"lowlat/internal/exchange/engine"
	"lowlat/internal/orderentry/boecodec"
	"lowlat/wire/boe"
)

const (
	ten  = 10 * market.Dollar
	cent = market.Cent
)

var symbol = market.MustSymbol("ZVZZT")

// rig is a Unit whose ports 0 and 1 are logged in and ask for every return field.
type rig struct {
	testing.TB
	unit    *Unit
	profile exchange.Profile
	input   engine.Input
	outputs []engine.Output
	slots   []engine.Output // the same, as they were given
	away    []core.Event
	refused core.Reason
}

// setup is a Unit's exchange.Config, and the exchange.Profile of every port.
type setup struct {
	exchange.Config
	exchange.Profile
}

func newRig(tb testing.TB, config setup) *rig {
	r := &rig{TB: tb, profile: config.Profile}
	var err error
	if r.unit, err = New(config.Config, r); err != nil {
		tb.Fatal(err)
	}
	tb.Cleanup(func() {
		if err := r.unit.Close(); err != nil {
			tb.Error(err)
		}
	})
	r.login(0, boe.FieldsOf(boe.TypeOrderExecution)...)
	r.login(1, boe.FieldsOf(boe.TypeOrderExecution)...)
	return r
}

func holding(orders int) setup {
	return setup{Config: exchange.Config{Core: core.Config{Orders: orders, Symbols: 8}, Ports: 4}}
}

func restating(orders int) setup {
	config := holding(orders)
	config.RestateRepricing = true
	return config
}

func (r *rig) Next() *engine.Output {
	r.outputs = slices.Grow(r.outputs, 1)[:len(r.outputs)+1]
	return &r.outputs[len(r.outputs)-1]
}

func (r *rig) Away(e *core.Event) { r.away = append(r.away, *e) }

func (r *rig) apply(kind engine.InputKind, port exchange.Port, data []byte) *rig {
	r.outputs, r.away = r.outputs[:0], r.away[:0]
	r.input.Kind, r.input.Port, r.input.Len = kind, port, uint16(copy(r.input.Data[:], data))
	r.input.Time++
	r.refused = r.unit.Apply(&r.input)
	r.unit.Commit()
	r.splitOutputs()
	return r
}

// splitOutputs gives each frame a slot of its own.
func (r *rig) splitOutputs() {
	r.outputs, r.slots = r.slots[:0], r.outputs
	for _, out := range r.slots {
		if out.Kind != engine.Sequenced {
			r.outputs = append(r.outputs, out)
			continue
		}
		for frame, rest, _ := boe.Split(out.Data[:out.Len]); frame != nil; frame, rest, _ = boe.Split(rest) {
			one := engine.Output{Kind: out.Kind, Port: out.Port}
			one.Len = uint16(copy(one.Data[:], frame))
			r.outputs = append(r.outputs, one)
		}
	}
}

func (r *rig) send(port exchange.Port, m boe.Message) *rig {
	return r.apply(engine.Order, port, m.Append(nil))
}

func (r *rig) steer(c core.Command) *rig {
	c.Symbol = symbol
	r.input.Encode(&exchange.Request{Action: exchange.News, Command: c})
	return r.apply(engine.Steer, 0, r.input.Data[:r.input.Len])
}

// quote sets the away market, in cents. Zero empties a side.
func (r *rig) quote(bid, ask market.Price) *rig {
	side := func(price market.Price) market.Quote {
		return market.Quote{Price: price * market.Cent, Qty: market.Qty(min(price, 1) * 100)}
	}
	if r.steer(core.Command{Verb: core.Quote, Input: core.Input{Venue: market.NYSE, Bid: side(bid), Ask: side(ask)}}); r.refused != 0 {
		r.Fatal(r.refused)
	}
	return r
}

// fields gives the return fields of an output.
func (r *rig) fields(i int) boe.Optional {
	return reflect.ValueOf(r.message(i)).Elem().FieldByName("Optional").Interface().(boe.Optional)
}

func (r *rig) login(port exchange.Port, fields ...boe.Field) {
	request := boe.LoginRequest{Username: [4]byte{'T', 'E', 'S', 'T'}}
	for reply := boe.TypeOrderAcknowledgment; reply <= boe.TypeTradeCancelOrCorrect; reply++ {
		if err := request.Return(reply, fields...); err != nil {
			r.Fatal(err)
		}
	}
	if err := request.Return(boe.TypePurgeRejected, boe.FieldMassCancelID); err != nil {
		r.Fatal(err)
	}
	var in engine.Input
	boecodec.Login(&in, port, &request, &r.profile)
	r.apply(engine.Login, port, in.Data[:in.Len]).want(fmt.Sprint(port, " logged in"))
}

// loginAs gives the port, and any that log in later, a exchange.Profile. It asks for every return field.
func (r *rig) loginAs(port exchange.Port, profile exchange.Profile) *rig {
	r.profile = profile
	r.login(port, boe.FieldsOf(boe.TypeOrderExecution)...)
	return r
}

func (r *rig) kill(firm [4]byte, on bool) *rig {
	r.input.Encode(&exchange.Request{Action: exchange.Kill, Firm: firm, On: on})
	return r.apply(engine.Kill, 0, r.input.Data[:r.input.Len])
}

// want compares the outputs of the last input with lines that each begin as given.
func (r *rig) want(lines ...string) {
	r.Helper()
	var got []string
	for i := range r.outputs {
		got = append(got, fmt.Sprint(r.outputs[i].Port, " ", r.summary(i)))
	}
	if !slices.EqualFunc(got, lines, strings.HasPrefix) {
		r.Fatalf("got\n\t%s\nwant\n\t%s", strings.Join(got, "\n\t"), strings.Join(lines, "\n\t"))
	}
}

func (r *rig) message(i int) boe.Message {
	m, err := boe.Decode(r.outputs[i].Data[:r.outputs[i].Len])
	if err != nil {
		r.Fatal(err)
	}
	return m
}

func (r *rig) summary(i int) string {
	switch out := &r.outputs[i]; out.Kind {
	case engine.LoggedIn:
		return "logged in"
	case engine.Disconnected:
		return "disconnected"
	case engine.Violation:
		return "violation: " + string(out.Data[:out.Len])
	default:
		if sequenced := boe.HeaderOf(out.Data[:]).SequenceNumber != 0; sequenced != (out.Kind == engine.Sequenced) {
			r.Fatalf("output kind %d does not match its header", out.Kind)
		}
	}
	switch m := r.message(i).(type) {
	case *boe.OrderAcknowledgment:
		return fmt.Sprintf("#%d ack %v at %v", m.SequenceNumber, m.ClOrdID, m.Optional.WorkingPrice)
	case *boe.OrderModified:
		f := &m.Optional
		return fmt.Sprintf("#%d modified %v to %v leaves %d at %v", m.SequenceNumber, f.OrigClOrdID, m.ClOrdID, f.LeavesQty, f.WorkingPrice)
	case *boe.OrderExecution:
		return fmt.Sprintf("#%d fill %v %d at %v leaves %d %c", m.SequenceNumber, m.ClOrdID, m.LastShares, m.LastPx, m.LeavesQty, m.BaseLiquidityIndicator)
	case *boe.OrderRestated:
		f := &m.Optional
		return fmt.Sprintf("#%d restated %v %c at %v shown %v leaves %d of %d", m.SequenceNumber, m.ClOrdID, m.Reason, f.WorkingPrice, f.DisplayPrice, f.LeavesQty, f.OrderQty)
	case *boe.OrderCancelled:
		return fmt.Sprintf("#%d cancelled %v %c", m.SequenceNumber, m.ClOrdID, m.Reason)
	case *boe.OrderRejected:
		return fmt.Sprintf("rejected %v %c %v", m.ClOrdID, m.Reason, m.Text)
	case *boe.CancelRejected:
		return fmt.Sprintf("cancel rejected %v %c %v", m.ClOrdID, m.Reason, m.Text)
	case *boe.UserModifyRejected:
		return fmt.Sprintf("modify rejected %v %c %v", m.ClOrdID, m.Reason, m.Text)
	case *boe.PurgeRejected:
		return fmt.Sprintf("purge rejected %s %c %v", boe.Trim(m.Optional.MassCancelID[:]), m.Reason, m.Text)
	case *boe.MassCancelAcknowledgment:
		return fmt.Sprintf("purged %s %d.", boe.Trim(m.MassCancelID[:]), m.CancelledOrderCount)
	default:
		return fmt.Sprintf("%T", m)
	}
}

var (
	plainBits  = boe.MustSelect(boe.TypeNewOrder, boe.FieldPrice, boe.FieldSymbol, boe.FieldCapacity)
	allBits    = boe.MustSelect(boe.TypeNewOrder, boe.FieldsOf(boe.TypeNewOrder)...)
	modifyBits = boe.MustSelect(boe.TypeModifyOrder, boe.FieldsOf(boe.TypeModifyOrder)...)
)

// limit makes an order. With changes, it carries every optional field, most of them zero.
func limit(id string, side boe.Side, qty market.Qty, price market.Price, changes ...func(*boe.Optional)) *boe.NewOrder {
	m := &boe.NewOrder{ClOrdID: boe.MakeClOrdID(id), Side: side, OrderQty: qty, Bitfields: plainBits}
	m.Optional = boe.Optional{Price: price, Symbol: symbol, Capacity: boe.Agency}
	for _, change := range changes {
		m.Bitfields = allBits
		change(&m.Optional)
	}
	return m
}

func cancel(id string) *boe.CancelOrder { return &boe.CancelOrder{OrigClOrdID: boe.MakeClOrdID(id)} }

func modify(orig, id string, qty market.Qty, price market.Price, changes ...func(*boe.Optional)) *boe.ModifyOrder {
	m := &boe.ModifyOrder{ClOrdID: boe.MakeClOrdID(id), OrigClOrdID: boe.MakeClOrdID(orig), Bitfields: modifyBits}
	m.Optional = boe.Optional{OrderQty: qty, Price: price}
	for _, change := range changes {
		change(&m.Optional)
	}
	return m
}

type change = func(*boe.Optional)

func execInst(c boe.ExecInst) change   { return func(f *boe.Optional) { f.ExecInst = c } }
func ordType(c boe.OrdType) change     { return func(f *boe.Optional) { f.OrdType = c } }
func display(c boe.Display) change     { return func(f *boe.Optional) { f.DisplayIndicator = c } }
func lasting(c boe.TimeInForce) change { return func(f *boe.Optional) { f.TimeInForce = c } }
func until(t int64) change             { return func(f *boe.Optional) { f.TimeInForce, f.ExpireTime = boe.GTD, t } }
func routing(text string) change       { return func(f *boe.Optional) { boe.Pad(f.RoutingInst[:], text) } }
func strategy(text string) change      { return func(f *boe.Optional) { boe.Pad(f.RoutStrategy[:], text) } }
func delivery(text string) change {
	return func(f *boe.Optional) { boe.Pad(f.RouteDeliveryMethod[:], text) }
}
func destination(c byte) change { return func(f *boe.Optional) { f.ExDestination = c } }
func preventing(text string) change {
	return func(f *boe.Optional) { boe.Pad(f.PreventMatch[:], text) }
}
func clearedBy(text string) change     { return func(f *boe.Optional) { boe.Pad(f.ClearingFirm[:], text) } }
func maxFloor(qty market.Qty) change   { return func(f *boe.Optional) { f.MaxFloor = qty } }
func minQty(qty market.Qty) change     { return func(f *boe.Optional) { f.MinQty = qty } }
func discretion(cents int16) change    { return func(f *boe.Optional) { f.DiscretionAmount = cents } }
func stopPx(price market.Price) change { return func(f *boe.Optional) { f.StopPx = price } }
func offset(price market.Price) change { return func(f *boe.Optional) { f.PegDifference = price } }
func priced(price market.Price) change { return func(f *boe.Optional) { f.Price = price } }

func all(changes ...change) change {
	return func(f *boe.Optional) {
		for _, change := range changes {
			change(f)
		}
	}
}

// peg makes a midpoint peg with no limit.
func peg(id string, side boe.Side, qty market.Qty, changes ...change) *boe.NewOrder {
	return limit(id, side, qty, 0, ordType(boe.Pegged), execInst(boe.MidpointPeg), all(changes...))
}
