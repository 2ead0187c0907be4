package load

import (
	"errors"
	"slices"
	"strings"
	"testing"
	"time"
)

func TestSweepFindsTheKnee(t *testing.T) {
	for _, c := range []struct {
		capacity, knee int
		found          bool
		rates          []int
		says           string
	}{
		{550, 550, true, []int{100, 200, 400, 500, 550, 600, 800}, "knee is at 550"},
		{5000, 1000, false, []int{100, 200, 400, 800, 1000}, "not reached"},
		{30, 25, true, []int{25, 37, 50, 100}, "knee is at 25"},
		{0, 0, false, []int{12, 25, 50, 100}, "No rate"},
	} {
		hiccup := true
		k, err := Sweep{Config: Config{Rate: 100}, MaxRate: 1000, P99: time.Millisecond}.search(func(rate int) (*Report, error) {
			r := &Report{Rate: rate, AchievedRate: float64(rate)}
			switch {
			case rate > 2*c.capacity:
				r.Unsent = 1
			case rate > c.capacity:
				r.AchievedRate = float64(c.capacity)
			case rate == 200 && hiccup:
				r.P99, hiccup = time.Second, false
			}
			return r, nil
		})
		var rates []int
		for _, step := range k.Steps {
			rates = append(rates, step.Rate)
		}
		if err != nil || k.Rate != c.knee || k.Found != c.found || !slices.Equal(rates, c.rates) || !strings.Contains(k.String(), c.says) {
			t.Errorf("want %+v, got error %v and\n%v", c, err, k)
		}
	}
}

func TestSweepKeepsItsRunsAfterAFault(t *testing.T) {
	gone := errors.New("gone")
	k, err := Sweep{Config: Config{Rate: 1}, MaxRate: 9, P99: 1}.search(func(rate int) (*Report, error) {
		if rate > 2 {
			return nil, gone
		}
		return &Report{Rate: rate, AchievedRate: float64(rate)}, nil
	})
	if !errors.Is(err, gone) || k.Rate != 2 || k.Found {
		t.Errorf("error %v after\n%v", err, k)
	}
}

func TestSweepHoldsNoRateAboveItsP99(t *testing.T) {
	_, config := startMock(t, nil)
	config.Rate, config.Duration = 2, time.Millisecond
	k, err := Sweep{Config: config, MaxRate: 2, P99: time.Nanosecond}.Run(t.Context())
	if err != nil || k.Rate != 0 || len(k.Steps) != 2 || k.Answered != 1 {
		t.Errorf("error %v after\n%v", err, k)
	}
}
