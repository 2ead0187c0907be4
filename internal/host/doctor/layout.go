package doctor

import (
	"fmt"
	"slices"

	"lowlat/internal/host/cpu"
)

// Two spinning threads, and room beside them for the journal, the feed, the kernel and a client.
const cpusToSplit = 4

// Layout is the recommended placing of the server's threads.
type Layout struct {
	Usable     int    `json:"usable_cpus"`
	CPU        int    `json:"cpu"`
	GatewayCPU *int   `json:"gateway_cpu,omitempty"`
	Command    string `json:"command"`
	Reason     string `json:"reason"`
}

func (l Layout) hot() cpuList {
	if l.GatewayCPU == nil {
		return cpuList{l.CPU}
	}
	return cpuList{l.CPU}.with(cpuList{*l.GatewayCPU})
}

func (m Machine) layout(matcher *int) (Layout, error) {
	ranked := m.quietestFirst()
	l := Layout{Usable: cpu.UsableIn(m.Root, len(m.Allowed)), CPU: ranked[0]}
	if matcher != nil {
		if l.CPU = *matcher; !ranked.has(l.CPU) {
			return Layout{}, fmt.Errorf("CPU %d is not one of this process's CPUs, %s", l.CPU, cpuList(m.Allowed))
		}
	}
	gateway, found := m.partner(l.CPU, ranked)
	switch {
	case l.Usable == 1:
		l.Reason = "With 1 usable CPU, one thread does all the work, and sleeps when idle so that others can run:"
		l.Command = "lowlat serve --layout inline --idle park --production"
	case l.Usable < cpusToSplit || !found:
		l.Reason = fmt.Sprintf("With %d usable CPUs, one spinning thread reads, matches, journals and writes:", l.Usable)
		l.Command = fmt.Sprintf("lowlat serve --transport poll --layout inline --cpu %d --production", l.CPU)
	default:
		l.GatewayCPU = &gateway
		l.Reason = fmt.Sprintf("With %d usable CPUs, the gateway and the matcher each spin on a core of their own:", l.Usable)
		l.Command = fmt.Sprintf("lowlat serve --transport poll --layout split --cpu %d --gateway-cpu %d --production", l.CPU, gateway)
	}
	return l, nil
}

// quietestFirst puts isolated CPUs first, then the highest, since the kernel's own work favours the lowest.
func (m Machine) quietestFirst() cpuList {
	isolated, _ := m.cpus(isolatedFile)
	allowed := cpuList(m.Allowed)
	shared := allowed.without(isolated)
	ranked := slices.Concat(shared, allowed.without(shared))
	slices.Reverse(ranked)
	return ranked
}

// partner is the first candidate on another physical core, in the same socket if there is one.
func (m Machine) partner(core int, candidates cpuList) (int, bool) {
	threads, _ := m.threadsOf(core)
	candidates = candidates.without(threads.with(cpuList{core}))
	if len(candidates) == 0 {
		return 0, false
	}
	near := slices.IndexFunc(candidates, func(other int) bool { return m.socket(other) == m.socket(core) })
	return candidates[max(0, near)], true
}

func (m Machine) socket(core int) int {
	id, _ := m.number(cpuFile(core, "topology/physical_package_id"))
	return id
}
