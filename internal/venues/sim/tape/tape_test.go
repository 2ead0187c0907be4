package tape

import (
	"testing"
	"time"

	"lowlat/core/market"
)

const cent = market.Cent

func opened(tier uint8, price market.Price) *Tape {
	t := New(tier, price)
	t.Open(0, price)
	return t
}

func expect(t *testing.T, when string, got *Tape, want State) {
	t.Helper()
	if got.State != want {
		t.Errorf("%s: %+v, want %+v", when, got.State, want)
	}
}

func TestWidth(t *testing.T) {
	for _, c := range []struct {
		tier                 uint8
		reference, low, high market.Price
	}{
		{1, 10000 * cent, 9500 * cent, 10500 * cent},
		{2, 10000 * cent, 9000 * cent, 11000 * cent},
		{1, 301 * cent, 286 * cent, 316 * cent},
		{1, 300 * cent, 240 * cent, 360 * cent},
		{2, 75 * cent, 60 * cent, 90 * cent},
		{1, 7499, 5999, 8999},
		{1, 10 * cent, 250, 1750},
		{1, 9999, 8000, 120 * cent},
	} {
		expect(t, c.reference.String(), opened(c.tier, c.reference), State{Low: c.low, High: c.high})
	}
}

func TestReferenceMovesOnOnePercentOfTheMean(t *testing.T) {
	tape := opened(1, 10000*cent)
	tape.Sale(time.Second, 10199*cent)
	tape.Review(time.Second, 0, 0)
	expect(t, "mean 100.995", tape, State{Low: 9500 * cent, High: 10500 * cent})
	tape.Sale(time.Second, 10101*cent)
	tape.Review(time.Second, 0, 0)
	expect(t, "mean 101.00", tape, State{Low: 9595 * cent, High: 10605 * cent})
}

func TestMeanIsOfFiveMinutes(t *testing.T) {
	tape := opened(1, 10000*cent)
	tape.Sale(time.Minute, 9900*cent)
	tape.Review(5*time.Minute-1, 0, 0)
	expect(t, "both sales count", tape, State{Low: 9500 * cent, High: 10500 * cent})
	tape.Review(5*time.Minute, 0, 0)
	expect(t, "the first is too old", tape, State{Low: 9405 * cent, High: 10395 * cent})
	tape.Review(time.Hour, 0, 0)
	expect(t, "no sales", tape, State{Low: 9405 * cent, High: 10395 * cent})
}

func TestFifteenSecondsAtALimitPauseForFiveMinutes(t *testing.T) {
	for _, quote := range [][2]market.Price{{9400 * cent, 9500 * cent}, {10500 * cent, 0}} {
		tape := opened(1, 10000*cent)
		tape.Review(0, quote[0], quote[1])
		tape.Sale(time.Second, 9500*cent)
		tape.Review(15*time.Second-1, quote[0], quote[1])
		expect(t, "bands stand still", tape, State{Low: 9500 * cent, High: 10500 * cent, LimitState: true})
		tape.Review(15*time.Second, quote[0], quote[1])
		expect(t, "15 s", tape, State{Low: 9500 * cent, High: 10500 * cent, Paused: true})
		if end := 315 * time.Second; tape.PauseOver(end-1) || !tape.PauseOver(end) {
			t.Error("the pause does not last five minutes")
		}
		tape.Open(315*time.Second, 9200*cent)
		expect(t, "re-opened", tape, State{Low: 8740 * cent, High: 9660 * cent})
	}
}

func TestLeavingALimitStateRestartsItsClock(t *testing.T) {
	tape := opened(1, 10000*cent)
	tape.Review(0, 0, 9500*cent)
	tape.Review(14*time.Second, 9501*cent, 9500*cent)
	expect(t, "crossed", tape, State{Low: 9500 * cent, High: 10500 * cent})
	tape.Review(15*time.Second, 0, 9500*cent)
	tape.Review(29*time.Second, 0, 9500*cent)
	expect(t, "14 s into the second", tape, State{Low: 9500 * cent, High: 10500 * cent, LimitState: true})
}

func TestBreakerTripsOnTenPercentAndLastsThroughTheNextDay(t *testing.T) {
	tape := New(2, 1000*cent)
	tape.Sale(0, 800*cent)
	tape.Open(0, 901*cent)
	if tape.Breaker {
		t.Error("tripped before the open, or by 9.9%")
	}
	tape.Sale(0, 900*cent)
	tape.Close(1000 * cent)
	expect(t, "that night", tape, State{Breaker: true})
	tape.Open(time.Hour, 1000*cent)
	expect(t, "the next day", tape, State{Low: 900 * cent, High: 1100 * cent, Breaker: true})
	tape.Close(1000 * cent)
	expect(t, "the next night", tape, State{})
}
