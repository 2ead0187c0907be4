package boecodec

import (
	"math/rand/v2"
	"reflect"
	"strconv"
	"testing"

	"lowlat/core"
	"lowlat/core/market"
	"lowlat/internal/exchange"
	"lowlat/internal/exchange/engine"
	"lowlat/wire/boe"
)

// slots is an Outbox that keeps all.
type slots []*engine.Output

func (*slots) Away(*core.Event) {}
func (s *slots) Next() *engine.Output {
	*s = append(*s, new(engine.Output))
	return (*s)[len(*s)-1]
}

func newCodec(t *testing.T, out *slots, listener exchange.Listener) *Codec {
	x, err := exchange.New(exchange.Config{Core: core.Config{Orders: 8, Symbols: 2}, Ports: 1}, listener)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = x.Close() })
	return New(x, &engine.Batcher{Outbox: out})
}

// nearlyPlainFrame has, now and then, one byte of any value.
func nearlyPlainFrame(random *rand.Rand) []byte {
	fields := []boe.Field{boe.FieldPrice, boe.FieldSymbol, boe.FieldCapacity}
	for _, optional := range []boe.Field{boe.FieldOrdType, boe.FieldTimeInForce, boe.FieldRoutingInst, boe.FieldDisplayIndicator} {
		if random.IntN(2) == 0 {
			fields = append(fields, optional)
		}
	}
	id, pick := boe.MakeClOrdID(strconv.Itoa(random.IntN(8))), func(letters string) byte { return letters[random.IntN(len(letters))] }
	var m boe.Message = &boe.NewOrder{ClOrdID: id, Side: boe.Side(pick("1256")), OrderQty: 100, Bitfields: boe.MustSelect(boe.TypeNewOrder, fields...), Optional: boe.Optional{
		Price: market.Dollar, Symbol: market.MustSymbol("A"), Capacity: boe.Capacity(pick("APR")), OrdType: boe.OrdType(pick("2221P\x00")),
		TimeInForce: boe.TimeInForce(pick("0134R\x00")), RoutingInst: [4]byte{pick("BPRAN\x00")}, DisplayIndicator: boe.Display(pick("VSIRv\x00")),
	}}
	if random.IntN(3) == 0 {
		m = &boe.CancelOrder{OrigClOrdID: id}
	}
	frame := m.Append(nil)
	if random.IntN(2) == 0 {
		frame[random.IntN(len(frame))] = byte(random.Uint32())
	}
	return frame
}

func TestTheStraightLinesGiveWhatTheGeneralWayDoes(t *testing.T) {
	var straight, general slots
	var k, twin *Codec
	k = newCodec(t, &straight, exchange.ListenerFunc(func(e *exchange.Event) {
		if e.Kind <= exchange.Copied {
			k.Report(e)
			twin.reportAny(e)
		}
	}))
	twin = New(k.exchange, &engine.Batcher{Outbox: &general})
	random, taken := rand.New(rand.NewPCG(1, 3)), 0
	for range 100_000 {
		var got, want exchange.Request
		frame := nearlyPlainFrame(random)
		if !k.decodePlain(frame, &got) {
			continue
		}
		twin.decodeAny(frame, &want)
		if !reflect.DeepEqual(got, want) {
			t.Fatalf("%x reads as\n%+v\nand the general way as\n%+v", frame, got, want)
		}
		k.exchange.Apply(&got)
		taken++
	}
	if !reflect.DeepEqual(straight, general) || taken < 30_000 || len(straight) < 1000 {
		t.Errorf("of %d plain frames, the replies take %d slots, and the general way's %d, or differ", taken, len(straight), len(general))
	}
}
