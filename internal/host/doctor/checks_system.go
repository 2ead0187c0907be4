package doctor

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

const enoughFiles = 4096

func (e exam) hugePages() Finding {
	const file = "sys/kernel/mm/transparent_hugepage/enabled"
	text, _ := e.read(file)
	_, rest, _ := strings.Cut(text, "[")
	mode, _, ok := strings.Cut(rest, "]")
	if !ok {
		return unreadable(file)
	}
	why := "the books ask for huge pages and get none"
	if mode == "always" {
		why = "the books ask for their own, and merging other pages stalls threads"
	}
	return verdict(mode == "madvise", mode, why+": echo madvise > /"+file)
}

func (e exam) swap() Finding {
	const file = "proc/meminfo"
	total := e.fields(file, "SwapTotal:")
	switch {
	case len(total) == 0:
		return unreadable(file)
	case total[0] == "0":
		return verdict(true, "none", "")
	}
	return verdict(false, strings.Join(total, " "), "swapoff -a, or lock the server's memory with --production")
}

func (e exam) lockedMemory() Finding {
	switch {
	case e.MemoryErr == nil:
		return verdict(true, "no limit applies", "")
	case errors.Is(e.MemoryErr, errors.ErrUnsupported):
		return Finding{Status: Unknown, Found: e.MemoryErr.Error()}
	}
	return verdict(false, "--production cannot lock memory", e.MemoryErr.Error())
}

func (e exam) openFiles() Finding {
	if e.OpenFiles == 0 {
		return Finding{Status: Unknown, Found: "cannot read the limit"}
	}
	return verdict(e.OpenFiles >= enoughFiles, fmt.Sprintf("at most %d", e.OpenFiles),
		"each connection takes one: `ulimit -n 65536`, or LimitNOFILE=65536 (systemd)")
}

// fastClocks can be read without a system call. The best come first.
var fastClocks = []string{"tsc", "arch_sys_counter", "kvm-clock", "hyperv_clocksource_tsc_page"}

func (e exam) clockSource() Finding {
	const dir = "sys/devices/system/clocksource/clocksource0/"
	current, ok := e.read(dir + "current_clocksource")
	if !ok {
		return unreadable(dir + "current_clocksource")
	}
	available, _ := e.read(dir + "available_clocksource")
	advice := "the kernel offers no fast clock: `dmesg | grep -i tsc` says why"
	if i := slices.IndexFunc(fastClocks, func(clock string) bool { return slices.Contains(strings.Fields(available), clock) }); i >= 0 {
		advice = fmt.Sprintf("echo %s > /%scurrent_clocksource", fastClocks[i], dir)
	}
	return verdict(slices.Contains(fastClocks, current), current, advice)
}

func (e exam) virtualisation() Finding {
	flags, stolen := e.fields("proc/cpuinfo", "flags"), e.stolenShare()
	if stolen == 0 && !slices.Contains(flags, "hypervisor") {
		if flags == nil {
			return Finding{Status: Unknown, Found: "/proc/cpuinfo does not say"}
		}
		return verdict(true, "no hypervisor", "")
	}
	return verdict(false, fmt.Sprintf("a virtual machine; the host reports taking %.2f%% of CPU time since boot", 100*stolen),
		"use bare metal, or dedicated vCPUs pinned on the host: no setting in the guest removes the host's pauses")
}

func (e exam) stolenShare() float64 {
	const stealColumn = 7 // the columns after it are counted in those before it
	columns := e.fields("proc/stat", "cpu")
	if len(columns) <= stealColumn {
		return 0
	}
	var total, ticks float64
	for _, column := range columns[:stealColumn+1] {
		ticks, _ = strconv.ParseFloat(column, 64)
		total += ticks
	}
	return ticks / max(1, total)
}

func (e exam) busyPolling() Finding {
	const dir = "proc/sys/net/core/"
	read, okRead := e.number(dir + "busy_read")
	poll, okPoll := e.number(dir + "busy_poll")
	if !okRead || !okPoll {
		return unreadable(dir + "busy_{read,poll}")
	}
	return verdict(read > 0 && poll > 0, fmt.Sprintf("busy_read %d µs, busy_poll %d µs", read, poll),
		"for clients on a network card, not loopback: sysctl -w net.core.busy_read=50 net.core.busy_poll=50")
}
