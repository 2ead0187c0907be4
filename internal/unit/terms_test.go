package unit

import (
	"math"
	"testing"

	"lowlat/wire/boe"
)

func TestRejectedFields(t *testing.T) {
	r := newRig(t, holding(1))
	for want, change := range map[string]func(*boe.Optional){
		"Y Symbol is missing":                func(f *boe.Optional) { f.Symbol = 0 },
		"Y symbol is empty or has":           func(f *boe.Optional) { f.Symbol = 'a' },
		`Y SymbolSfx "?" is not known`:       func(f *boe.Optional) { f.SymbolSfx[0] = '?' },
		"C Capacity is missing":              func(f *boe.Optional) { f.Capacity = 0 },
		`C Capacity "\x01" is not A, P or R`: func(f *boe.Optional) { f.Capacity = 1 },
		"A price is missing":                 func(f *boe.Optional) { f.Price = 0 },
		"A price is above":                   func(f *boe.Optional) { f.Price = math.MaxInt64 },
		"A a market order cannot":            func(f *boe.Optional) { f.OrdType = boe.Market },
		`A OrdType "z" is not supported`:     func(f *boe.Optional) { f.OrdType = 'z' },
		`A TimeInForce "2"`:                  func(f *boe.Optional) { f.TimeInForce = boe.AtTheOpen },
		"A ExtExecInst":                      func(f *boe.Optional) { f.ExtExecInst = boe.Retail },
		"A AttributedQuote":                  func(f *boe.Optional) { f.AttributedQuote = boe.AttributeMPID },
		"A RoutStrategy":                     func(f *boe.Optional) { f.RoutStrategy[0] = 'X' },
		"A RouteDeliveryMethod":              func(f *boe.Optional) { f.RouteDeliveryMethod[0] = 'X' },
		"A ExDestination":                    func(f *boe.Optional) { f.ExDestination = 'N' },
		"A CrossTradeFlag":                   func(f *boe.Optional) { f.CrossTradeFlag = '1' },
		"A MaxRemovePct is not supported":    func(f *boe.Optional) { f.MaxRemovePct = 1 },
		"A DiscretionAmount":                 func(f *boe.Optional) { f.DiscretionAmount = -1 },
		"A StopPx":                           func(f *boe.Optional) { f.StopPx = 1 },
		"A StepUpAmount":                     func(f *boe.Optional) { f.StepUpAmount = 1 },
		"A CmcSessions":                      func(f *boe.Optional) { f.CmcSessions[0] = 'A' },
		"A RiskReset":                        func(f *boe.Optional) { f.RiskReset[0] = 'X' },
		"A LocateReqd is Y":                  func(f *boe.Optional) { f.LocateReqd = boe.Yes },
		`A LocateReqd "?"`:                   func(f *boe.Optional) { f.LocateReqd = '?' },
		"A LocateBroker":                     func(f *boe.Optional) { f.LocateBroker[0] = '1' },
		"A Account":                          func(f *boe.Optional) { f.Account[0] = ',' },
		"A ClearingFirm":                     func(f *boe.Optional) { f.ClearingFirm[1] = 'A' },
		"A ClearingAccount":                  func(f *boe.Optional) { f.ClearingAccount[0] = 0xFF },
		"A EchoText":                         func(f *boe.Optional) { f.EchoText[0] = '\n' },

		`A TimeInForce "7" is not supported`:                          lasting('7'),
		`A DisplayIndicator "N" is not supported`:                     display('N'),
		`A DisplayIndicator "v" needs`:                                display('v'),
		`A DisplayIndicator "v" needs ExecInst R, Q or d`:             all(display('v'), execInst('M')),
		`A RoutingInst "K" is not supported`:                          routing("K"),
		`A RoutingInst "R\x00X" is not supported`:                     routing("R\x00X"),
		`A RoutingInst "RX" is not supported`:                         routing("RX"),
		`A RoutingInst "RL" needs RoutStrategy DIRC`:                  routing("RL"),
		`A RoutingInst "A" needs an ExDestination`:                    routing("A"),
		`A RoutStrategy "DIRC" needs an ExDestination`:                strategy("DIRC"),
		`A RoutStrategy "SLIM+" is not supported`:                     strategy("SLIM+"),
		`A RoutStrategy "roux" is not supported`:                      strategy("roux"),
		`A ExDestination "T" is not supported`:                        all(strategy("DIRC"), destination('T')),
		`A ExecInst "e" is not supported`:                             execInst('e'),
		`A ExecInst "r" is not supported`:                             execInst('r'),
		`A ExecInst "o" needs RoutStrategy ROOC`:                      execInst('o'),
		`A ExecInst "M" is a peg`:                                     all(execInst('M'), ordType('1'), priced(0)),
		`A OrdType "P" needs ExecInst P, R, Q, U, M, m, L or d`:       ordType('P'),
		`A OrdType "3" needs a StopPx`:                                all(ordType('3'), priced(0)),
		`A OrdType "4" needs a StopPx`:                                ordType('4'),
		`A PreventMatch "XF" needs an action: N, O, B, S, D or d`:     preventing("XF"),
		`A PreventMatch "NX" needs a supported level: F or M`:         preventing("NX"),
		`A PreventMatch "NF-" needs a letter or digit as its group`:   preventing("NF-"),
		"A DiscretionAmount is not 0 to 9,999":                        discretion(10_000),
		"A DiscretionAmount cannot go with IOC":                       all(discretion(1), lasting('3')),
		"A a displayed peg's passive offset needs TimeInForce 0 or R": all(execInst('R'), display('v'), offset(cent), lasting('5')),
		"A an offset needs":                                           offset(cent),
		"A a display range needs a Max Floor":                         func(f *boe.Optional) { f.DisplayRange = 100 },
		"A an expiry time needs GTD":                                  func(f *boe.Optional) { f.ExpireTime = math.MaxInt64 },
		"A GTD and PTD need":                                          lasting('6'),
		"A Post Only cannot go with IOC":                              all(routing("P"), lasting('3')),
		"A Non-Displayed Swap cannot go with a displayed":             routing("N"),
	} {
		r.send(0, limit("a", boe.SellShort, 100, ten, change)).want("0 rejected a " + want)
	}
	r.send(0, limit("a", boe.Buy, 100, ten, func(f *boe.Optional) { f.LocateReqd = boe.Yes })).want("0 #1 ack")
}

// An order with only the commonest fields skips most checks, but not these.
func TestPlainFieldsThatNeedOthers(t *testing.T) {
	r := newRig(t, holding(1))
	for want, change := range map[string]change{
		`OrdType "3"`: ordType('3'), `OrdType "4"`: ordType('4'), `OrdType "P"`: ordType('P'),
		`RoutingInst "A"`: routing("A"), `RoutingInst "RD"`: routing("RD"), `DisplayIndicator "v"`: display('v'),
	} {
		m := limit("a", boe.Buy, 100, ten, change)
		m.Bitfields = boe.MustSelect(boe.TypeNewOrder, boe.FieldPrice, boe.FieldSymbol, boe.FieldCapacity,
			boe.FieldOrdType, boe.FieldRoutingInst, boe.FieldDisplayIndicator)
		r.send(0, m).want("0 rejected a A " + want + " needs")
	}
}

func TestRejectedOrders(t *testing.T) {
	r := newRig(t, holding(1))
	for _, id := range []string{"", "a b", "a,", "a;", "a|", "a@", `a"`, "a\x00b", "a\x7f"} {
		r.send(0, limit(id, boe.Buy, 100, ten)).want("0 rejected " + id + " A ClOrdID")
	}
	r.send(0, limit("a", '3', 100, ten)).want(`0 rejected a A Side "3"`)
	r.send(0, limit("a", boe.Buy, 0, ten)).want("0 rejected a A size is zero")
	r.send(0, limit("a", boe.Buy, math.MaxUint32, ten)).want("0 rejected a M")
	currency := limit("a", boe.Buy, 100, ten)
	currency.Bitfields = boe.RawBitfields(0x04, 0x45)
	r.send(0, currency).want("0 rejected a A Currency (byte 2, bit 0x04) is not allowed")
	r.send(0, limit("!2345678901234567~90", boe.Buy, 100, ten)).want("0 #1 ack")
	r.send(0, limit("b", boe.Buy, 100, ten)).want("0 rejected b o")
}
