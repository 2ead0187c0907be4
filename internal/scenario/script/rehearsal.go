package script

import (
	"cmp"
	"fmt"

	"lowlat/core"
	"lowlat/core/market"
	"lowlat/internal/scenario/explain"
)

// RehearsalOrders is how many open orders a Rehearsal's engine holds.
const RehearsalOrders = firstCommands

// Rehearsal plays statements one at a time on a small engine of its own, which never grows.
type Rehearsal struct {
	player
	events     int
	mostEvents int
}

// Remark is one event in words.
type Remark struct {
	Kind string `json:"kind"`
	Rule string `json:"rule"`
	Text string `json:"text"`
}

// Scene is what a statement did.
type Scene struct {
	Remarks []Remark
	Gist    []string     // the Remarks' texts, without what differs only by the numbering of children
	Events  []core.Event // good until the next statement
	Symbol  market.Symbol
}

// NewRehearsal holds some amendments on and some off, whatever the script says. A statement that takes the run over mostEvents fails.
func NewRehearsal(on, off core.Amendments, mostEvents int) *Rehearsal {
	return &Rehearsal{player: player{on: on, off: off}, mostEvents: mostEvents}
}

// Play carries out a statement, with all the answers that it causes.
func (r *Rehearsal) Play(s Statement) (Scene, error) {
	if s.Action == Restart {
		return sceneOf(&outcome{symbol: firstSymbol}), r.begin(s)
	}
	if r.exchange == nil {
		if err := r.begin(Statement{Config: core.Config{Venue: market.EDGX}}); err != nil {
			return Scene{}, err
		}
	}
	r.client.most = r.mostEvents - r.events + 1
	result, err := r.play(&s)
	r.events += r.client.told
	if err = cmp.Or(r.withinLimit(), err); err != nil {
		return Scene{}, err
	}
	scene := sceneOf(&result)
	if result.listing != nil || result.children != nil {
		r.events += len(scene.Remarks)
	}
	return scene, r.withinLimit()
}

// Engine may be read after a Play that has not failed, until the next.
func (r *Rehearsal) Engine() *core.Engine { return r.exchange.Core() }

// Close frees the engine.
func (r *Rehearsal) Close() error { return r.close() }

func (r *Rehearsal) begin(s Statement) error {
	err := r.restart(&s)
	r.history = nil // so that the exchange is never rebuilt
	return err
}

func (r *Rehearsal) withinLimit() error {
	if r.events > r.mostEvents {
		return fmt.Errorf("the script makes more than %d events", r.mostEvents)
	}
	return nil
}

func sceneOf(o *outcome) Scene {
	scene := Scene{Remarks: remarks(o), Events: o.events, Symbol: o.symbol}
	o.dropChildNumbers()
	if scene.Gist = sentences(o); o.listing != nil {
		scene.Gist = queues(o)
	}
	return scene
}

func remarks(o *outcome) []Remark {
	all, texts := []Remark{}, sentences(o)
	for event := range explain.Paired(o.events) {
		if event.Kind != core.Accepted { // which has no sentence
			all = append(all, Remark{eventNames[event.Kind], event.Rule.String(), texts[len(all)]})
		}
	}
	if o.listing != nil {
		for _, text := range queues(o) {
			all = append(all, Remark{"order", core.RulePriority.String(), text})
		}
	}
	if o.children != nil {
		for _, text := range children(o) {
			all = append(all, Remark{"child", core.RuleRouting.String(), text})
		}
	}
	return all
}
