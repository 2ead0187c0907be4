package config

import (
	"cmp"
	"slices"

	"lowlat/internal/exchange/engine"
	"lowlat/internal/host/cpu"
	"lowlat/internal/host/stages"
	"lowlat/internal/server"
)

const auto = "auto"

// ThreadFlags are the Flags for the way of an order.
type ThreadFlags struct {
	Transport  *string `placeholder:"gnet|poll" help:"What serves BOE: an event loop that sleeps (gnet, the default), or a pinned thread that spins (poll)."`
	SHM        *string `name:"shm" placeholder:"PATH" help:"Also serve BOE over shared memory, handed out at this Unix socket. It implies poll."`
	Layout     *string `placeholder:"split|inline" help:"Whether matching has its own thread, or runs on the transport's. The default depends on the CPUs."`
	CPU        *int    `name:"cpu" placeholder:"N" help:"Pin the thread that matches to this CPU (the last allowed). --cpu=-1 for no pinning."`
	GatewayCPU *int    `name:"gateway-cpu" placeholder:"N" help:"With poll and split, pin the polling thread to this CPU."`
	Idle       *string `placeholder:"adaptive|spin|park" help:"How those threads wait for orders (adaptive; poll spins while anyone is connected)."`
	Production *bool   `help:"Lock memory, and keep the collector and preemption off the spinning threads."`
	Stages     *bool   `help:"Time each step of an order's way, and print the result on stopping."`
}

func (f *File) overrideThreads(flags *ThreadFlags) {
	m := &f.Matching
	override(f, "listen.shm", "--shm", &f.Listen.SHM, flags.SHM)
	override(f, "matching.transport", "--transport", &m.Transport, flags.Transport)
	override(f, "matching.layout", "--layout", &m.Layout, flags.Layout)
	override(f, "matching.idle", "--idle", &m.Idle, flags.Idle)
	override(f, "matching.production", "--production", &m.Production, flags.Production)
	override(f, "matching.stages", "--stages", &m.Stages, flags.Stages)
	if flags.CPU != nil {
		override(f, "matching.cpu", "--cpu", &m.CPU, &flags.CPU)
	}
	if flags.GatewayCPU != nil {
		override(f, "matching.gateway_cpu", "--gateway-cpu", &m.GatewayCPU, &flags.GatewayCPU)
	}
}

func (c *checker) engine() engine.Config {
	config := engine.Config{CPU: c.cpu("matching.cpu", c.Matching.CPU), Dedicated: true}
	config.Idle, _ = choose(c, "matching.idle", c.Matching.Idle, map[string]engine.Idle{auto: "", "adaptive": engine.Adaptive, "spin": engine.Spin, "park": engine.Park})
	if c.Matching.Stages {
		config.Stages = stages.New()
	}
	return config
}

func (c *checker) cpu(key string, chosen *int) *int {
	if chosen != nil && *chosen != -1 && !slices.Contains(cpu.Allowed(), *chosen) {
		c.fail(key, "%d is not one of this process's CPUs, %v, or -1 for no pinning", *chosen, cpu.Allowed())
	}
	return chosen
}

func (c *checker) threads(matching *engine.Config) server.Threads {
	m := &c.Matching
	t := server.Threads{SHM: c.Listen.SHM, GatewayCPU: c.cpu("matching.gateway_cpu", m.GatewayCPU), Production: m.Production}
	t.Transport, _ = choose(c, "matching.transport", m.Transport, map[string]server.Transport{auto: "", "gnet": server.Gnet, "poll": server.Poll})
	t.Layout, _ = choose(c, "matching.layout", m.Layout, map[string]server.Layout{auto: "", "split": server.Split, "inline": server.Inline})
	if c.Cluster.Raft != "" && t.GatewayCPU == nil {
		t.Layout = cmp.Or(t.Layout, server.Inline) // a second thread would only wait, and split each turn over two round trips
	}
	t, err := t.Resolve(cpu.Usable(), matching)
	c.passes("matching.transport", err)
	if allowed := cpu.Allowed(); m.GatewayCPU != nil && *m.GatewayCPU >= 0 && *m.GatewayCPU == valueOr(m.CPU, allowed[len(allowed)-1]) {
		c.fail("matching.gateway_cpu", "CPU %d is the matching thread's, and two threads that spin cannot share one", *m.GatewayCPU)
	}
	return t
}
