package view

import (
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"

	"lowlat/core"
	"lowlat/internal/admin/history"
	"lowlat/internal/exchange"
)

// The latency histogram's bounds double from about a microsecond to about a second.
const (
	firstBound = time.Duration(1 << 10)
	lastBound  = time.Duration(1 << 30)
)

func newRegistry(x *Exchange) *prometheus.Registry {
	registry := prometheus.NewRegistry()
	registry.MustRegister(collector{x}, collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	return registry
}

// Metrics is a registry of the exchange's and Go's metrics, for promhttp.HandlerFor.
func (x *Exchange) Metrics() *prometheus.Registry { return x.metrics }

// collector reads the exchange at each scrape.
type collector struct{ *Exchange }

// Describe gives nothing, because which metrics there are depends on whether matching answers.
func (collector) Describe(chan<- *prometheus.Desc) {}

// scrape takes metrics that have no label, or one given as its name and value.
type scrape chan<- prometheus.Metric

func (s scrape) add(kind prometheus.ValueType, name, help string, value float64, label []string) {
	half := len(label) / 2
	s <- prometheus.MustNewConstMetric(prometheus.NewDesc("lowlat_"+name, help, label[:half], nil), kind, value, label[half:]...)
}

func (s scrape) gauge(name, help string, value int, label ...string) {
	s.add(prometheus.GaugeValue, name, help, float64(value), label)
}

func (s scrape) counter(name, help string, value uint64, label ...string) {
	s.add(prometheus.CounterValue, name, help, float64(value), label)
}

func (s scrape) arena(name string, room core.Room) {
	s.gauge("arena_used", "Slots in use.", room.Used, "arena", name)
	s.gauge("arena_capacity", "Slots set aside at start.", room.Capacity, "arena", name)
}

// Collect implements prometheus.Collector.
func (c collector) Collect(out chan<- prometheus.Metric) {
	s, up := scrape(out), 0
	c.collectEdges(s)
	if c.collectLatency(s); c.collectMatching(s) == nil {
		up = 1
	}
	s.gauge("matching_up", "Whether the thread that matches answered this scrape.", up)
}

func (c collector) collectEdges(s scrape) {
	s.gauge("connections", "Open BOE connections.", c.config.Transport.Connections())
	for _, ring := range c.config.Matching.Depths() {
		s.gauge("ring_depth", "Slots that wait for their consumer.", ring.Waiting, "ring", ring.Ring)
		s.gauge("ring_capacity", "Slots in the ring.", ring.Slots, "ring", ring.Ring)
	}
	if c.config.Datagrams != nil {
		sent, failed := c.config.Datagrams()
		s.counter("feed_datagrams_total", "PITCH datagrams written.", sent)
		s.counter("feed_datagrams_failed_total", "PITCH datagrams that the system refused.", failed)
	}
}

func (c collector) collectLatency(s scrape) {
	turns, sum := c.config.Transport.Latencies().Total()
	buckets := map[float64]uint64{}
	for bound := firstBound; bound <= lastBound; bound *= 2 {
		buckets[bound.Seconds()] = turns.Within(bound)
	}
	desc := prometheus.NewDesc("lowlat_turn_duration_seconds", "From reading a batch of orders to having written the replies.", nil, nil)
	s <- prometheus.MustNewConstHistogram(desc, turns.Count(), sum.Seconds(), buckets)
}

func (c collector) collectMatching(s scrape) error {
	var counts history.Counts
	var orders, special, symbols core.Room
	if err := c.look(func(state *exchange.Exchange) {
		counts = c.config.History.Counts()
		orders, special, symbols = state.Core().Rooms()
	}); err != nil {
		return err
	}
	s.counter("messages_total", "Orders, cancels, modifies and purges received.", counts.Messages)
	s.counter("trades_total", "Trades on this exchange.", counts.Trades)
	s.counter("routed_fills_total", "Fills of routed orders at other venues.", counts.RoutedFills)
	rejects := rejectsByName(&counts)
	for _, reason := range reasonNames {
		rejects[reason] += 0 // a rate needs the zero before the first
	}
	for reason, n := range rejects {
		s.counter("rejects_total", "Messages rejected, by BOE's reason.", n, "reason", reason)
	}
	s.arena("orders", orders)
	s.arena("special_orders", special)
	s.arena("symbols", symbols)
	sessions, err := c.standings()
	if err == nil {
		s.arena("sessions", core.Room{Used: len(sessions), Capacity: c.config.Sessions})
	}
	return err
}
