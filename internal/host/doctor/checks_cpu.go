package doctor

import (
	"fmt"
	"io/fs"
	"path"
	"strings"

	"lowlat/internal/host/cpu"
)

const (
	isolatedFile = cpuDir + "isolated"
	siblingsFile = "topology/thread_siblings_list"

	slowWakeMicros = 10
)

func (e exam) cpuSet() Finding {
	return verdict(len(e.Allowed) > 1, fmt.Sprintf("%d allowed: %s", len(e.Allowed), cpuList(e.Allowed)),
		"give the process at least 2 CPUs, so that one thread can spin")
}

func (e exam) quota() Finding {
	const file = "proc/self/cgroup"
	if _, ok := e.read(file); !ok {
		return unreadable(file)
	}
	quota, limited := cpu.Quota(e.Root)
	if !limited {
		return verdict(true, "none", "")
	}
	return verdict(quota >= float64(len(e.Allowed)), fmt.Sprintf("%.4g CPUs", quota),
		"a spent quota stops every thread: use --cpuset-cpus, not --cpus (Docker), or AllowedCPUs=, not CPUQuota= (systemd)")
}

func (e exam) isolation() Finding {
	isolated, ok := e.cpus(isolatedFile)
	if !ok {
		return unreadable(isolatedFile)
	}
	advice := e.bootAdvice(isolated, "isolcpus=managed_irq,domain,%s")
	if unused := isolated.without(e.Allowed); len(unused) > 0 {
		advice = fmt.Sprintf("isolated CPUs %s are outside the process's set: start doctor and serve with `taskset -c %s`",
			unused, isolated.with(e.Allowed))
	}
	return verdict(len(e.hot.without(isolated)) == 0, "isolated CPUs: "+isolated.String(), advice)
}

func (e exam) tick() Finding {
	const file = cpuDir + "nohz_full"
	tickless, ok := e.cpus(file)
	if !ok {
		return unreadable(file)
	}
	return verdict(len(e.hot.without(tickless)) == 0, "CPUs without a tick: "+tickless.String(),
		e.bootAdvice(tickless, "nohz_full=%[1]s rcu_nocbs=%[1]s"))
}

// bootAdvice adds the hot CPUs to those that a kernel parameter sets apart, if that leaves the kernel one.
func (e exam) bootAdvice(already cpuList, parameter string) string {
	wanted := already.with(e.hot)
	if len(e.online().without(wanted)) == 0 {
		return "add a CPU: the kernel needs one that is not set apart"
	}
	return "boot with " + fmt.Sprintf(parameter, wanted)
}

func (e exam) online() cpuList {
	online, _ := e.cpus(cpuDir + "online")
	return online.with(e.Allowed)
}

func (e exam) siblings() Finding {
	var threads cpuList
	for _, core := range e.hot {
		shared, ok := e.threadsOf(core)
		if !ok {
			return unreadable(cpuFile(core, siblingsFile))
		}
		threads = threads.with(shared)
	}
	isolated, _ := e.cpus(isolatedFile)
	busy := threads.without(e.hot).without(isolated)
	advice := fmt.Sprintf("add %s to isolcpus= and leave it idle, or boot with nosmt", busy)
	if len(e.online().without(threads)) == 0 {
		advice = "add a physical core: every other thread has to share one with a hot thread"
	}
	return verdict(len(busy) == 0, fmt.Sprintf("CPUs in general use that share a core with %s: %s", e.hot, busy), advice)
}

func (e exam) interrupts() Finding {
	dirs, _ := fs.Glob(e.Root, "proc/irq/[0-9]*")
	var known int
	var onHot []string
	for _, dir := range dirs {
		targets, ok := e.cpus(dir + "/effective_affinity_list")
		if !ok {
			targets, ok = e.cpus(dir + "/smp_affinity_list")
		}
		if ok {
			known++
		}
		if len(targets.without(e.hot)) < len(targets) {
			onHot = append(onHot, path.Base(dir))
		}
	}
	if known == 0 {
		return unreadable("proc/irq")
	}
	advice := "add a CPU to take them"
	if others := e.online().without(e.hot); len(others) > 0 {
		advice = fmt.Sprintf("boot with irqaffinity=%[1]s and stop irqbalance; until then:\n"+
			"for n in %[2]s; do echo %[1]s > /proc/irq/$n/smp_affinity_list; done", others, strings.Join(onHot, " "))
	}
	return verdict(len(onHot) == 0, fmt.Sprintf("%d of %d go to CPU %s", len(onHot), known, e.hot), advice)
}

func (e exam) governor() Finding {
	for _, core := range e.hot {
		file := cpuFile(core, "cpufreq/scaling_governor")
		governor, ok := e.read(file)
		if !ok {
			return unreadable(file)
		}
		if governor != "performance" {
			return verdict(false, fmt.Sprintf("%s on CPU %d", governor, core), fmt.Sprintf("cpupower -c %s frequency-set -g performance", e.hot))
		}
	}
	return verdict(true, "performance", "")
}

func (e exam) idleStates() Finding {
	slowest := 0
	for _, core := range e.hot {
		states, _ := fs.Glob(e.Root, cpuFile(core, "cpuidle/state*"))
		if len(states) == 0 {
			return unreadable(cpuFile(core, "cpuidle"))
		}
		for _, state := range states {
			micros, ok := e.number(state + "/latency")
			if !ok {
				return unreadable(state + "/latency")
			}
			if disabled, _ := e.number(state + "/disable"); disabled == 0 {
				slowest = max(slowest, micros)
			}
		}
	}
	return verdict(slowest < slowWakeMicros, fmt.Sprintf("the deepest takes %d µs to leave", slowest),
		fmt.Sprintf("cpupower -c %s idle-set -D %d", e.hot, slowWakeMicros))
}
