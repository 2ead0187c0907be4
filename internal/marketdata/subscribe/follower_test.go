package subscribe

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"lowlat/core/market"
	"lowlat/wire/pitch"
)

// add is the test feeds' message for a sequence. All share a price, so the queue shows the order of arrival.
func add(sequence uint32, day int) pitch.Message {
	return pitch.Message{Type: pitch.AddOrderShort, OrderID: uint64(sequence), Side: market.Buy, Qty: market.Qty(1 + day), Symbol: 'A', Price: market.Cent}
}

func datagram(first uint32, count, day int) []byte {
	messages := make([]pitch.Message, count)
	for i := range messages {
		messages[i] = add(pitch.Advance(first, i), day)
	}
	return pitch.AppendBlock(nil, 1, first, messages...)
}

func ids(book *pitch.Book) (all []uint32) {
	for o := range book.Orders() {
		all = append(all, uint32(o.ID))
	}
	return all
}

func span(first uint32, count int) (all []uint32) {
	for i := range count {
		all = append(all, pitch.Advance(first, i))
	}
	return all
}

// rig drives a follower by a clock of its own.
type rig struct {
	*follower
	t      *testing.T
	day    int
	states []State
}

func newRig(t *testing.T, grp, spin string) *rig {
	r := &rig{t: t, follower: newFollower(Config{GRP: grp, Spin: spin, Silence: 3 * time.Second})}
	r.now, r.proxyUp = time.Unix(1e9, 0), grp != ""
	r.handler.State = func(_ *pitch.Book, s Status) { r.states = append(r.states, s.State) }
	return r
}

func (r *rig) give(data []byte)             { r.receive(data, true); r.settle() }
func (r *rig) send(first uint32, count int) { r.give(datagram(first, count, r.day)) }
func (r *rig) wait(d time.Duration)         { r.now = r.now.Add(d); r.settle() }

// taken gives the first sequence and count of each new request.
func (r *rig) taken() (requests [][2]uint32) {
	for len(r.requests) > 0 {
		m := <-r.requests
		requests = append(requests, [2]uint32{m.Sequence, m.Count})
	}
	return requests
}

func (r *rig) wantRequests(want ...[2]uint32) {
	r.t.Helper()
	if got := r.taken(); !slices.Equal(got, want) {
		r.t.Fatalf("requested %v, want %v", got, want)
	}
}

func (r *rig) spin(first uint32, count int) {
	r.t.Helper()
	if len(r.spinWanted) == 0 {
		r.t.Fatal("no spin was asked for")
	}
	<-r.spinWanted
	var image pitch.Book
	for _, sequence := range span(first, count) {
		_, _ = image.Apply(new(add(sequence, r.day)))
	}
	r.load(&image, pitch.Advance(first, count-1))
	r.settle()
}

func (r *rig) want(book []uint32, states ...State) {
	r.t.Helper()
	if got := ids(r.book); !slices.Equal(got, book) || !slices.Equal(r.states, states) {
		r.t.Fatalf("%d orders %.200v after %v, want %d after %v; %+v", len(got), got, r.states, len(book), states, r.status)
	}
}

func TestOrderRepeatsAndRubbishWithoutServers(t *testing.T) {
	r := newRig(t, "", "")
	r.send(1, 2)
	r.send(5, 2)
	r.give(datagram(3, 2, 0)[:30])
	r.give(nil)
	r.give(pitch.AppendBlock(nil, 2, 3, add(99, 0)))
	r.send(2, 4)
	r.want(span(1, 6), Synced)
	if want := (Status{State: Synced, Sequence: 6, Messages: 6, Malformed: 2, Duplicates: 2, Gaps: 1, Recovered: 1}); r.status != want {
		t.Errorf("%+v", r.status)
	}
	r.send(9, 1)
	r.wait(time.Second)
	r.want(span(1, 6), Synced, Stale)
	if !strings.Contains(r.status.Reason, "no gap or spin server") {
		t.Error(r.status.Reason)
	}
}

func TestSilenceAndEndOfSession(t *testing.T) {
	r := newRig(t, "", "")
	r.send(1, 0)
	r.wait(2 * time.Second)
	r.want(nil, Synced)
	r.wait(2 * time.Second)
	r.send(1, 1)
	r.give(pitch.AppendBlock(nil, 1, 2, pitch.Message{Type: pitch.EndOfSession}))
	r.want(span(1, 1), Synced, Stale, Synced, Stale)
}

func TestTailLossIsRequestedAndRetried(t *testing.T) {
	r := newRig(t, "grp", "")
	r.send(1, 10)
	r.send(161, 0)
	r.wantRequests([2]uint32{10, 100}, [2]uint32{110, 51})
	r.send(110, 51)
	r.wantRequests()
	r.wait(100 * time.Millisecond)
	r.wantRequests([2]uint32{10, 100})
	r.send(10, 100)
	r.want(span(1, 160), Synced)
}

func TestRequestsKeepToTheLimit(t *testing.T) {
	r := newRig(t, "grp", "")
	r.send(100_000, 1)
	var sent int
	for range 50 {
		sent += len(r.taken())
		r.wait(tick)
	}
	if sent != requestsPerSecond {
		t.Errorf("%d requests in a second", sent)
	}
}

func TestLossyFeedStaysSynced(t *testing.T) {
	r, random := newRig(t, "grp", ""), rand.New(rand.NewPCG(1, 1))
	r.send(1, 5)
	for next := uint32(6); next <= 20_001; next += 5 {
		if random.IntN(20) > 0 {
			r.send(next, 5)
		}
		r.wait(time.Millisecond)
		for _, request := range r.taken() {
			if random.IntN(20) > 0 {
				r.send(request[0], int(request[1]))
			}
		}
	}
	r.send(20_006, 0)
	r.wait(firstRetry * 2)
	for _, request := range r.taken() {
		r.send(request[0], int(request[1]))
	}
	r.want(span(1, 20_005), Synced)
	if s := r.status; s.Gaps < 100 || s.Recovered != s.Gaps || s.Messages != 20_005 {
		t.Errorf("%+v", s)
	}
}

func TestLateJoinSpinsAtAnySequence(t *testing.T) {
	for _, first := range []uint32{1000, 3_000_000_000, math.MaxUint32 - 6, math.MaxUint32 - 3} {
		r := newRig(t, "grp", "spin")
		r.send(pitch.Advance(first, 2), 2)
		r.send(pitch.Advance(first, 4), 1)
		r.wantRequests()
		r.spin(first, 3)
		r.send(pitch.Advance(first, 5), 5)
		r.want(span(first, 10), Synced)
	}
}

func TestSpinFollowsRefusalContradictionAndLostReplies(t *testing.T) {
	for _, trouble := range []func(*rig){
		func(r *rig) { r.send(5, 0); r.answered(&pitch.Message{Status: pitch.OutOfRange}); r.wait(tick) },
		func(r *rig) { r.send(5, 0); r.wait(2 * time.Second) },
		func(r *rig) {
			r.give(pitch.AppendBlock(nil, 1, 3, pitch.Message{Type: pitch.DeleteOrder, OrderID: 77}))
		},
	} {
		r := newRig(t, "grp", "spin")
		r.send(1, 2)
		trouble(r)
		r.spin(1, 4)
		r.want(span(1, 4), Synced, Stale, Synced)
	}
}

func TestAStrayDatagramIsForgotten(t *testing.T) {
	r := newRig(t, "", "")
	r.send(1, 2)
	r.send(1_000_000, 1)
	r.send(3, 1)
	r.wait(time.Second)
	r.send(4, 0)
	r.want(span(1, 3), Synced, Stale, Synced)
}

func TestRestarts(t *testing.T) {
	for name, signs := range map[string]func(*rig){
		"sequence 1":        func(*rig) {},
		"a later block":     func(r *rig) { r.send(4, 2) },
		"a heartbeat":       func(r *rig) { r.wait(time.Second); r.send(3, 0) },
		"a seeming gap too": func(r *rig) { r.send(15, 1); r.wantRequests([2]uint32{10, 5}); r.send(10, 5) },
	} {
		r := newRig(t, "grp", "")
		r.send(1, 10)
		r.send(1, 10)
		r.send(3, 0)
		r.day++
		signs(r)
		r.send(1, 15)
		r.want(span(1, 15), Synced, Stale, Synced)
		if bid, _ := r.book.Top('A'); bid.Qty != 30 || r.status.Restarts != 1 {
			t.Errorf("%s: %+v, %+v", name, bid, r.status)
		}
	}
}

func TestRestartDuringASpinDiscardsTheImage(t *testing.T) {
	r := newRig(t, "", "spin")
	r.send(500, 1)
	r.spin(1, 500)
	r.send(600, 1)
	r.wait(time.Second)
	r.send(1, 2)
	r.send(5, 1)
	r.spin(1, 600)
	r.want(span(1, 2), Synced, Stale, Stale, Synced)
}

func TestRestartFromPastHalfWay(t *testing.T) {
	r := newRig(t, "", "")
	r.send(3_000_000_000, 1)
	r.send(1, 2)
	r.want(span(1, 2), Waiting, Synced)
}
