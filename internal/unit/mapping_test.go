package unit

import (
	"slices"
	"strings"
	"testing"

	"lowlat/core"
	"lowlat/core/market"
	"lowlat/internal/exchange"
	"lowlat/internal/exchange/engine"
	"lowlat/router"
	"lowlat/wire/boe"
)

// commandFor gives what the exchange asks of the core for a buy, less the fields that every order has.
func commandFor(r *rig, change change) core.Command {
	r.Helper()
	r.send(0, limit("a", boe.Buy, 1000, ten, change))
	c := r.unit.request.Command
	if c.ID == 0 {
		r.Fatal("the core was not asked: ", r.summary(0))
	}
	children := slices.Clone(r.away)
	r.send(0, cancel("a"))
	for i := range children {
		r.giveBack(&children[i])
	}
	c.Verb, c.ID, c.Symbol, c.Side, c.Qty, c.Price = 0, 0, 0, 0, 0, 0
	return c
}

func TestEveryValueReachesTheCore(t *testing.T) {
	type command = core.Command
	asking := func(set core.Instructions, terms core.Terms) command { return command{Instructions: set, Terms: terms} }
	pegged := func(set core.Instructions, peg core.Peg) command { return asking(set, core.Terms{Peg: peg}) }
	routed := func(route router.Request) command { return asking(0, core.Terms{Route: route}) }
	const hour = 3600e9
	directed, toARCA := all(strategy("DIRC"), destination('P')), [5]market.Venue{market.ARCA}
	r := newRig(t, holding(1))
	for i, test := range []struct {
		change change
		want   command
	}{
		{all(), command{}},
		{all(routing("R"), strategy("ROUT"), delivery("RTI"), display('V'), ordType('2'), lasting('0')), command{}},

		{routing("B"), command{Instructions: core.BookOnly}},
		{routing("P"), command{Instructions: core.PostOnly}},
		{routing("S"), command{Instructions: core.SuperAggressive}},
		{routing("X"), command{Instructions: core.Aggressive}},
		{all(routing("N"), display('I')), command{Instructions: core.NDS | core.Hidden}},

		{display('S'), command{Reprice: core.Slide}},
		{display('L'), command{Reprice: core.SlideLockOnly}},
		{display('M'), command{Reprice: core.SlideMulti}},
		{display('P'), command{Reprice: core.Adjust}},
		{display('m'), command{Reprice: core.AdjustMulti}},
		{display('R'), command{Reprice: core.CancelBack}},
		{display('r'), command{Reprice: core.CancelBack, Instructions: core.Hidden}},

		{lasting('1'), command{TimeInForce: core.Day}},
		{lasting('3'), command{TimeInForce: core.IOC}},
		{lasting('4'), command{TimeInForce: core.FOK}},
		{lasting('5'), command{TimeInForce: core.GTX}},
		{lasting('E'), command{TimeInForce: core.PRE}},
		{lasting('R'), command{TimeInForce: core.RHO}},
		{lasting('X'), command{TimeInForce: core.PTX}},
		{until(hour), command{TimeInForce: core.GTD, Terms: core.Terms{Expire: hour}}},
		{all(until(hour), lasting('T')), command{TimeInForce: core.PTD, Terms: core.Terms{Expire: hour}}},

		{all(ordType('1'), priced(0)), command{Instructions: core.Market}},
		{all(ordType('3'), priced(0), stopPx(ten)), asking(core.Market, core.Terms{Stop: ten})},
		{all(ordType('4'), stopPx(ten)), asking(0, core.Terms{Stop: ten})},

		{execInst('f'), command{Instructions: core.ISO}},
		{all(ordType('P'), execInst('M'), priced(0)), pegged(core.Hidden|core.Market, core.PegMid)},
		{all(ordType('P'), execInst('m')), pegged(core.Hidden, core.PegMidNoLock)},
		{execInst('L'), pegged(core.Hidden, core.PegMidAlt)},
		{execInst('P'), pegged(core.Hidden, core.PegMarket)},
		{execInst('U'), pegged(core.Hidden, core.PegSupplemental)},
		{execInst('R'), pegged(core.Hidden, core.PegPrimary)},
		{all(execInst('R'), display('v'), offset(-cent)), asking(0, core.Terms{Peg: core.PegPrimary, Offset: -cent})},
		{execInst('Q'), pegged(0, core.PegMaker)},
		{execInst('d'), pegged(0, core.PegMDO)},
		{all(execInst('d'), display('I')), pegged(core.Hidden, core.PegMDO)},

		{discretion(9999), asking(0, core.Terms{Discretion: 9999 * cent})},
		{minQty(7), asking(0, core.Terms{MinQty: 7})},
		{func(f *boe.Optional) { f.MaxFloor, f.DisplayRange = 300, 100 }, asking(0, core.Terms{MaxFloor: 300, Range: 100})},

		{all(strategy("ROUX"), delivery("RTF")), routed(router.Request{Strategy: router.ROUX, Options: router.RTF})},
		{all(routing("A"), destination('Q')), routed(router.Request{PostTo: market.NASDAQ})},
		{directed, routed(router.Request{Strategy: router.DIRC, Options: router.DRT, To: toARCA})},
		{all(directed, routing("RD")), routed(router.Request{Strategy: router.DIRC, Options: router.DRT, To: toARCA})},
		{all(directed, routing("RL")), routed(router.Request{Strategy: router.DIRC, To: toARCA})},
		{all(strategy("ROOC"), execInst('o')), routed(router.Request{Strategy: router.ROOC, Options: router.Open})},
		{all(strategy("ROOC"), execInst('c')), routed(router.Request{Strategy: router.ROOC, Options: router.Close})},
		{all(strategy("ROOC"), execInst('a')), routed(router.Request{Strategy: router.ROOC, Options: router.Open | router.Reopen | router.Close})},
	} {
		if got := commandFor(r, test.change); got != test.want {
			t.Errorf("case %d\ngot  %+v\nwant %+v", i, got, test.want)
		}
	}
}

func TestEveryStrategyAndDestination(t *testing.T) {
	r := newRig(t, holding(1))
	for name := range strings.FieldsSeq("ROUX ROUZ ROUC ALLB INET RDOT RDOX SWPA ROOC RMPT RMPL ROUD ROUE ROUQ SWPB") {
		if got := commandFor(r, strategy(name)).Terms.Route.Strategy; got.String() != name {
			t.Errorf("%s gives %v", name, got)
		}
	}
	for pair := range strings.FieldsSeq("A=AMEX B=BX C=NSX F=TXSE G=24X H=PEARL I=IEX J=EDGA K=EDGX L=LTSE M=CHX N=NYSE P=ARCA Q=NASDAQ U=MEMX X=PSX Y=BYX Z=BZX") {
		if got := commandFor(r, all(strategy("DIRC"), destination(pair[0]))).Terms.Route.To[0]; got.String() != pair[2:] {
			t.Errorf("%s gives %v", pair, got)
		}
	}
}

func TestEveryReasonHasItsCode(t *testing.T) {
	want := map[core.Reason]boe.Reason{
		core.BadSymbol: 'Y', core.SymbolsFull: 'Y', core.QtyTooLarge: 'M', core.DuplicateID: 'D', core.UnknownOrder: 'O',
		core.OrdersFull: 'o', core.SpecialOrdersFull: 'o', core.RefusedInHalt: 'H', core.NotCancellable: 'J',

		core.UserAsked: 'U', core.Revoked: 'A', core.NoLiquidity: 'N', core.NotFillable: 'N', core.MinimumNotMet: 'N',
		core.Collared: 'N', core.WouldTradeThrough: 'T', core.WouldJumpQueue: 'N', core.ReplacedToNothing: 'U',
		core.WouldRemove: 'W', core.WouldRemoveToMove: 'w', core.SelfTraded: 'V', core.Expired: 'X', core.NoPriceToShow: 'L',
		core.AwayQuote: 'L', core.OwnQuote: 'L', core.PriceBand: 'u', core.ShortSaleTest: 'S', core.Halted: 'H',

		core.RetiredROUD: 'R', core.RetiredROUE: 'R', core.RetiredROUQ: 'R', core.RetiredSWPB: 'R', core.DRTNotInForce: 'R',
		core.StrategyElsewhere: 'R', core.BadVenue: 'R', core.AlreadyPending: 'P', core.TooLate: 'J', core.TooSmallToSweep: 'N',
	}
	for reason := core.Reason(1); reason.String() != core.Reason(255).String(); reason++ {
		code, listed := want[reason]
		if cancels := core.UserAsked <= reason && reason < core.Pegged; !listed && !cancels {
			code = 'A' // a reject's text says the rest; a cancel has no text, and so must be listed
		}
		if got := boe.Reason(exchange.CodeOf(reason)); got != code || len(reason.String()) > len(boe.Text{}) {
			t.Errorf("%q has code %q, want %q, and must fit a reject", reason, got, code)
		}
		delete(want, reason)
	}
	if len(want) != 0 {
		t.Errorf("never reached %v", want)
	}
}

func TestRareFieldsAreEchoed(t *testing.T) {
	r := newRig(t, holding(1))
	for _, change := range []change{
		all(execInst('R'), offset(-cent), minQty(200), preventing("NM7"), until(1e12)),
		all(ordType('4'), stopPx(ten), maxFloor(100), discretion(3)),
		all(routing("RL"), strategy("DIRC"), delivery("RTI"), destination('Q')),
	} {
		acked := r.send(0, limit("a", boe.Buy, 300, ten, change)).message(0).(*boe.OrderAcknowledgment).Optional
		for _, got := range []boe.Optional{acked, r.send(0, cancel("a")).fields(0)} {
			want := got
			if change(&want); got != want {
				t.Errorf("got  %+v\nwant %+v", got, want)
			}
		}
	}
}

func TestSteerEncoding(t *testing.T) {
	want := core.Command{Verb: core.Quote, Symbol: symbol, Price: -2, Input: core.Input{
		Venue: 3, On: true, Tier: 4, Lot: 1<<31 + 5, Bid: market.Quote{Price: 6 << 40, Qty: 7}, Ask: market.Quote{Price: 8, Qty: 9},
		Low: 10, High: 11, Time: 12 << 50, Remove: 13, Add: -14,
		Leaves: 15, Added: true, More: true, Auctions: 16, Strategy: 17, Table: router.Table{18, 19, market.MaxVenue: 20},
	}, ID: 21 << 40, Qty: 22}
	var in engine.Input
	in.Encode(&exchange.Request{Action: exchange.News, Command: want})
	var got exchange.Request
	in.Decode(&got, nil)
	if got.Command != want || string(in.Data[:16]) != "\x06\x03\x01\x04\x05\x00\x00\x80ZVZZT\x00\x00\x00" {
		t.Errorf("got %+v from %x", got, in.Data[:in.Len])
	}
}

func TestSteerRefusals(t *testing.T) {
	r := newRig(t, holding(1))
	r.send(0, limit("a", boe.Buy, 100, ten))
	for verb, want := range map[core.Verb]core.Reason{0: core.BadVerb, core.Revoke: core.BadVerb, 200: core.BadVerb, core.Quote: core.BadVenue, core.List: 0} {
		if r.steer(core.Command{Verb: verb}).want(); r.refused != want {
			t.Errorf("verb %d: got %q, want %q", verb, r.refused, want)
		}
	}
	if r.apply(engine.Steer, 0, []byte{byte(core.Halt)}); r.refused != core.BadVerb {
		t.Errorf("a short Steer: got %q", r.refused)
	}
}
