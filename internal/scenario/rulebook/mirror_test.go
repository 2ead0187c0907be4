package rulebook

import (
	"math/big"
	"regexp"
	"slices"
	"strings"
	"testing"
)

var (
	// Cases write every price with a decimal point, so these words hold one and no others do.
	commandPrice = regexp.MustCompile(`^((?:bid|ask|price|stop)=)?(\d+\.\d+)(x\d+)?$`)
	swapSides    = strings.NewReplacer("buy", "sell", "sell", "buy", "bid=", "ask=", "ask=", "bid=",
		"offset=-", "offset=", "offset=", "offset=-")
)

// A mirror reflects a case's prices within their own range, so that they keep their tick.
type mirror struct {
	sum  *big.Rat        // of a price and its image
	buys map[string]bool // by order ID, before the swap
}

func (s scenario) mirrored() scenario {
	m := newMirror(s)
	image := scenario{title: s.title}
	for _, original := range s.steps {
		image.steps = append(image.steps, step{m.command(original.command), m.events(original.want)})
	}
	return image
}

func newMirror(s scenario) mirror {
	m := mirror{sum: new(big.Rat), buys: map[string]bool{}}
	var prices []*big.Rat
	for _, step := range s.steps {
		if step.command[0] == "buy" {
			m.buys[step.command[1]] = true
		}
		for _, word := range step.command {
			if parts := commandPrice.FindStringSubmatch(word); parts != nil {
				prices = append(prices, number(parts[2]))
			}
		}
	}
	if len(prices) > 0 {
		m.sum.Add(slices.MinFunc(prices, (*big.Rat).Cmp), slices.MaxFunc(prices, (*big.Rat).Cmp))
	}
	return m
}

func (m mirror) reflect(price string) string {
	return new(big.Rat).Sub(m.sum, number(price)).FloatString(4)
}

func (m mirror) command(words []string) []string {
	var image []string
	for _, word := range words {
		if parts := commandPrice.FindStringSubmatch(word); parts != nil {
			word = parts[1] + m.reflect(parts[2]) + parts[3]
		}
		image = append(image, swapSides.Replace(word))
	}
	if image[0] == "bands" {
		slices.Reverse(image[1:])
	}
	return image
}

// events keeps the order of events, except that a listed book still starts with its buys.
func (m mirror) events(want []event) []event {
	var first, last []event
	for _, e := range want {
		if e["event"] == "order" && m.buys[e["order"]] {
			last = append(last, m.event(e))
		} else {
			first = append(first, m.event(e))
		}
	}
	return append(first, last...)
}

func (m mirror) event(e event) event {
	image := event{}
	for key, value := range e {
		if (key == "price" || key == "ranked" || key == "shown") && value != "null" {
			value = m.reflect(value)
		}
		image[swapSides.Replace(key)] = swapSides.Replace(value)
	}
	return image
}

func TestMirror(t *testing.T) {
	s := parse(t, "## case\nbands 9.00 12.00\nquote NYSE bid=10.00x200\nbuy B 100 10.25 peg=primary offset=-0.01\n")[0]
	want := []string{"bands 9.0000 12.0000", "quote NYSE ask=11.0000x200", "sell B 100 10.7500 peg=primary offset=0.01"}
	for i, step := range s.mirrored().steps {
		if got := strings.Join(step.command, " "); got != want[i] {
			t.Errorf("got %q, want %q", got, want[i])
		}
	}
}
