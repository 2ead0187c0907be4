package corebench

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"runtime"
	"time"

	"golang.org/x/sys/unix"

	"lowlat/core"
	"lowlat/core/market"
)

// Footprint is what a full book costs.
type Footprint struct {
	Orders    int     `json:"orders"`
	Symbols   int     `json:"symbols"`
	StartMs   float64 `json:"start_ms"`
	PeakBytes int64   `json:"peak_resident_bytes"` // of the whole process
}

func (f Footprint) String() string {
	return fmt.Sprintf("%d resting orders over %d symbols: %d MiB resident at the peak; the engine started in %.0f ms\n",
		f.Orders, f.Symbols, f.PeakBytes>>20, f.StartMs)
}

// Memory rests orders in an Engine of just that capacity.
func Memory(orders, symbols int, scattered bool) (footprint Footprint, err error) {
	if orders < 1 || symbols < 1 {
		return footprint, errors.New("there must be at least one order and one symbol")
	}
	start := time.Now()
	engine, err := core.New(core.Config{Orders: orders, Symbols: symbols})
	if err != nil {
		return footprint, err
	}
	defer func() { err = errors.Join(err, engine.Close()) }()
	footprint = Footprint{Symbols: symbols, StartMs: float64(time.Since(start)) / 1e6}

	mid, depth := 100*market.Dollar, 300
	if scattered {
		mid, depth = 500_000*market.Dollar, 49_999_000
	}
	random := rand.New(rand.NewPCG(1, 0))
	for n := range orders {
		c := core.Command{Verb: core.Enter, ID: core.OrderID(n), Symbol: market.MustSymbol(fmt.Sprint("S", n%symbols)), Qty: 100}
		behind := market.Price(1+random.IntN(depth)) * market.Cent
		if c.Side, c.Price = market.Buy, mid-behind; random.IntN(2) == 0 {
			c.Side, c.Price = market.Sell, mid+behind
		}
		engine.Apply(&c)
	}
	footprint.Orders = engine.Len()
	footprint.PeakBytes, err = peakResidentBytes()
	return footprint, err
}

func peakResidentBytes() (int64, error) {
	var usage unix.Rusage
	err := unix.Getrusage(unix.RUSAGE_SELF, &usage)
	if runtime.GOOS == "darwin" {
		return usage.Maxrss, err
	}
	return usage.Maxrss << 10, err
}
