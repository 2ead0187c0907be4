package store

import (
	"bytes"
	"errors"
	"flag"
	"fmt"
	"log/slog"
	"math/rand/v2"
	"reflect"
	"strings"
	"syscall"
	"testing"

	"lowlat/core"
	"lowlat/core/market"
	"lowlat/internal/exchange"
	"lowlat/internal/exchange/engine"
	"lowlat/internal/host/disk"
	"lowlat/internal/orderentry/gateway"
	"lowlat/internal/storage/journal"
	"lowlat/internal/unit"
)

var (
	seeds     = flag.Uint64("seeds", 8, "how many simulated runs to make")
	firstSeed = flag.Uint64("seed", 1, "the seed of the first simulated run")
)

func TestSimulation(t *testing.T) {
	for seed := *firstSeed; seed < *firstSeed+*seeds; seed++ {
		if !t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) { simulate(t, seed) }) {
			t.Fatalf("to see it again: go test ./internal/storage/store -run Simulation -seed %d -seeds 1", seed)
		}
	}
}

// simulation runs a Store that crashes beside a twin, a plain Unit that does not.
type simulation struct {
	*testing.T
	random  *rand.Rand
	crowd   *crowd
	folder  *doomedFolder
	config  exchange.Config
	options Options

	store   *Store
	sent    transcript // by the Store
	next    uint64     // the number of the input being applied
	ignored engine.Output

	twin    *unit.Unit
	due     transcript     // by the twin
	pending []engine.Input // that the Store has had and the twin has not
	applied uint64         // by the twin
}

func simulate(t *testing.T, seed uint64) {
	random := rand.New(rand.NewPCG(seed, 0))
	s := &simulation{T: t, random: random, crowd: newCrowd(random)}
	s.folder = &doomedFolder{Memory: disk.NewMemory(), random: random, durable: true}
	s.config, s.due.away = s.someConfig(), s.crowd.hear
	s.twin = s.newUnit(s.config)
	s.start()
	for range 1500 {
		if s.step(); s.folder.image != nil {
			_ = s.store.State.Close() // as the death of the process would
			s.start()
		}
	}
	s.stop()
	s.start()
	must(t, errors.Join(s.store.State.Close(), s.twin.Close()))
}

func (s *simulation) oneIn(n int) bool { return s.random.IntN(n) == 0 }

func (s *simulation) someConfig() exchange.Config {
	return exchange.Config{Ports: members + s.random.IntN(3), Core: core.Config{
		Venue: market.EDGX, Without: pick(s.random, 0, core.AmendDRT), Seed: 7,
		Orders: pick(s.random, 24, 100, 300), SpecialOrders: pick(s.random, 12, 24), Symbols: pick(s.random, 4, 8),
	}}
}

func (s *simulation) newUnit(config exchange.Config) *unit.Unit {
	d, err := unit.New(config, &s.due)
	must(s, err)
	return d
}

// step is one batch of inputs, or one thing that befalls the exchange.
func (s *simulation) step() {
	defer func() {
		if cause := recover(); cause != nil && cause != errFailed { //nolint:errorlint // the very value
			panic(cause)
		}
	}()
	switch n := s.random.IntN(1000); {
	case n < 4:
		s.folder.crash()
	case n < 14:
		s.folder.countdown = 1 + s.random.IntN(60)
	case n < 18:
		s.stop()
	case n < 22:
		s.folder.fill(true)
	case n < 70:
		s.folder.fill(false)
	case n < 72:
		s.batch(s.crowd.rollover(gateway.Recover(s.twin.Exchange, s.twin.FIX))...)
	case n < 250:
		s.store.Maintain()
	default:
		s.batch(s.crowd.inputs(gateway.Recover(s.twin.Exchange, s.twin.FIX))...)
	}
}

func (s *simulation) batch(inputs ...engine.Input) {
	for _, in := range inputs {
		s.next, s.pending = s.store.writer.Next(), append(s.pending, in)
		if s.store.Apply(&in); s.store.writer.Next() == s.next { // turned away
			s.pending = s.pending[:len(s.pending)-1]
		}
	}
	if s.publish(); s.folder.image != nil {
		return
	}
	s.catchUp(s.store.writer.Next())
	if got, want := s.sent.recent, s.due.recent; !reflect.DeepEqual(got, want) {
		s.Fatalf("before input %d the outputs are\n%q\nand without crashes\n%q", s.applied, got, want)
	}
	s.sent.recent, s.due.recent = nil, nil
}

// Next implements engine.Outbox, as a ring that is now and then full.
func (s *simulation) Next() *engine.Output {
	if s.store.writer.Next() == s.next {
		return &s.ignored
	}
	if s.oneIn(20) {
		s.publish()
	}
	return s.sent.Next()
}

func (*simulation) Away(*core.Event) {}

// publish plays the gateway, which sees nothing before Commit or after a crash.
func (s *simulation) publish() {
	if s.store.Commit(); s.folder.image == nil {
		s.sent.deliver(s.store.Streams)
	}
}

func (s *simulation) catchUp(next uint64) {
	if next < s.applied || next > s.applied+uint64(len(s.pending)) {
		s.Fatalf("the journal has %d inputs, after %d were committed and %d more begun", next, s.applied, len(s.pending))
	}
	for i := range next - s.applied {
		s.twin.Apply(&s.pending[i])
	}
	s.twin.Commit()
	s.due.deliver(nil)
	s.applied, s.pending = next, nil
}

func (s *simulation) stop() {
	if s.oneIn(2) {
		s.folder.countdown = 1 + s.random.IntN(40)
	}
	err := s.store.Close()
	if !s.folder.full {
		must(s, err)
	}
	s.folder.durable = s.folder.durable || s.folder.image == nil
	s.folder.crash()
}

// start opens the folder until that succeeds, and checks what it finds.
func (s *simulation) start() {
	config := s.config
	if s.oneIn(4) {
		config = s.someConfig()
	}
	err := s.open(config)
	if refused := err != nil; refused {
		if !strings.Contains(err.Error(), "does not fit") {
			s.Fatal(err)
		}
		must(s, s.open(s.config))
	}
	s.catchUp(s.store.Next)
	if !sameConfig(config, s.config) {
		if fits := s.moveTwin(config); fits != (err == nil) {
			s.Fatalf("the state fits: %v, but Open gave %v", fits, err)
		}
	}
	s.checkReplays()
	s.store.Unit.Redirect(s)
}

func (s *simulation) open(config exchange.Config) error {
	s.options = Options{
		Sync: s.oneIn(2), SegmentBytes: journal.MinSegmentBytes << s.random.IntN(4), SnapshotEvery: 1 + s.random.IntN(4), KeepDays: s.random.IntN(3),
		Log: slog.New(slog.DiscardHandler), Fail: s.fail, Manual: true, Salt: s.random.Uint32,
	}
	for {
		if s.folder.reboot(); s.oneIn(3) {
			s.folder.countdown = 1 + s.random.IntN(25)
		}
		s.folder.fill(s.oneIn(10))
		s.folder.durable = s.folder.durable && s.options.Sync
		store, err := Open(s.folder, config, s.options)
		switch {
		case errors.Is(err, syscall.ENOSPC):
		case s.folder.image == nil:
			s.store, s.folder.durable = store, s.options.Sync && (err == nil || s.folder.durable)
			s.folder.countdown = 0
			return err
		case err == nil:
			must(s, store.State.Close())
		}
	}
}

var errFailed = errors.New("the process has exited")

func (s *simulation) fail(err error) {
	if !errors.Is(err, syscall.ENOSPC) {
		s.Fatal(err)
	}
	s.folder.crash()
	panic(errFailed)
}

// moveTwin gives the twin another configuration, if its state fits.
func (s *simulation) moveTwin(config exchange.Config) bool {
	var state bytes.Buffer
	must(s, s.twin.Snapshot(&state))
	other := s.newUnit(config)
	fits := other.Restore(&state) == nil
	if fits {
		s.twin, other, s.config = other, s.twin, config
	}
	must(s, other.Close())
	return fits
}

func (s *simulation) checkReplays() {
	if day := int(s.store.Streams.Day()) - 1; day != s.due.days || day < s.sent.days {
		s.Fatalf("%d days have ended, but %d without crashes, and members saw %d", day, s.due.days, s.sent.days)
	}
	for port := range members {
		got := replay(s, s.store.Streams, port)
		if s.sent.days == s.due.days && !bytes.HasPrefix(got, s.sent.streams[port]) {
			s.Fatalf("port %d: its replay of %d bytes does not begin with the %d that it was sent", port, len(got), len(s.sent.streams[port]))
		}
		if !bytes.Equal(got, s.due.streams[port]) {
			s.Fatalf("port %d: its replay of %d bytes is not the %d without crashes", port, len(got), len(s.due.streams[port]))
		}
		s.sent.streams[port] = got
	}
	if got, want := gateway.Recover(s.store.Unit.Exchange, s.store.Unit.FIX), gateway.Recover(s.twin.Exchange, s.twin.FIX); !reflect.DeepEqual(got, want) {
		s.Fatalf("the sessions are %v, and without crashes %v", got, want)
	}
	s.sent.days, s.sent.slots, s.sent.recent, s.due.recent = s.due.days, nil, nil, nil
}
