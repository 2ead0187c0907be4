package desk

import (
	"encoding/binary"

	"lowlat/core"
	"lowlat/core/market"
	"lowlat/router"
)

// A Steer's Data is little-endian, and may be stored, so fields are only ever added at its end.
//
//	 0 Verb u8     1 Venue u8    2 On u8      3 Tier u8     4 Lot u32
//	 8 Symbol u64               16 Price i64
//	24 Bid price i64            32 Ask price i64           40 Bid size u32   44 Ask size u32
//	48 Low i64    56 High i64   64 Time i64  72 Remove i64 80 Add i64
//	88 ID u64     96 Qty u32   100 Leaves u32
//	104 Added u8  105 TookQuote u8  106 More u8  107 Auctions u8  108 Strategy u8  109 Table, 64 × u8
const (
	steerTableAt = 109
	steerBytes   = steerTableAt + len(router.Table{})
)

func bit(on bool) byte {
	if on {
		return 1
	}
	return 0
}

// SteerInput makes in the Steer for a command from core.List on. The Desk refuses any other.
func SteerInput(in *Input, c *core.Command) {
	le, news, b := binary.LittleEndian, &c.Input, in.Data[:steerBytes]
	in.Kind, in.Port, in.Len = Steer, 0, uint16(steerBytes)
	b[0], b[1], b[2], b[3] = byte(c.Verb), byte(news.Venue), bit(news.On), news.Tier
	le.PutUint32(b[4:], uint32(news.Lot))
	le.PutUint64(b[8:], uint64(c.Symbol))
	le.PutUint64(b[16:], uint64(c.Price))
	le.PutUint64(b[24:], uint64(news.Bid.Price))
	le.PutUint64(b[32:], uint64(news.Ask.Price))
	le.PutUint32(b[40:], uint32(news.Bid.Qty))
	le.PutUint32(b[44:], uint32(news.Ask.Qty))
	le.PutUint64(b[48:], uint64(news.Low))
	le.PutUint64(b[56:], uint64(news.High))
	le.PutUint64(b[64:], uint64(news.Time))
	le.PutUint64(b[72:], uint64(news.Remove))
	le.PutUint64(b[80:], uint64(news.Add))
	le.PutUint64(b[88:], uint64(c.ID))
	le.PutUint32(b[96:], uint32(c.Qty))
	le.PutUint32(b[100:], uint32(news.Leaves))
	b[104], b[105], b[106], b[107], b[108] = bit(news.Added), bit(news.TookQuote), bit(news.More), byte(news.Auctions), byte(news.Strategy)
	for i, venue := range &news.Table {
		b[steerTableAt+i] = byte(venue)
	}
}

func decodeSteer(b []byte) core.Command {
	le := binary.LittleEndian
	price := func(at int) market.Price { return market.Price(le.Uint64(b[at:])) }
	qty := func(at int) market.Qty { return market.Qty(le.Uint32(b[at:])) }
	c := core.Command{Verb: core.Verb(b[0]), Symbol: market.Symbol(le.Uint64(b[8:])), Price: price(16), Input: core.Input{
		Venue: market.Venue(b[1]), On: b[2] != 0, Tier: b[3], Lot: qty(4),
		Bid: market.Quote{Price: price(24), Qty: qty(40)}, Ask: market.Quote{Price: price(32), Qty: qty(44)},
		Low: price(48), High: price(56), Time: core.Time(le.Uint64(b[64:])),
		Remove: market.Money(le.Uint64(b[72:])), Add: market.Money(le.Uint64(b[80:])),
		Leaves: qty(100), Added: b[104] != 0, TookQuote: b[105] != 0, More: b[106] != 0,
		Auctions: router.Options(b[107]), Strategy: router.Strategy(b[108]),
	}}
	c.ID, c.Qty = core.OrderID(le.Uint64(b[88:])), qty(96)
	for i := range c.Input.Table {
		c.Input.Table[i] = market.Venue(b[steerTableAt+i])
	}
	return c
}

// steer keeps out the verbs about orders, whose IDs are the desk's own.
func (d *Desk) steer(in *Input) core.Reason {
	d.command, d.refused = decodeSteer(in.Data[:]), 0
	if int(in.Len) != steerBytes || d.command.Verb < core.List || d.command.Verb > core.Reset {
		return core.BadVerb
	}
	if d.share.foreign(&d.command) {
		if d.command.Verb == core.Quote { // a venue's feed quotes every unit's symbols, through no fault
			return 0
		}
		return core.BadSymbol
	}
	if d.command.Verb == core.Sessions && d.command.Input.On {
		d.standClock(d.command.Input.Time)
		return d.refused
	}
	switch d.run(&d.command); {
	case d.command.Verb == core.Join && d.refused == 0:
		d.dark = d.dark.With(d.command.Input.Venue, d.command.Input.On)
	case d.command.Verb == core.Reset:
		d.afterReset()
	}
	return d.refused
}
