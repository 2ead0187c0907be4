package playground

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"lowlat/core/market"
	"lowlat/internal/admin/view"
	"lowlat/internal/scenario/script"
)

func TestEachExampleShowsItsAmendment(t *testing.T) {
	examples, err := Examples()
	if err != nil || len(examples) < 5 {
		t.Fatalf("got %d examples, %v", len(examples), err)
	}
	for _, e := range examples {
		result, err := New().Play(t.Context(), Request{Script: e.Script, Amendment: e.Amendment})
		first := slices.IndexFunc(result.Steps, func(s Step) bool { return s.Differs })
		if err != nil || e.Title == "" || e.Amendment != "" && first < 1 {
			t.Errorf("%s: the first step that differs is %d, the title %q, and the error %v", e.Name, first, e.Title, err)
		}
	}
}

func TestStepsHaveBothBooks(t *testing.T) {
	const text = "venue EDGA\n\nbuy B1 100 10.03 hidden nds\nsell S1 300 10.03 post-only"
	result, err := New().Play(t.Context(), Request{Script: text, Amendment: "NDS"})
	if err != nil || len(result.Steps) != 3 {
		t.Fatalf("got %+v, %v", result, err)
	}
	last, price := result.Steps[2], view.Price(1003*market.Cent)
	with, without := last.With.Book, last.Without.Book
	if last.Line != 4 || !last.Differs || result.Steps[0].Differs || with.Last != price || with.Volume != 100 || without.Volume != 0 ||
		!slices.Equal(with.Asks, []view.Level{{Price: price, Displayed: 200, Orders: 1}}) || without.Asks[0].Displayed != 300 {
		t.Errorf("got %+v, and without %+v", last, last.Without)
	}
}

func TestLimitsNameTheLine(t *testing.T) {
	for want, request := range map[string]Request{
		"over 65536 bytes":                           {Script: strings.Repeat("#", MaxBytes+1)},
		"line 501: the playground takes 500":         {Script: strings.Repeat("halt\n", maxCommands+1)},
		"line 298: the script makes more than 20000": {Script: buys(200) + strings.Repeat("book\n", 200)},
		`line 3: command "bye"`:                      {Script: "book\n\nbye"},
		`amendment "moon"`:                           {Amendment: "moon"},
		"line 1: symbol NONE is not listed":          {Script: "book symbol=NONE"},
	} {
		if _, err := New().Play(t.Context(), request); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func buys(n int) string {
	var text strings.Builder
	for i := range n {
		fmt.Fprintf(&text, "buy B%d 100 10.00\n", i)
	}
	return text.String()
}

func TestTheLongestScriptHasRoomForItsOrders(t *testing.T) {
	result, err := New().Play(t.Context(), Request{Script: buys(maxCommands)})
	if last := result.Steps[len(result.Steps)-1]; err != nil || last.Without != nil || last.With.Book.Bids[0].Orders != maxCommands {
		t.Errorf("got %+v, %v", last, err)
	}
}

func TestRunsEndWithTheirCallerAndTakeTurns(t *testing.T) {
	p := New()
	gone, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := p.Play(gone, Request{Script: "book"}); !errors.Is(err, context.Canceled) || len(p.running) != 0 {
		t.Errorf("got %v, with %d running", err, len(p.running))
	}
	for range maxRuns {
		p.running <- struct{}{}
	}
	if _, err := p.Play(t.Context(), Request{Script: "book"}); !errors.Is(err, ErrBusy) {
		t.Errorf("got %v", err)
	}
}

func TestTheEnginesEventsAreLimited(t *testing.T) {
	r := run{with: &side{Rehearsal: script.NewRehearsal(0, 0, 6)}}
	err := errors.Join(r.play(t.Context(), buys(5)), r.with.Close()) // each is accepted, and rests
	if !strings.Contains(fmt.Sprint(err), "line 4: the script makes more than 6 events") {
		t.Errorf("got %v", err)
	}
}
