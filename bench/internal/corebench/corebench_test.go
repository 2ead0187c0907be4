package corebench

import (
	"testing"

	"lowlat/core"
)

func newEngine(t *testing.T) *core.Engine {
	engine, err := core.New(core.Config{Orders: 100_000, Symbols: 4})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = engine.Close() })
	return engine
}

func TestCoreAndBaselineMakeTheSameTrades(t *testing.T) {
	flow := NewPlain(100_000, 7)
	ours, theirs := flow.Play(newEngine(t)), flow.playBaseline()
	if ours != theirs || ours.Trades < 1000 {
		t.Fatalf("core %+v, baseline %+v", ours, theirs)
	}
}

func TestMemoryRestsEveryOrder(t *testing.T) {
	for _, scattered := range []bool{false, true} {
		if got, err := Memory(20_000, 100, scattered); err != nil || got.Orders != 20_000 || got.PeakBytes < 20_000*64 {
			t.Errorf("scattered=%v: %+v, %v", scattered, got, err)
		}
	}
}

func TestRulesFlowUsesTheRules(t *testing.T) {
	flow, err := NewRules(50_000, 1)
	if err != nil {
		t.Fatal(err)
	}
	engine, command := newEngine(t), core.Command{Symbol: symbol}
	kinds, rules := map[core.Kind]int{}, map[core.Rule]int{}
	for i := range flow {
		flow[i].fill(&command)
		for _, e := range engine.Apply(&command) {
			kinds[e.Kind]++
			rules[e.Rule]++
		}
	}
	for _, rule := range []core.Rule{core.RuleSlide, core.RulePostOnly, core.RuleMidPeg, core.RulePeg} {
		if rules[rule] < 500 {
			t.Errorf("only %d events under %v", rules[rule], rule)
		}
	}
	if refused := kinds[core.Rejected] + kinds[core.CancelRejected] + kinds[core.ReplaceRejected] + kinds[core.InputRefused]; refused != 0 {
		t.Errorf("%d commands were refused, which costs too little", refused)
	}
	t.Log(kinds)
}

func TestQuoteChangeReportsOnlyWhatItMoves(t *testing.T) {
	for i, want := range []float64{1, 0, 0, 0, 0, 50} {
		if got, err := populations[i].measure(50); err != nil || got.Orders != 50 || got.Events != want {
			t.Errorf("%+v, %v; want %v events", got, err, want)
		}
	}
}

func TestEachTimedCommandDoesWhatItsRowSays(t *testing.T) {
	for _, s := range []shape{{200, 1, 1}, {2000, 50, 300}} {
		tails, err := s.measure(5000)
		if err != nil || len(tails) != 5 || tails[0].Commands != int64(s.orders) || tails[4].Commands != 1000 {
			t.Errorf("%v: %+v, %v", s, tails, err)
		}
	}
}

func TestBurstsMakeEventsOnlyForTheOrdersThatTheyReach(t *testing.T) {
	for i, want := range []int{1 + 2*2000, 1 + 2*2000, 0, 10 + 1, 2000} {
		if got, err := bursts[i].measure(2000, 2); err != nil || got.Events != want {
			t.Errorf("%+v, %v; want %d events", got, err, want)
		}
	}
}
