package store

import (
	"fmt"
	"strings"
	"testing"

	"lowlat/internal/exchange"
	"lowlat/internal/exchange/engine"
	"lowlat/internal/host/disk"
	"lowlat/internal/orderentry/fix"
	"lowlat/internal/orderentry/fixcodec"
)

const fixPort = 1

// overFIX gives what the member is sent for a request, or why its connection is ended.
func (r *rig) overFIX(t fix.Type, fields string) (answer string) {
	envelope, m, number := fix.NewEnvelope("A", "", "EDGX", ""), new(fix.Message), r.store.Unit.FIX.Numbers(fixPort).Received+1
	must(r, m.Parse(envelope.Append(nil, fix.Heading{Type: t, Number: number}, []byte(strings.ReplaceAll(fields, "|", "\x01")))))
	in := engine.Input{Time: 1}
	if fault := new(fixcodec.Parser).Parse(&in, fixPort, number, m); fault.Exists() {
		r.Fatal(fault)
	}
	r.store.Apply(&in)
	r.store.Commit()
	for _, out := range r.sent.slots {
		answer = string(out.Data[:out.Len])
		if out.Kind == engine.Sequenced {
			answer = string(new(fixcodec.Writer).Body(out.Data[:out.Len]))
			r.store.Streams.Of(fixPort).Append(out.Data[:out.Len], out.Last)
		}
	}
	r.sent.slots = nil
	return strings.ReplaceAll(answer, "\x01", "|")
}

func TestAFullDiskLetsAFIXMemberCancel(t *testing.T) {
	folder := disk.NewMemory()
	r := newRig(t, folder)
	var login engine.Input
	fixcodec.Login(&login, fixPort, exchange.Name{Username: fixcodec.Username}, fixcodec.Identity{CompID: "A"}, exchange.Profile{})
	r.apply(login)
	enter := func(id int) string {
		return r.overFIX(fix.NewOrder, fmt.Sprintf("11=%d|55=A|54=1|38=1|40=2|44=1|47=A|60=20260105-15:00:00|", id))
	}
	for id := range 5 {
		enter(id)
	}
	folder.SetLimit(1)
	r.store.Maintain()
	rejected := 0
	for strings.Contains(enter(9), "|58=A: the exchange cannot store it") {
		rejected++
	}
	if got := enter(9); rejected == 0 || got != fixcodec.NoRoom {
		t.Fatalf("%d orders were rejected, and then one got %q", rejected, got)
	}
	if got := r.overFIX(fix.CancelRequest, "11=x|41=1|"); !strings.Contains(got, "|150=4|") {
		t.Fatalf("a cancel behind a flood of orders got %q", got)
	}
	before := r.store.Unit.FIX.Numbers(fixPort)
	folder.SetLimit(0)
	r.kill()
	must(t, r.open())
	r.wantOpen(4)
	if after := r.store.Unit.FIX.Numbers(fixPort); after != before || int(after.Last) != 5+rejected+1 {
		t.Errorf("the numbers are %+v, and were %+v after %d rejects", after, before, rejected)
	}
}
