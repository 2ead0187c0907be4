package fixcodec_test

import (
	"slices"
	"strings"
	"testing"

	"lowlat/core/market"
	"lowlat/internal/exchange"
	"lowlat/internal/orderentry/fix"
	"lowlat/internal/orderentry/fixcodec"
	"lowlat/wire/boe"
)

func TestEveryFieldOfAnOrderIsCarried(t *testing.T) {
	r := newRig(t)
	r.send("35=D|" + stamp + "|11=id|54=5|38=700|55=BRK|65=A|40=4|44=10.5|99=.25|47=R|59=6" +
		"|126=20260105-15:00:01.500|18=1 M|110=200|111=300|8020=100|211=-0.02|9622=0.10|9303=RL|9350=RTF|9400=DIRC|100=N|9416=R" +
		"|9479=I|7928=NF1|9732=Y|114=N|5700=LEND|1=acct|439=MPID|440=ca|7692=SF|7699=65535|58=hi|9355=1|25020=AD|25025=0.001|9618=5")
	got := r.unit.FIX.Order()
	want := boe.Optional{
		Symbol: market.MustSymbol("BRK"), OrdType: '4', Price: 105000, StopPx: 2500, Capacity: 'R', TimeInForce: '6',
		ExpireTime: 1767625201_500000000, ExecInst: 'M', MinQty: 200, MaxFloor: 300, DisplayRange: 100, PegDifference: -200,
		DiscretionAmount: 10, ExDestination: 'N', ExtExecInst: 'R', DisplayIndicator: 'I', AttributedQuote: 'Y', LocateReqd: 'N',
		RiskGroupID: 65535, CrossTradeFlag: '1', StepUpAmount: 10, MaxRemovePct: 5,
	}
	for s, field := range map[string][]byte{
		"A": want.SymbolSfx[:], "RL": want.RoutingInst[:], "RTF": want.RouteDeliveryMethod[:], "DIRC": want.RoutStrategy[:],
		"NF1": want.PreventMatch[:], "LEND": want.LocateBroker[:], "acct": want.Account[:], "MPID": want.ClearingFirm[:],
		"ca": want.ClearingAccount[:], "SF": want.RiskReset[:], "hi": want.EchoText[:], "AD": want.CmcSessions[:],
	} {
		copy(field, s)
	}
	for _, field := range boe.FieldsOf(boe.TypeNewOrder) {
		want.Present |= 1 << field
	}
	if got.Optional != want || got.ClOrdID.String() != "id" || got.Side != boe.SellShort || got.OrderQty != 700 {
		t.Errorf("got\n%+v\nwant\n%+v", got, want)
	}
}

// orderWith gives a good order, in which each change replaces a field, or removes it if it is a bare tag.
func orderWith(changes string) string {
	fields := "|" + buy + "11=a|38=100|44=10|"
	for change := range strings.SplitSeq(changes, "|") {
		tag, _, _ := strings.Cut(change, "=")
		before, rest, _ := strings.Cut(fields, "|"+tag+"=")
		_, after, _ := strings.Cut(rest, "|")
		if fields = strings.TrimSuffix(before, "|") + "|" + after; tag != change {
			fields += change + "|"
		}
	}
	return strings.Trim(fields, "|")
}

func TestWhatAnOrderMayAndMayNotSay(t *testing.T) {
	r := newRig(t)
	r.quote(990, 1010)
	for changes, want := range map[string]string{
		"21=1|167=CS|207=XNYS|15=USD|20001=x|18=1": "150=0|!18",
		"60=20260105-15:00:00.123456":              "150=0",
		"38=0100.00|44=10.010000000":               "150=0|38=100|44=10.01",
		"40=3|99=12|44=junk":                       "150=0|99=12.00|!44",
		"1=my-fund_1.a":                            "150=0|1=my-fund_1.a",
		"1=my fund":                                "150=8",
		"9622=0.05":                                "150=0|9622=0.05",
		"115=MPID|116=sub":                         "150=0|439=MPID|440=sub",
		"59=6|126=20260105-16:00:00":               "150=0|126=20260105-16:00:00.000",

		"11": "371=11|373=1", "55": "371=55|373=1", "54": "371=54|373=1", "38": "371=38|373=1",
		"40": "371=40|373=1", "47": "371=47|373=1", "60": "371=60|373=1",
		"44=": "371=44|373=4", "20001=": "371=20001|373=4",
		"38=ten": "371=38|373=6", "44=1e1": "371=44|373=6", "44=+1": "371=44|373=6", "44=.": "371=44|373=6", "44=1.2.3": "371=44|373=6",
		"54=12": "371=54|373=6", "60=noon": "371=60|373=6", "11=a\x00b": "371=11|373=6", "58=é": "371=58|373=6",
		"38=-1": "371=38|373=5", "38=1.5": "371=38|373=5", "38=4294967396": "371=38|373=5", "7699=65536": "371=7699|373=5",
		"54=Z": "371=54|373=5", "40=Z": "371=40|373=5", "59=Z": "371=59|373=5", "114=y": "371=114|373=5",
		"9622=100": "371=9622|373=5", "9622=0.001": "371=9622|373=5", "126=99990101-00:00:00": "371=126|373=5",
		"44=99999999999999999999": "371=44|373=5", "11=123456789012345678901": "371=11|373=5", "9400=ROUTING": "371=9400|373=5",

		"44=10.00001":    "150=8|103=0|58=A: tag 44 is finer than $0.0001",
		"44=10.001":      "150=8|44=10.001",
		"44=-1":          "150=8",
		"44":             "150=8",
		"38=0":           "150=8|38=0",
		"54=3":           "150=8|54=3",
		"59=2":           "150=8",
		"18=M P":         "150=8",
		"55=ABCDEFGHI":   "150=8|103=1|55=ABCDEFGHI",
		"115=AA|439=BB":  "150=8|58=A: tags 115 and 439 differ",
		"43=Y":           "150=8|103=0",
		"43=Y|38=nought": "371=38|373=6",
	} {
		t.Run(changes, func(t *testing.T) {
			r.TB = t
			r.send(orderWith(changes)).want(want)
			r.send("35=F|11=x|41=a")
			r.wantNothingHeld()
		})
	}
}

func TestOtherRequests(t *testing.T) {
	r := newRig(t)
	r.send(buy + "11=a|38=100|44=10|38=900").want("35=3|371=38")
	r.send("35=F|11=x").want("371=41|373=1")
	r.send("35=F|41=a").want("371=11|373=1")
	r.send(amend + "11=b|37=1").want("371=41|373=1")
	r.send("35=F|11=x|37=?").want("35=9|102=1")
	r.send(sell+"11=s|38=100|44=10", orderWith("40=1|44=5")).want("150=0", "150=0|!44", "150=2", "150=2|31=10.00")
	r.parser.Lenient = true
	r.send(orderWith("47")).want("150=0|47=A")
}

func TestPossResend(t *testing.T) {
	r := newRig(t)
	r.send(orderWith("97=Y")).want()
	r.send(orderWith("97=N")).want("150=0")
	r.send(amend + "97=Y|11=b|41=a|44=9").want("150=5")
	r.send(amend + "97=Y|11=b|41=a|44=9").want()
	r.send(amend + "43=Y|11=c|41=b|44=8").want("35=9|434=2|39=0")
	r.send("35=F|97=Y|11=x|41=b").want("150=4|11=x")
	r.quote(990, 1000).send(orderWith("11=r"), "35=F|11=y|41=r", "35=F|97=Y|11=y|41=r", amend+"11=s|41=r|97=Y|44=9").want("150=0", "35=9|11=s|102=3")
}

func TestTheDictionaryHasEveryTagThatIsActedOn(t *testing.T) {
	d, err := dictionary()
	if err != nil {
		t.Fatal(err)
	}
	alwaysRefused := []fix.Tag{fix.CrossTradeFlag, fix.CmcSessions, fix.StepUpAmount, fix.MaxRemovePct}
	for msgType, tags := range fixcodec.TagsRead() {
		for _, tag := range tags {
			if _, has := d.Messages[msgType].Tags[int(tag)]; !has && !slices.Contains(alwaysRefused, tag) {
				t.Errorf("message %s lacks tag %d", msgType, tag)
			}
		}
	}
}

func TestACancelOrReplaceThatContradictsItsOrder(t *testing.T) {
	for claim, contradicts := range map[string]bool{
		"55=BRK|65=A|54=2": false, "55=BRK.A": false, "54=5": false,
		"55=AAPL": true, "55=BRK|65=B": true, "54=1": true, "54=sell": true, "55=BRKBRKBRK": true,
	} {
		for _, strict := range []bool{false, true} {
			r := newRigWith(t, exchange.FIXSettings{Strict: strict})
			r.send("35=D|55=BRK|65=A|54=2|40=2|47=P|11=a|38=100|44=10|" + stamp)
			if r.send("35=F|11=x|41=a|" + claim); strict && contradicts {
				r.want("35=9|11=x|41=a|39=0|102=2")
				r.send(amend + "11=b|41=a|44=11|9619=Y|" + strings.Replace(claim, "sell", "1", 1)).want("35=9|434=2|39=0")
			} else {
				r.want("150=4")
			}
			if logged := len(r.warnings) != 0; logged != contradicts {
				t.Errorf("%s: the log has %q", claim, r.warnings)
			}
		}
	}
}

// The longest values must fit a record, and a slot of the outbox.
func TestTheLongestOrderAndItsReports(t *testing.T) {
	long := func(n int) string { return strings.Repeat("X", n) }
	r := newRigWith(t, exchange.FIXSettings{AccessFee: true})
	terms := "35=D|" + stamp + "|55=ABCDEF|65=A|40=2|47=A|38=999999|44=99999.99|1=" + long(16) + "|58=" + long(64) + "|439=MPID|440=ACCT" +
		"|59=6|126=20260105-16:00:00|111=999900|9622=99.99|7699=65535|5700=LEND|9400=ROUT|9350=RTI|7692=SFC|110=100|8020=100"
	r.send(terms+"|54=1|11="+long(20), terms+"|54=2|11=Y"+long(19)).want("150=0", "150=0", "150=1", "150=1", "150=2", "150=2")
	r.send(strings.Replace(terms, "ABCDEF", long(3000), 1) + "|54=1|11=a").want("150=8|103=1|55=" + long(64))
	r.send("35=F|11=x|41=a|55=" + long(1000) + "|65=" + long(1000)).want("35=9|102=1")
}

// FuzzRequest wants an answer that fits the dictionary, whatever is asked.
func FuzzRequest(f *testing.F) {
	for _, seed := range []string{
		orderWith("18=M|40=P|110=100|9622=0.1|126=20260105-16:00:00|59=6|58=x|115=A|65=A"), sell + "11=s|38=50|44=9|7928=DF",
		amend + "11=b|41=open|38=50|44=9|9619=Y|54=1|40=2", "35=F|11=x|41=open|97=Y", "35=F|11=x|37=1", "35=F|7700=AB|7695=p|7698=1|7699=1|" + stamp,
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, fields string) {
		if r := newRig(t); r.parse(fields) {
			r.send(buy + "11=open|38=100|44=10").send(fields)
		}
	})
}
