package translate

import (
	"slices"
	"strconv"
	"testing"

	"lowlat/core"
	"lowlat/wire/boe"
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
	ack, fill := r.sequenced[2].(*boe.OrderAcknowledgment), r.sequenced[4].(*boe.OrderExecution)
	if n, _ := strconv.ParseUint(id, 36, 64); n != ack.OrderID || len(id) != 12 {
		t.Errorf("OrderID %d is %s", ack.OrderID, id)
	}
	if n, _ := strconv.ParseUint(execID, 36, 64); n != fill.ExecID || len(execID) != 9 || valueOf(r.got[2], 9882) == "" {
		t.Errorf("ExecID %d is in %s", fill.ExecID, r.got[2])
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

func TestRequestsThatOverlap(t *testing.T) {
	r := newRig(t)
	r.send(buy+"11=a|38=100|44=10", amend+"11=b|41=a|38=100|44=9", "35=F|11=x|41=a", "35=F|11=y|41=b", "35=F|11=z|41=b").
		want("150=0", "150=5", "35=9|11=x|41=a|102=1|39=0", "150=4|11=y|41=b", "35=9|11=z|102=0|39=4")
	r.send(buy + "11=a|38=100|44=10")
	r.send(sell+"11=s|38=100|44=10", "35=F|11=x|41=a").want("150=0", "150=2", "150=2", "35=9|102=0|39=2|11=x")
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
	r.send("35=F|11=x|41=b").want("35=9|39=4|102=0")
	r.wantNothingHeld()
}

func TestRepliesRebuildATranslator(t *testing.T) {
	r := newRig(t)
	r.send(buy+"11=a|38=500|44=10", sell+"11=s|38=100|44=10", amend+"11=b|41=a|38=500|44=10.02", buy+"11=c|38=1|44=1")
	first := r.all
	r.Translator = New(Options{})
	var again []string
	for _, reply := range r.sequenced {
		again = append(again, wire(t, r.Reply(reply)))
	}
	if !slices.Equal(first, again) {
		t.Fatalf("got\n%q\nwant\n%q", again, first)
	}
	r.send(sell+"11=t|38=100|44=10").want("150=0", "11=b|14=200|6=10.01", "11=t")
	r.send("35=F|11=x|37=" + valueOf(first[0], 37)).want("150=4|11=x|41=b|14=200")

	r.got = []string{wire(t, r.Reply(&boe.CancelRejected{Report: boe.Report{TransactionTime: 1, ClOrdID: boe.MakeClOrdID("c")}, Reason: 'P', Text: boe.MakeText("a\x0135=5")}))}
	r.want("35=9|11=c|41=c|39=0|102=3|58=P: a?35=5")
}

func TestDropCopyAddsUpTheFillsOfEachOrder(t *testing.T) {
	r := newRig(t)
	r.send(sell+"11=s|38=100|44=10", sell+"11=t|38=300|44=10.04", buy+"11=a|38=400|44=11")
	r.Translator, r.got = New(Options{}), nil
	for _, reply := range r.sequenced {
		if fill, ok := reply.(*boe.OrderExecution); ok && fill.Optional.Side == boe.Buy {
			r.got = append(r.got, wire(t, r.DropCopy(fill, 37)))
		}
	}
	r.want("150=1|37=000000000011|14=100|6=10.00", "150=2|11=a|14=400|6=10.03")
	r.wantNothingHeld()
}

func TestRefuseForgetsTheRequest(t *testing.T) {
	r := newRig(t)
	for _, fields := range []string{buy + "11=a|38=1|44=1", "35=F|11=x|41=a", amend + "11=b|41=a", "35=F|7700=A|7695=p|" + stamp} {
		request, _, _ := r.Request(parse(fields))
		r.got = append(r.got, wire(t, r.Refuse(request, "closed")))
	}
	r.want("150=8|11=a|58=A: closed", "434=1|11=x|41=a", "434=2|11=b|41=a", "35=9|7695=p")
	r.wantNothingHeld()
}
