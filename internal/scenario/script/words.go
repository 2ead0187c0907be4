package script

import (
	"fmt"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"

	"lowlat/core"
	"lowlat/core/market"
	"lowlat/router"
)

// word is a keyword and what it stands for.
type word[Meaning any] struct {
	text    string
	meaning Meaning
}

var (
	sides = []word[market.Side]{{"buy", market.Buy}, {"sell", market.Sell}, {"short", market.SellShort}, {"exempt", market.SellShortExempt}}

	// GTD and PTD are keys of their own, since they take a time.
	timesInForce = []word[core.TimeInForce]{
		{"day", core.Day}, {"ioc", core.IOC}, {"fok", core.FOK}, {"gtx", core.GTX}, {"rho", core.RHO}, {"pre", core.PRE}, {"ptx", core.PTX},
	}
	reprices = []word[core.Reprice]{
		{"slide", core.Slide}, {"slide-multi", core.SlideMulti}, {"slide-lock-only", core.SlideLockOnly},
		{"adjust", core.Adjust}, {"adjust-multi", core.AdjustMulti}, {"cancel", core.CancelBack},
	}
	pegs = []word[core.Peg]{
		{"mid", core.PegMid}, {"mid-alt", core.PegMidAlt}, {"mid-nolock", core.PegMidNoLock}, {"primary", core.PegPrimary},
		{"market", core.PegMarket}, {"mdo", core.PegMDO}, {"supplemental", core.PegSupplemental}, {"maker", core.PegMaker},
	}
	selfTrades = []word[core.SelfTrade]{
		{"cn", core.CancelNewest}, {"co", core.CancelOldest}, {"cb", core.CancelBoth}, {"cs", core.CancelSmallest}, {"dc", core.Decrement},
		{"dc-open", core.DecrementOpen},
	}
	auctions     = []word[router.Options]{{"open", router.Open}, {"reopen", router.Reopen}, {"close", router.Close}}
	auctionTimes = []word[router.TimeInForce]{{"open", router.AtOpen}, {"reopen", router.AtReopen}, {"close", router.AtClose}}
	ownVenues    = []word[market.Venue]{{"EDGX", market.EDGX}, {"EDGA", market.EDGA}}
	states       = []word[bool]{{"on", true}, {"off", false}}
	tiers        = []word[uint8]{{"1", 1}, {"2", 2}}
)

// ParseAmendment finds a filing by its name, in any letter case.
func ParseAmendment(name string) (core.Amendments, error) {
	var known []word[core.Amendments]
	for a := core.Amendments(1); a&core.AllAmendments != 0; a <<= 1 {
		known = append(known, word[core.Amendments]{a.String(), a})
	}
	return lookUp(known, name)
}

// lookUp finds a keyword in any letter case.
func lookUp[Meaning any](known []word[Meaning], text string) (meaning Meaning, err error) {
	for i := range known {
		if strings.EqualFold(known[i].text, text) {
			return known[i].meaning, nil
		}
	}
	texts := make([]string, len(known))
	for i := range known {
		texts[i] = known[i].text
	}
	return meaning, unknownWord(text, texts)
}

// unknownWord suggests the nearest keyword, or lists them all if none is near.
func unknownWord(text string, known []string) error {
	if len(known) == 0 {
		return fmt.Errorf("%.40q is more than this command takes", text)
	}
	typed := strings.ToLower(text[:min(len(text), 40)])
	distance := func(keyword string) int { return levenshtein.ComputeDistance(typed, strings.ToLower(keyword)) }
	nearest := slices.MinFunc(known, func(a, b string) int { return distance(a) - distance(b) })
	if d := distance(nearest); d < len(nearest) && d <= max(2, len(typed)/2) {
		return fmt.Errorf("%.40q is unknown; did you mean %q?", text, nearest)
	}
	return fmt.Errorf("%.40q is not one of %s", text, strings.Join(known, ", "))
}
