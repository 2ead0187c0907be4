package engine

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"log/slog"
	"runtime"
	"strings"
	"sync"
	"testing"
	"time"

	"lowlat/core"
	"lowlat/internal/exchange"
)

// counter answers an input with as many numbered outputs as its Len asks for.
// One with a Port asks for a Tick in as many milliseconds.
type counter struct {
	outbox Outbox
	routes bool // each output has a trade and a child beside it
	next   uint64
	time   int64
	due    int64
	ticks  chan int64 // how late each was
}

func (*counter) Commit()                    {}
func (*counter) Overhear(exchange.Listener) {}

func (c *counter) Due() (int64, bool) { return c.due, c.due != 0 }

func (c *counter) Apply(in *Input) core.Reason {
	c.time = in.Time
	if in.Kind == Tick {
		c.ticks <- in.Time - c.due
		c.due = 0
	} else if in.Port != 0 {
		c.due = in.Time + int64(in.Port)*int64(time.Millisecond)
	}
	for range in.Len {
		if c.routes {
			c.outbox.Away(&core.Event{Kind: core.Filled})
			c.outbox.Away(&core.Event{Kind: core.Routed, Contra: core.OrderID(c.next)})
		}
		binary.LittleEndian.PutUint64(c.outbox.Next().Data[:], c.next)
		c.next++
	}
	return core.Reason(in.Data[3]) // a Steer's Tier
}

type rig struct {
	*Link
	engine    *Engine
	unit      counter
	delivered uint64
	summoned  chan struct{}
}

func startRig(t *testing.T, config Config) *rig {
	r := &rig{summoned: make(chan struct{}, 100), unit: counter{ticks: make(chan int64, 100)}}
	e, err := Start(config, func(outbox Outbox) (State, error) {
		r.unit.outbox = outbox
		return &r.unit, nil
	})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(e.Stop)
	r.engine = e
	r.Link = e.Attach(func(out *Output) {
		if got := binary.LittleEndian.Uint64(out.Data[:]); got != r.delivered && !t.Failed() {
			t.Errorf("output %d came in place of %d", got, r.delivered)
		}
		r.delivered++
	}, func() { r.summoned <- struct{}{} })
	return r
}

func TestNothingIsLostWhenBothRingsFill(t *testing.T) {
	for _, procs := range []int{1, 2} {
		for _, idle := range []Idle{Adaptive, Spin, Park} {
			t.Run(fmt.Sprint(idle, procs), func(t *testing.T) {
				defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(procs))
				r := startRig(t, Config{Idle: idle, RingSlots: 4, Dedicated: true})
				want := uint64(0)
				for i := range uint16(60) {
					r.Next().Len = i % 15
					want += uint64(i % 15)
				}
				r.Settle()
				if r.delivered != want || len(r.summoned) != 0 {
					t.Errorf("%d outputs and %d wakes, want %d and 0", r.delivered, len(r.summoned), want)
				}
			})
		}
	}
}

func TestNoWakeUpIsLost(t *testing.T) {
	r := startRig(t, Config{Idle: Park})
	for i := range uint64(2000) {
		r.Next().Len = 1
		r.Settle()
		if r.delivered != i+1 {
			t.Fatalf("settled with %d of %d outputs", r.delivered, i+1)
		}
	}
}

func TestAnIdleMatcherSleepsAndStampsTheNextInput(t *testing.T) {
	r := startRig(t, Config{})
	for deadline := time.Now().Add(10 * time.Second); !r.threads.matcher.asleep.Load(); time.Sleep(time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("still spinning")
		}
	}
	before := time.Now().UnixNano()
	r.Next().Len = 0
	r.Settle()
	if after := time.Now().UnixNano(); r.unit.time < before || r.unit.time > after {
		t.Errorf("stamped %d, not within %d to %d", r.unit.time, before, after)
	}
}

func TestOutputsThatNobodyAwaitsSummonTheGateway(t *testing.T) {
	r := startRig(t, Config{RingSlots: 4})
	r.inputs.Push(Input{Len: 10}) // behind the Link's back, as another producer's input would be
	r.threads.matcher.wake()
	select {
	case <-r.summoned:
	case <-time.After(10 * time.Second):
		t.Fatal("never summoned")
	}
	if r.Settle(); r.delivered != 10 {
		t.Errorf("%d outputs, want 10", r.delivered)
	}
}

func TestRefusedPinningIsLoggedAndMatchingRunsOn(t *testing.T) {
	var log bytes.Buffer
	r := startRig(t, Config{CPU: new(1 << 20), Log: slog.New(slog.NewTextHandler(&log, nil))})
	r.Next().Len = 1
	r.Settle()
	if r.delivered != 1 || !strings.Contains(log.String(), "unpinned") {
		t.Errorf("%d outputs, log %q", r.delivered, log.String())
	}
}

func TestStartReportsWhatWentWrong(t *testing.T) {
	noMemory := errors.New("no memory")
	open := func(Outbox) (State, error) { return nil, noMemory }
	if _, err := Start(Config{}, open); !errors.Is(err, noMemory) {
		t.Errorf("got %v", err)
	}
	if _, err := Start(Config{Idle: "nap"}, open); err == nil || !strings.Contains(err.Error(), `"nap"`) {
		t.Errorf("got %v", err)
	}
}

func TestASpinnerLeavesProcessorsForTheRestOfTheProcess(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(2))
	if startRig(t, Config{Dedicated: true}); runtime.GOMAXPROCS(0) != 2 {
		t.Error("a dedicated process had its GOMAXPROCS changed")
	}
	if r := startRig(t, Config{}); r.threads.matcher.idle != Park && runtime.GOMAXPROCS(0) != sharedProcs {
		t.Errorf("GOMAXPROCS is %d", runtime.GOMAXPROCS(0))
	}
}

func TestAnIdleMatcherTicksWhenDueAndNotBefore(t *testing.T) {
	for _, idle := range []Idle{Adaptive, Spin, Park} {
		t.Run(string(idle), func(t *testing.T) {
			r := startRig(t, Config{Idle: idle})
			for _, waits := range [][]exchange.Port{{60_000, 5}, {5, 30}, {1}} { // brought forward, put off, and as it was
				for _, milliseconds := range waits {
					r.Next().Port = milliseconds
					r.Settle()
				}
				select {
				case late := <-r.unit.ticks:
					if late < 0 {
						t.Errorf("ticked %d ns early", -late)
					}
				case <-time.After(30 * time.Second):
					t.Fatal("no tick after ", waits)
				}
			}
			if len(r.summoned) != 0 {
				t.Error("the gateway was summoned for no output")
			}
		})
	}
}

func TestEachSteerGetsItsOwnAnswer(t *testing.T) {
	r := startRig(t, Config{Idle: Park, RingSlots: 4})
	var callers sync.WaitGroup
	for tier := range uint8(4) {
		callers.Go(func() {
			for range 5 {
				err := r.engine.Submit(&exchange.Request{Action: exchange.News, Command: core.Command{Input: core.Input{Tier: tier}}}, nil)
				if refusal, _ := errors.AsType[RefusedError](err); refusal.Reason != core.Reason(tier) || (err == nil) != (tier == 0) {
					t.Errorf("caller %d got %v", tier, err)
				}
			}
		})
	}
	done := make(chan struct{})
	go func() { callers.Wait(); close(done) }()
	for {
		select {
		case <-r.summoned:
			r.Settle()
		case <-done:
			if r.Settle(); r.delivered != r.unit.next || r.delivered == 0 {
				t.Errorf("%d of %d outputs were delivered", r.delivered, r.unit.next)
			}
			return
		}
	}
}

func TestChildrenLeaveInOrderThroughAFullRingAndTradesOnlyOnRequest(t *testing.T) {
	r := startRig(t, Config{Idle: Park, RingSlots: 4})
	r.unit.routes = true
	var children, trades core.OrderID
	take := func(e *core.Event) {
		if e.Kind == core.Filled {
			trades++
		} else if children++; e.Contra != children-1 {
			t.Errorf("child %d came in place of %d", e.Contra, children-1)
		}
	}
	for round := range core.OrderID(2) {
		settled := make(chan struct{})
		go func() {
			r.Next().Len = 100
			r.Settle()
			close(settled)
		}()
		for children < 100*(round+1) {
			<-r.engine.AwayReady()
			r.engine.TakeAway(take)
		}
		if <-settled; trades != 100*round {
			t.Errorf("%d trades in round %d", trades, round)
		}
		r.engine.ReportTrades()
	}
}

func TestStopFreesASteerWhoseOutputsNobodyTakes(t *testing.T) {
	r := startRig(t, Config{RingSlots: 4})
	steered := make(chan error)
	go func() {
		steered <- r.engine.Submit(&exchange.Request{Action: exchange.News, Command: core.Command{}}, nil)
	}()
	<-r.summoned
	r.engine.Stop()
	if err := <-steered; err != nil {
		t.Errorf("the command was applied, but got %v", err)
	}
	for range 2 {
		if err := r.engine.Submit(&exchange.Request{Action: exchange.News, Command: core.Command{}}, nil); !errors.Is(err, ErrStopped) {
			t.Errorf("got %v", err)
		}
	}
}
