package rulebook

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

// A script cannot say "one of these", so the random refill is tested here.
func TestRandomRefill(t *testing.T) {
	for _, sides := range [][2]string{{"buy", "sell"}, {"sell", "buy"}} {
		sizes := refills(t, sides, 1)
		if !slices.Equal(sizes, refills(t, sides, 1)) || slices.Equal(sizes, refills(t, sides, 2)) {
			t.Errorf("%s: the refills do not follow from the seed", sides[0])
		}
		want := []string{"300", "400", "500", "600", "700"}
		if got := slices.Compact(slices.Sorted(slices.Values(sizes))); !slices.Equal(got, want) {
			t.Errorf("%s: refills of %v, want %v", sides[0], got, want)
		}
	}
}

// refills gives the size that a reserve order shows after each of many sweeps.
func refills(t *testing.T, sides [2]string, seed int) []string {
	t.Helper()
	const sweeps = 100
	caused, err := run(fmt.Sprintf("venue EDGX seed=%d\n%s R 999999 10.00 floor=500 range=200\n", seed, sides[0]) +
		strings.Repeat(sides[1]+" T 700 10.00\nbook\n", sweeps))
	if err != nil {
		t.Fatal(err)
	}
	var sizes []string
	for i := range sweeps {
		for _, entry := range caused[fmt.Sprint(4+2*i)] {
			sizes = append(sizes, entry["shown_qty"])
		}
	}
	return sizes
}
