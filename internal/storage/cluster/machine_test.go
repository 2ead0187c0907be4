package cluster

import (
	"errors"
	"log/slog"
	"testing"

	"github.com/hashicorp/raft"

	"lowlat/core"
	"lowlat/core/market"
	"lowlat/internal/exchange"
	"lowlat/internal/exchange/engine"
	"lowlat/internal/host/disk"
	"lowlat/internal/storage/journal"
	"lowlat/internal/storage/store"
)

// follower is a machine that is given entries by hand.
type follower struct {
	*machine
	fault error
}

func newFollower(t *testing.T) *follower {
	state, err := store.NewState(disk.OS(t.TempDir()), exchange.Config{Core: core.Config{Orders: 64, SpecialOrders: 8, Symbols: 4}, Ports: 1}, slog.Default())
	if err != nil {
		t.Fatal(err)
	}
	f := new(follower)
	f.machine = &machine{fail: func(err error) { f.fault = err }}
	f.adopt(&replica{State: state})
	t.Cleanup(func() { _ = f.close() })
	f.give(heading{Kind: takeover}.with([]byte("{}")))
	return f
}

func (f *follower) give(data []byte) {
	f.Apply(&raft.Log{Index: f.index + 1, Type: raft.LogCommand, Data: data})
}

func listing(h heading, symbol string) []byte {
	var in engine.Input
	in.Encode(&exchange.Request{Action: exchange.News, Command: core.Command{Verb: core.List, Symbol: market.MustSymbol(symbol)}})
	h.Kind, h.Time = commands, 1
	return h.with(journal.AppendRecord(nil, uint8(in.Kind), 0, in.Data[:in.Len]))
}

func TestANodeWhoseStateDiffersStops(t *testing.T) {
	leader, same, odd := newFollower(t), newFollower(t), newFollower(t)
	odd.replica.Unit.Exchange.Core().Apply(&core.Command{Verb: core.List, Symbol: market.MustSymbol("ODD")})
	first := listing(heading{Epoch: 1, Hash: leader.shown.Load().hash}, "A")
	for _, f := range []*follower{leader, same, odd} {
		f.give(first)
	}
	if same.fault != nil || *same.shown.Load() != *leader.shown.Load() {
		t.Errorf("an equal node has %v and %+v", same.fault, same.shown.Load())
	}
	odd.give(listing(heading{Epoch: 1}, "B"))
	if !errors.Is(odd.fault, ErrDiverged) || odd.replica.Next != 0 {
		t.Errorf("the odd node has %v, and applied %d inputs", odd.fault, odd.replica.Next)
	}
}

func TestOnlyTheStartOfWhatOneLeaderProposedTakesEffect(t *testing.T) {
	f := newFollower(t)
	f.give(listing(heading{Epoch: 1}, "A"))
	f.give(listing(heading{Epoch: 1, First: 2}, "GAP"))
	f.give(heading{Kind: takeover}.with([]byte("{}")))
	f.give(listing(heading{Epoch: 1, First: 1}, "STALE"))
	f.give(heading{Kind: note, Epoch: 1}.with([]byte("stale")))
	f.give(listing(heading{Epoch: 4, First: 1}, "B"))
	book := f.replica.Unit.Exchange.Core()
	if f.fault != nil || book.Listed() != 2 || book.Symbol(1) != market.MustSymbol("B") || f.replica.Note != nil {
		t.Errorf("%v, %d symbols, and note %q", f.fault, book.Listed(), f.replica.Note)
	}
}

func TestAnEntryThatCannotBeReadStopsTheNode(t *testing.T) {
	good := listing(heading{Epoch: 1}, "A")
	for name, data := range map[string][]byte{
		"a short heading": good[:5], "a short input": good[:len(good)-1], "a later format": append([]byte{formatVersion + 1}, good[1:]...),
	} {
		f := newFollower(t)
		if f.give(data); f.fault == nil {
			t.Errorf("%s was taken", name)
		}
	}
}

func TestTheFeedsLastMessagesAreKeptInOrder(t *testing.T) {
	const messages = 100_000
	var recent recentFeed
	for n := range uint32(messages) {
		recent.add(n, append([]byte{200}, make([]byte, 199)...))
	}
	var got []uint32
	recent.each(func(sequence uint32, _ []byte) { got = append(got, sequence) })
	if last := len(got) - 1; last < recentBytes/204 || last > 2*recentBytes/200 || got[last] != messages-1 || int(got[last]-got[0]) != last {
		t.Errorf("%d messages, from %d to %d", len(got), got[0], got[last])
	}
}
