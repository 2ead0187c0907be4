package fixcodec_test

import (
	"bytes"
	"errors"
	"strconv"
	"strings"
	"testing"
	"time"

	"lowlat/core"
	"lowlat/internal/exchange"
	"lowlat/internal/exchange/engine"
	"lowlat/internal/unit"
)

func TestTheLifeOfAnOrder(t *testing.T) {
	r := newRig(t)
	r.send(sell+"11=s1|38=100|44=10", sell+"11=s2|38=200|44=10.01")
	r.send(buy+"11=a|38=500|44=10.01|1=ACC:1|58=a note").want(
		"35=8|20=0|150=0|39=0|11=a|55=ZVZZT|54=1|38=500|44=10.01|59=0|151=500|14=0|6=0|1=ACC:1|58=a note|9730=A|9690=10.01|9691=10.01|60=20260105-15:00:00.123|!41|!31",
		"11=s1|150=2|39=2|31=10.00|32=100|151=0|14=100|6=10.00|9730=A|47=P",
		"11=a|150=1|39=1|151=400|14=100|6=10.00|9730=R|382=1|375=EDGX",
		"11=s2|150=2",
		"11=a|150=1|31=10.01|32=200|151=200|14=300|6=10.006667",
	)
	id, execID := valueOf(r.got[0], 37), valueOf(r.got[2], 17)
	if n, _ := strconv.ParseUint(id, 36, 64); n != 1<<52+3 || len(id) != 12 {
		t.Errorf("the third OrderID is %s", id)
	}
	if n, _ := strconv.ParseUint(execID, 36, 64); n != 1<<33+1 || len(execID) != 9 || valueOf(r.got[2], 9882) == "" || valueOf(r.got[2], 9621) != "" {
		t.Errorf("the first trade is %s", r.got[2])
	}
	r.send(amend + "11=b|41=a|38=400|44=9.99").want("150=5|39=1|11=b|41=a|38=400|151=100|14=300|44=9.99|37=" + id)
	r.send(amend + "11=c|41=b|44=9.98").want("150=5|38=400|44=9.98")
	r.send(amend + "11=d|41=c|38=450").want("150=5|151=150|44=9.98")
	r.send(amend + "11=e|41=d|44=9.985").want("35=9|434=2|102=2|11=e|41=d|39=1|1=ACC:1|37=" + id)
	r.send("35=F|11=x|37=" + id).want("150=4|39=4|11=x|41=d|151=0|14=300|6=10.006667|58=U: cancelled on request|37=" + id)
	r.send("35=F|11=y|37=" + id).want("35=9|434=1|102=1|11=y|41=NONE|37=NONE|39=8")
	r.send("35=F|11=z|41=d").want("35=9|434=1|102=1|11=z|41=d|37=NONE|39=8")
	r.wantNothingHeld()
}

func TestTheStatusAfterAReplace(t *testing.T) {
	r := newRig(t)
	r.send(buy+"11=a|38=300|44=10", amend+"11=b|41=a|38=200|44=10").want("150=0", "150=5|39=5|151=200")
	r.send(sell + "11=s|38=150|44=10")
	r.send(amend + "11=c|41=b|38=150").want("150=5|39=2|151=0|14=150")
	r.send(buy + "11=a|38=300|44=10")
	r.send(amend+"11=b|41=a|44=10.001|9619=Y").want("35=9|434=2|39=0", "150=4|11=a|!41")
	r.wantNothingHeld()
}

func TestUnsolicitedCancelsAndRestatements(t *testing.T) {
	r := newRig(t)
	r.send(buy+"11=i|38=100|44=10|59=3").want("150=0|59=3|!9690", "150=4|11=i|!41|58=N: nothing more to trade with")
	r.send(buy + "11=a|38=500|44=10|111=100|7928=DF")
	r.send(sell+"11=s|38=100|44=10").want("150=0", "11=a|150=1", "11=s|150=2", "11=a|150=D|378=6|39=1|151=400|14=100|111=100")
	if len(valueOf(r.got[3], 198)) != 12 {
		t.Errorf("no new ID in %s", r.got[3])
	}
	r.send(sell+"11=w|38=50|44=10|7928=DF").want("150=0", "11=a|150=D|378=5|38=450|151=350", "11=w|150=4|58=V: match prevented|198="+valueOf(r.all[2], 37))

	r = newRig(t)
	r.quote(990, 1010).send(buy + "11=p|38=100|44=11|18=R|211=-0.01|9303=B").want("150=0|18=R|211=-0.01|9690=9.89")
	r.quote(991, 1010).want("150=D|378=3|9690=9.90|39=0")
}

func TestRejectedOrders(t *testing.T) {
	r := newRig(t)
	r.send(buy + "11=a|38=100|44=10")
	r.send(buy + "11=a|38=200|44=10").want("150=8|39=8|103=6|37=NONE|38=200|151=0|14=0|6=0")
	r.send(buy + "11=b|38=1000000|44=10").want("150=8|103=3")
	r.send("35=F|11=x|41=a").want("150=4|38=100")
	if text := valueOf(r.all[1], 58); text[:3] != "D: " {
		t.Errorf("the text is %q", text)
	}
	ids := map[string]bool{}
	for _, m := range r.all {
		ids[valueOf(m, 17)] = true
	}
	if len(ids) != len(r.all) {
		t.Errorf("an ExecID repeats among %q", r.all)
	}
}

func TestAFinishedOrderIsForgotten(t *testing.T) {
	r := newRig(t)
	r.send(buy+"11=a|38=100|44=10", amend+"11=b|41=a|38=100|44=9", "35=F|11=x|41=a", "35=F|11=y|41=b", "35=F|11=z|41=b").
		want("150=0", "150=5", "35=9|11=x|41=a|102=1|39=8", "150=4|11=y|41=b", "35=9|11=z|102=1|39=8")
	r.wantNothingHeld()
}

func TestRequestsThatWaitForARoutedOrder(t *testing.T) {
	r := newRig(t)
	r.quote(990, 1000).send(buy + "11=a|38=100|44=10").want("150=0|9730=X")
	r.send(amend+"11=b|41=a|44=9.95", "35=F|11=x|41=a", "35=F|11=y|41=a").want("35=9|11=y|102=3|39=0")
	r.answerChild(core.AwayReturn).want("150=5|11=b|41=a", "150=4|11=x|41=b")
	r.quote(990, 1000).send(buy + "11=c|38=100|44=10")
	r.send(amend+"11=d|41=c|44=9.95", "35=F|11=z|41=c").want()
	r.answerChild(core.AwayFill).want("150=2|9730=X|375=NYSE", "35=9|434=2|11=d|102=0|39=2", "35=9|434=1|11=z|102=0|39=2")
	r.wantNothingHeld()
}

func TestPurge(t *testing.T) {
	const purge = "35=F|" + stamp + "|"
	r := newRig(t)
	r.send(buy+"11=a|38=100|44=10|7699=7", buy+"11=b|38=100|44=10|7699=8", buy+"11=c|38=100|44=10|7699=9")
	r.send(purge+"7700=AB|7695=p1|7698=2|7699=7|7699=9").want("150=4|11=a|!41", "150=4|11=c", "35=8|20=3|150=M|7695=p1|7696=2")
	r.send(purge + "7700=Z|7695=p2").want("35=9|39=8|434=1|102=2|7695=p2")
	r.send(purge + "7700=A|7698=2|7699=8").want("35=3|371=7698|373=5")
	r.send(purge + "7700=FS|115=TEST|7695=p3").want("150=M|7696=1")
	r.send("35=F|11=x|41=b").want("35=9|39=8|102=1")
	r.wantNothingHeld()
}

func TestASnapshotKeepsWhatReportsNeed(t *testing.T) {
	r := newRig(t)
	r.send(buy+"11=a|38=500|44=10", sell+"11=s|38=100|44=10", amend+"11=b|41=a|38=500|44=10.02")
	r.quote(990, 1005).send(buy+"11=r|38=100|44=10.05", "35=F|11=waits|41=r")
	var stored bytes.Buffer
	restored := newRig(t)
	restored.unit, _ = unit.New(*r.unit.Exchange.Config(), restored)
	if err := errors.Join(r.unit.Snapshot(&stored), restored.unit.Restore(&stored)); err != nil {
		t.Fatal(err)
	}
	restored.next, restored.child = r.next, r.child
	restored.send(sell+"11=t|38=100|44=10").want("150=0|34=7", "11=b|14=200|6=10.01", "11=t")
	restored.send("35=F|11=x|37=" + valueOf(r.all[0], 37)).want("150=4|11=x|41=b|14=200")
	restored.answerChild(core.AwayReturn).want("150=4|11=waits|41=r")
}

func TestAnOrderIsFoundByItsOrderIDHoweverOld(t *testing.T) {
	r := newRig(t)
	r.send(buy+"11=old|38=1|44=1", buy+"11=gone|38=1|44=1", buy+"11=older|38=1|44=1", "35=F|11=x|41=gone")
	ids := []string{valueOf(r.got[0], 37), valueOf(r.got[1], 37), valueOf(r.got[2], 37)}
	for range 200 {
		r.send(buy + "11=i|38=1|44=1|59=3")
	}
	r.send("35=F|11=x|37="+ids[1], "35=F|11=y|37="+strings.ToLower(ids[2]), "35=F|11=z|37="+ids[0], "35=F|11=w|37=ZZZZZZZZZZZZ").
		want("35=9|102=1", "150=4|41=older", "150=4|41=old", "35=9|102=1")
}

func TestADropCopyHasEachOrdersTotals(t *testing.T) {
	r := newRig(t)
	r.send(buy+"11=a|38=400|44=11", sell+"11=s|38=100|44=10", amend+"11=b|41=a|44=10.96")
	r.logIn(1, exchange.Profile{DropCopy: true})
	r.send(sell+"11=t|38=300|44=10").want("150=0", "11=b", "34=1|150=2|11=b|14=400|6=10.97|!198|37="+valueOf(r.all[0], 37), "11=t", "34=2|11=t|14=300")
}

func TestPendingReports(t *testing.T) {
	r := newRigWith(t, exchange.FIXSettings{PendingReports: true})
	r.quote(990, 1000).send(buy + "11=a|38=100|44=10").want("150=0|39=0")
	r.send(amend + "11=b|41=a|44=9.95").want("150=E|39=E|11=b|41=a|44=10.00|151=100")
	r.send("35=F|11=x|41=a", "35=F|11=y|41=a").want("150=6|39=6|11=x|41=a", "35=9|11=y|102=3|39=6")
	r.answerChild(core.AwayReturn).want("150=5|11=b|41=a|39=6", "150=4|39=4|11=x|41=b")

	r.quote(990, 1000).send(buy+"11=c|38=100|44=10", "35=F|11=z|41=c").want("150=0", "150=6")
	r.answerChild(core.AwayFill).want("150=2|39=2", "35=9|11=z|102=0|39=2")
	r.quote(990, 1000).send(buy+"11=d|38=100|44=9", "35=F|11=w|41=d").want("150=0", "150=4") // not routed

	r.send(buy + "11=e|38=100|44=10")
	r.got = nil
	r.apply(&engine.Input{Kind: engine.Disconnect}) // the exchange's own cancel
	r.drain().want()
}

func TestDoneForDay(t *testing.T) {
	for settings, want := range map[exchange.FIXSettings]string{{}: "150=4|39=4", {DoneForDay: true}: "150=3|39=3"} {
		r := newRigWith(t, settings)
		r.send(buy+"11=day|38=100|44=9", buy+"11=timed|38=100|44=9|59=6|126=20260105-15:00:01")
		r.got, r.now = nil, r.now+int64(time.Second)
		r.apply(&engine.Input{Kind: engine.Tick})
		r.apply(&engine.Input{Kind: engine.EndDay})
		r.drain().want("11=timed|150=4|58=X: expired", "11=day|151=0|58=X: expired|"+want)
	}
}

func TestAccessFee(t *testing.T) {
	r := newRigWith(t, exchange.FIXSettings{AccessFee: true})
	r.send(strings.Replace(buy, "ZVZZT", "AAPL", 1)+"11=a|38=101|44=10", strings.Replace(sell, "ZVZZT", "AAPL", 1)+"11=s|38=101|44=10").
		want("150=0|!9621", "150=0", "11=a|9621=-0.1616", "11=s|9621=0.303")
}

func TestARecordOutOfTurnIsIgnored(t *testing.T) {
	r := newRig(t)
	r.next = 2
	r.send(buy + "11=a|38=100|44=10").want()
	r.wantNothingHeld()
}
