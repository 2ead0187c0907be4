package store

import (
	"fmt"
	"testing"

	"lowlat/core"
	"lowlat/internal/exchange"
	"lowlat/internal/exchange/engine"
	"lowlat/internal/orderentry/boecodec"
	"lowlat/internal/orderentry/stream"
	"lowlat/wire/boe"
)

const members = 3

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// transcript is an Outbox that remembers what members were sent.
type transcript struct {
	slots   []*engine.Output // not yet delivered
	streams [members][]byte
	days    int      // that have ended
	recent  []string // every sort of output
	away    func(*core.Event)
}

func (t *transcript) Next() *engine.Output {
	t.slots = append(t.slots, new(engine.Output))
	return t.slots[len(t.slots)-1]
}

func (t *transcript) Away(e *core.Event) {
	if t.away != nil {
		t.away(e)
	}
}

// deliver also keeps up a Set, if there is one.
func (t *transcript) deliver(set *stream.Set) {
	kept := replayOutbox{streams: set}
	for _, out := range t.slots {
		*kept.Next() = *out
		t.noteRecent(out)
		switch out.Kind {
		case engine.Sequenced:
			t.streams[out.Port] = append(t.streams[out.Port], out.Data[:out.Len]...)
		case engine.DayStarted:
			t.streams, t.days = [members][]byte{}, t.days+1
		}
	}
	kept.flush()
	t.slots = nil
}

// noteRecent takes frames one by one, since how many share a slot depends on when commits come.
func (t *transcript) noteRecent(out *engine.Output) {
	for frame, rest := out.Data[:out.Len], []byte(nil); frame != nil; frame, rest, _ = boe.Split(rest) {
		if out.Kind == engine.Sequenced && rest == nil {
			frame, rest, _ = boe.Split(frame)
		}
		t.recent = append(t.recent, fmt.Sprint(out.Kind, out.Port, " ", string(frame)))
	}
}

func replay(t testing.TB, set *stream.Set, port int) (all []byte) {
	t.Helper()
	var scratch [stream.BlockBytes]byte
	for s, after := set.Of(uint16(port)), uint32(0); after < s.Last(); {
		frames, last, err := s.Read(after, &scratch)
		must(t, err)
		all, after = append(all, frames...), last
	}
	return all
}

func loginInput(port exchange.Port, settings exchange.Settings, fields ...boe.Field) (in engine.Input) {
	request := boe.LoginRequest{Username: [4]byte{'T', 'E', 'S', 'T'}, SessionSubID: [4]byte{'0' + byte(port)}}
	for reply := boe.TypeOrderAcknowledgment; reply <= boe.TypeTradeCancelOrCorrect; reply++ {
		if err := request.Return(reply, fields...); err != nil {
			panic(err)
		}
	}
	boecodec.Login(&in, port, &request, &exchange.Profile{Settings: settings})
	return in
}

func orderInput(port exchange.Port, m boe.Message) engine.Input {
	in := engine.Input{Kind: engine.Order, Port: port}
	in.Len = uint16(copy(in.Data[:], m.Append(nil)))
	return in
}
