package admin

import (
	"maps"
	"net/http"
	"slices"
	"strings"
	"sync"

	"lowlat/internal/exchange"
	"lowlat/internal/exchange/engine"
	"lowlat/wire/boe"
)

// KillSwitches is the operator's end of the exchange's switches, with a copy of which are on.
type KillSwitches struct {
	matching *engine.Engine
	mutex    sync.Mutex
	on       map[string]bool
}

// Killed lists the firms whose switches are on.
type Killed struct {
	Firms []string `json:"killed"`
}

// NewKillSwitches starts from those that the exchange has on.
func NewKillSwitches(matching *engine.Engine, on []exchange.Firm) *KillSwitches {
	k := &KillSwitches{matching: matching, on: map[string]bool{}}
	for _, firm := range on {
		k.on[firm.String()] = true
	}
	return k
}

// Reload reads the switches from the exchange, after a reset has turned them off there.
func (k *KillSwitches) Reload(look func(func(*exchange.Exchange)) error) error {
	k.mutex.Lock()
	defer k.mutex.Unlock()
	return look(func(x *exchange.Exchange) { k.on = NewKillSwitches(k.matching, x.Killed()).on })
}

func (k *KillSwitches) list() Killed {
	k.mutex.Lock()
	defer k.mutex.Unlock()
	return Killed{append([]string{}, slices.Sorted(maps.Keys(k.on))...)}
}

// turn puts a firm's switch on for a PUT and off for a DELETE.
func (k *KillSwitches) turn(r *http.Request) (Killed, error) {
	err := k.set(r.PathValue("firm"), r.Method == http.MethodPut)
	return k.list(), err
}

func (k *KillSwitches) set(name string, on bool) error {
	var firm exchange.Firm
	if !boe.Pad(firm[:], name) || strings.ContainsFunc(name, func(c rune) bool { return c <= ' ' || c > '~' }) {
		return problemf(http.StatusBadRequest, "%.40q is not a firm: that has 1 to 4 letters or digits", name)
	}
	k.mutex.Lock()
	defer k.mutex.Unlock()
	if err := k.matching.Submit(&exchange.Request{Action: exchange.Kill, Firm: firm, On: on}, nil); err != nil {
		return err
	}
	delete(k.on, name)
	if on {
		k.on[name] = true
	}
	return nil
}
