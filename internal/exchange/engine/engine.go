// Package engine owns the matching thread: the order in which inputs reach the exchange, and the time that each bears.
// It moves inputs and outputs without reading them. Rings join the thread to the gateway's, to whoever steers
// the market and to the other venues. Inline, the gateway's thread is the matching thread, and needs no ring to itself.
//
// A batch of inputs goes through these steps, whichever State there is:
//
//  1. Apply logs each input and carries it out. Its outputs wait in the Outbox, and its feed messages in the publisher.
//  2. Commit makes the batch safe: a copy to a mapped file, a sync, or a majority of a cluster.
//  3. The outputs go to the gateway, which writes the replies, and children go to the other venues.
//  4. Afterwards does the work that no reply waits for, such as sending the feed.
//
// An Outbox that fills up goes through steps 2 and 3 early. A cluster only logs in step 1, and carries out in step 2.
package engine

import (
	"cmp"
	"log/slog"
	"runtime"
	"sync/atomic"

	"lowlat/core"
	"lowlat/internal/exchange"
	"lowlat/internal/host/cpu"
	"lowlat/internal/host/stages"
	"lowlat/ring"
)

// Small enough that both rings stay in the second-level cache.
const defaultRingSlots = 512

const slowCommitSlots = 8192

// Batch is the most inputs that one Commit covers.
func Batch(slowCommit bool) int {
	if slowCommit {
		return slowCommitSlots / 4 // so that their outputs fit the other ring
	}
	return batchSlots
}

// A spinning thread keeps one of Go's processors, and an event loop keeps another even while it
// sleeps in epoll. With none to spare, other goroutines wait milliseconds for their turn.
// On two CPUs a second spare one slows BOE, and FIX gains nothing.
const sharedProcs = 3

// State is what lives on the matching thread: a unit.Unit, bare or behind the log that keeps its inputs.
type State interface {
	Apply(*Input) (refused core.Reason)
	Due() (unixNanos int64, pending bool) // when it next needs a Tick
	Commit()                              // comes before any output leaves, and may come in the middle of Apply
	Overhear(exchange.Listener)           // adds a listener to its events, or with nil takes that away
}

// Config places the matching thread. The zero value is the default.
type Config struct {
	CPU       *int // nil means the last allowed CPU, and a negative number means no pinning
	Idle      Idle
	RingSlots int // of each ring, a power of two
	Log       *slog.Logger

	// Inline gives matching no thread of its own: the gateway's does it, between a read and the write. CPU and Idle then mean nothing.
	Inline bool
	Stages *stages.Clock

	// Hot, if set, is called on the thread as it starts, and gives what to call when it spins with nothing to do.
	Hot func() (idle func())

	// Afterwards, if set, is called on the thread once a batch is committed and its outputs are with the gateway,
	// so that its work delays no reply. It is told whether more inputs are, or may soon be, waiting.
	Afterwards func(busy bool)

	// SlowCommit says that a Commit waits for a disk, and so should cover as many inputs as are waiting.
	SlowCommit bool

	// LateApply says that outputs come only after their Commit, so that a batch need not leave room for them.
	LateApply bool

	// Dedicated says that nothing else in the process needs to run promptly, as a client would.
	// Otherwise Start raises GOMAXPROCS, if it must, to leave room beside a spinning thread.
	Dedicated bool
}

// Engine is a running matching thread.
type Engine struct {
	link    *Link
	matcher *matcher
	helm    helm
	away    *ring.Consumer[core.Event]
	slots   int // of each ring
	stopped chan struct{}
}

// Start runs the matching thread. It calls open on that thread, once pinned, so that the State's
// memory is first touched by the CPU that will use it.
func Start(config Config, open func(Outbox) (State, error)) (*Engine, error) {
	idle, err := config.Idle.resolve()
	if err != nil {
		return nil, err
	}
	if idle != Park && !config.Dedicated && !config.Inline {
		LeaveRoom()
	}
	slots := defaultRingSlots
	if config.SlowCommit {
		slots = slowCommitSlots
	}
	e := newEngine(cmp.Or(config.RingSlots, slots), idle, config.Inline)
	m := e.matcher
	m.batch, m.afterwards, m.stages = Batch(config.SlowCommit), config.Afterwards, config.Stages
	if m.afterwards == nil {
		m.afterwards = func(bool) {}
	}
	if config.LateApply {
		m.batch = e.slots
	}
	if config.Inline {
		m.state, err = open(m)
	} else {
		err = e.startThread(&config, open)
	}
	if err != nil {
		return nil, err
	}
	return e, nil
}

func (e *Engine) startThread(config *Config, open func(Outbox) (State, error)) error {
	opened := make(chan error)
	go func() {
		defer close(e.stopped)
		Occupy(config.CPU, "matching", cmp.Or(config.Log, slog.Default()))
		state, err := open(e.matcher)
		e.matcher.state = state
		opened <- err
		if err != nil {
			return
		}
		if config.Hot != nil {
			e.matcher.threads.matcher.spinning = config.Hot()
		}
		e.matcher.run()
	}()
	return <-opened
}

// LeaveRoom raises GOMAXPROCS, if it must, so that other goroutines run promptly beside a spinning thread.
func LeaveRoom() {
	if runtime.GOMAXPROCS(0) < sharedProcs {
		runtime.GOMAXPROCS(sharedProcs)
	}
}

func newEngine(slots int, idle Idle, inline bool) *Engine {
	threads := &threads{matcher: newWaiter(idle), gateway: newWaiter(idle)}
	link, matcher := &Link{threads: threads}, &matcher{threads: threads, batch: batchSlots, answers: make(chan core.Reason, 1)}
	matcher.alarm.init(matcher.call)
	matcher.window.init()
	if inline {
		matcher.host, link.inline, link.unsent = link, matcher, make([]Output, 0, slots)
	} else {
		link.inputs, matcher.inputs = ring.New[Input](slots)
		matcher.outputs, link.outputs = ring.New[Output](slots)
	}
	e := &Engine{link: link, matcher: matcher, slots: slots, stopped: make(chan struct{})}
	e.helm.inputs, matcher.steering = ring.New[submission](1)
	matcher.away.events, e.away = ring.New[core.Event](slots)
	matcher.away.bell = make(chan struct{}, 1)
	return e
}

// Occupy locks the calling goroutine to its thread, and pins that as Config.CPU says.
func Occupy(choice *int, name string, log *slog.Logger) {
	runtime.LockOSThread() // for good: a pinned thread must not go on to run other goroutines
	allowed := cpu.Allowed()
	chosen := allowed[len(allowed)-1]
	if choice != nil {
		chosen = *choice
	}
	if chosen < 0 {
		return
	}
	if err := cpu.Pin(chosen); err != nil {
		log.Warn("the "+name+" thread runs unpinned", "cause", err)
	}
}

// Attach gives the gateway its end of the rings. It is called once, before any input.
//
// The Link calls deliver on the gateway's thread with each output, which is valid only during the
// call; deliver must not use the Link. The matching thread calls wake when there are outputs and
// the gateway is not waiting for any; wake must not block, and must lead to a Settle.
func (e *Engine) Attach(deliver func(*Output), wake func()) *Link {
	e.link.deliver, e.link.threads.summon = deliver, wake
	return e.link
}

// Stop ends the matching thread and waits for it. The Link must be settled and out of use.
func (e *Engine) Stop() {
	e.matcher.stopping.Store(true)
	if e.matcher.host != nil {
		e.matcher.end()
		return
	}
	e.matcher.threads.matcher.wake()
	<-e.stopped
}

// threads is how each of the two threads gets the other's attention.
type threads struct {
	matcher, gateway *waiter
	summon           func()
	starved          atomic.Bool // the matching thread is waiting for room in the output ring
	_                [128]byte
	attending        atomic.Bool // the gateway will look at the outputs without being summoned
	_                [128]byte
}
