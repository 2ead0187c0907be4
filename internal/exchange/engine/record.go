package engine

import (
	"encoding/binary"
	"slices"

	"lowlat/core"
	"lowlat/core/market"
	"lowlat/internal/exchange"
	"lowlat/router"
)

// Encode makes in the record of a request that came by no member's protocol.
func (in *Input) Encode(r *exchange.Request) {
	in.Kind, in.Port, in.Len = kinds[r.Action], r.Port, 0
	switch in.Kind {
	case Login:
		r.Member.Encode((*[exchange.MemberBytes]byte)(in.Data[:]))
		in.Len = exchange.MemberBytes
	case Steer:
		in.encodeNews(&r.Command, r.Scripted)
	case Kill:
		in.Len = uint16(len(append(append(in.Data[:0], r.Firm[:]...), bit(r.On))))
	case Scripted:
		in.encodeOrder(r)
	}
}

var kinds = [...]InputKind{
	exchange.Tick: Tick, exchange.Login: Login, exchange.Disconnect: Disconnect, exchange.News: Steer, exchange.Kill: Kill,
	exchange.EndDay: EndDay, exchange.StartDay: StartDay, exchange.Enter: Scripted, exchange.Cancel: Scripted, exchange.Replace: Scripted,
}

// Decode is the reverse of Encode. A Login's Member goes in the room that is given. A kind that is not known reads as a Tick.
func (in *Input) Decode(r *exchange.Request, member *exchange.Member) {
	*r = exchange.Request{Action: exchange.Action(max(0, slices.Index(kinds[:], in.Kind))), Port: in.Port, Time: in.Time}
	switch size := int(in.Len); {
	case in.Kind == Login:
		member.Decode((*[exchange.MemberBytes]byte)(in.Data[:]))
		r.Member = member
	case in.Kind == Steer && (size == steerFlagAt || size == steerFlagAt+1): // any other has no verb, and is refused
		r.Command, r.Scripted = decodeNews(in.Data[:]), size > steerFlagAt && in.Data[steerFlagAt] != 0
	case in.Kind == Kill:
		r.Firm, r.On = exchange.Firm(in.Data[:]), in.Data[len(r.Firm)] != 0
	case in.Kind == Scripted:
		in.decodeOrder(r)
	}
}

// scriptedOrder is the Data of a Scripted input, field by field and little-endian. Fields are only ever added at its end.
type scriptedOrder struct {
	ClOrdID      exchange.ClOrdID
	ListedOnly   bool
	Verb         core.Verb
	Side         market.Side
	TimeInForce  core.TimeInForce
	Reprice      core.Reprice
	Instructions core.Instructions
	Qty          market.Qty
	Symbol       market.Symbol
	Price        market.Price

	Offset, Discretion, Stop market.Price
	Expire                   core.Time
	MaxFloor, Range, MinQty  market.Qty
	Peg                      core.Peg
	SelfTrade                core.SelfTrade
	Group                    byte
	Firm                     core.Firm
	Strategy                 router.Strategy
	Options                  router.Options
	PostTo                   market.Venue
	To                       [5]market.Venue
}

func (in *Input) encodeOrder(r *exchange.Request) {
	c, t := &r.Command, &r.Command.Terms
	size, _ := binary.Encode(in.Data[:], binary.LittleEndian, &scriptedOrder{ // there is room
		r.ClOrdID, r.ListedOnly, c.Verb, c.Side, c.TimeInForce, c.Reprice, c.Instructions, c.Qty, c.Symbol, c.Price,
		t.Offset, t.Discretion, t.Stop, t.Expire, t.MaxFloor, t.Range, t.MinQty, t.Peg, t.SelfTrade, t.Group, t.Firm,
		t.Route.Strategy, t.Route.Options, t.Route.PostTo, t.Route.To,
	})
	in.Len = uint16(size)
}

func (in *Input) decodeOrder(r *exchange.Request) {
	var o scriptedOrder
	clear(in.Data[in.Len:])
	_, _ = binary.Decode(in.Data[:], binary.LittleEndian, &o) // any bytes will do, and there are enough
	*r = exchange.OperatorRequest(o.ClOrdID, &core.Command{
		Verb: o.Verb, Side: o.Side, TimeInForce: o.TimeInForce, Reprice: o.Reprice, Instructions: o.Instructions, Qty: o.Qty, Symbol: o.Symbol, Price: o.Price,
		Terms: core.Terms{
			Offset: o.Offset, Discretion: o.Discretion, Stop: o.Stop, Expire: o.Expire, MaxFloor: o.MaxFloor, Range: o.Range, MinQty: o.MinQty,
			Peg: o.Peg, SelfTrade: o.SelfTrade, Group: o.Group, Firm: o.Firm,
			Route: router.Request{Strategy: o.Strategy, Options: o.Options, PostTo: o.PostTo, To: o.To},
		},
	})
	r.Time, r.ListedOnly = in.Time, o.ListedOnly
}

// A Steer's Data is little-endian, and may be stored, so fields are only ever added at its end.
//
//	 0 Verb u8     1 Venue u8    2 On u8      3 Tier u8     4 Lot u32
//	 8 Symbol u64               16 Price i64
//	24 Bid price i64            32 Ask price i64           40 Bid size u32   44 Ask size u32
//	48 Low i64    56 High i64   64 Time i64  72 Remove i64 80 Add i64
//	88 ID u64     96 Qty u32   100 Leaves u32
//	104 Added u8  105 TookQuote u8  106 More u8  107 Auctions u8  108 Strategy u8  109 Table, 64 × u8
//	173 Scripted u8, which format version 1 lacks
const (
	steerTableAt = 109
	steerFlagAt  = steerTableAt + len(router.Table{})
)

func bit(on bool) byte {
	if on {
		return 1
	}
	return 0
}

func (in *Input) encodeNews(c *core.Command, scripted bool) {
	le, news, b := binary.LittleEndian, &c.Input, in.Data[:]
	in.Len, b[steerFlagAt] = uint16(steerFlagAt+1), bit(scripted)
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

func decodeNews(b []byte) core.Command {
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
