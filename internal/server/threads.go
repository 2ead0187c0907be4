package server

import (
	"cmp"
	"errors"
	"fmt"

	"lowlat/internal/exchange/engine"
	"lowlat/internal/host/cpu"
	"lowlat/internal/host/quiet"
	"lowlat/internal/orderentry/gateway"
)

// Transport says what serves BOE over TCP.
type Transport string

// The transports. The zero value means Gnet, or with shared memory Poll.
const (
	Gnet Transport = "gnet"
	Poll Transport = "poll"
)

// Layout says whether matching has a thread of its own.
type Layout string

// The layouts. The zero value chooses by the transport and the CPUs.
const (
	Split  Layout = "split"
	Inline Layout = "inline"
)

// splitCPUs leaves two for the journal's keeper, the collector and the clients, beside two that spin.
// With fewer, a second thread only doubles the CPU that a message costs.
const splitCPUs = 4

// Threads says how the work on an order's way is laid out. Engine.CPU is that of whichever thread matches.
type Threads struct {
	Transport  Transport
	Layout     Layout
	SHM        string // the Unix socket at which members get shared memory
	GatewayCPU *int   // of a polling thread that does not match; nil for the one before the last
	Production bool   // lock memory, and keep Go's runtime off the spinning threads
}

// Resolve fills in the defaults for a number of usable CPUs. gnet's loop cannot be pinned or made to spin, so asking for either splits it.
func (t Threads) Resolve(cpus int, matching *engine.Config) (Threads, error) {
	if t.SHM != "" {
		t.Transport = cmp.Or(t.Transport, Poll)
	}
	t.Transport = cmp.Or(t.Transport, Gnet)
	placed := matching.CPU != nil || matching.Idle != "" || t.Production
	if cpus == 1 || cpus < splitCPUs && (t.Transport == Poll || !placed) {
		t.Layout = cmp.Or(t.Layout, Inline)
	}
	t.Layout = cmp.Or(t.Layout, Split)
	switch {
	case t.SHM != "" && t.Transport != Poll:
		return t, fmt.Errorf("shared memory needs a thread that polls it: use transport %s, not %s", Poll, t.Transport)
	case t.GatewayCPU != nil && (t.Transport != Poll || t.Layout != Split):
		return t, errors.New("only transport poll with layout split has a gateway thread to pin")
	}
	return t, nil
}

// layOut gives the transport's part, and sets the engine's.
func (c *Config) layOut() (transport gateway.TransportConfig, err error) {
	if c.Threads, err = c.Threads.Resolve(cpu.Usable(), &c.Engine); err != nil {
		return transport, err
	}
	t := &c.Threads
	if c.Engine.Inline = t.Layout == Inline; t.Production {
		c.Engine.Hot = func() func() { return quiet.Thread().Idle }
	}
	if transport = (gateway.TransportConfig{Addr: c.BOE, SHM: t.SHM}); t.Transport == Gnet {
		return transport, nil
	}
	drowsy := cmp.Or(c.Engine.Idle, engine.Spin) != engine.Spin || cpu.Usable() == 1
	transport.Poll = &gateway.Poller{CPU: c.Engine.CPU, Drowsy: drowsy, Hot: c.Engine.Hot}
	if t.Layout == Split {
		transport.Poll.CPU = cmp.Or(t.GatewayCPU, besideMatching(c.Engine.CPU))
	}
	return transport, nil
}

// besideMatching gives the last CPU that the matching thread does not have, or -1.
func besideMatching(matching *int) *int {
	allowed := cpu.Allowed()
	taken := *cmp.Or(matching, &allowed[len(allowed)-1])
	for i := len(allowed) - 1; i >= 0 && taken >= 0; i-- {
		if allowed[i] != taken {
			return &allowed[i]
		}
	}
	return new(-1)
}
