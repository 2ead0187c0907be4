package doctor

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"
	"testing/fstest"
)

type files = map[string]string

const (
	thp    = "sys/kernel/mm/transparent_hugepage/enabled"
	clocks = "sys/devices/system/clocksource/clocksource0/"
)

// tuned is a well set-up machine of four cores with two threads each, but for the changes.
func tuned(changes files) Machine {
	tree := files{
		cpuDir + "online": "0-7", isolatedFile: "2-3,6-7", cpuDir + "nohz_full": "2-3,6-7",
		"proc/self/cgroup": "0::/", "proc/self/mountinfo": "30 23 0:26 / /cg rw - cgroup2 cgroup2 rw",
		"proc/irq/9/effective_affinity_list": "0", "proc/irq/9/smp_affinity_list": "0-7",
		thp: "always [madvise] never", "proc/meminfo": "MemTotal: 99 kB\nSwapTotal:   0 kB",
		clocks + "current_clocksource": "tsc", clocks + "available_clocksource": "hpet tsc",
		"proc/cpuinfo": "flags\t: fpu tsc", "proc/stat": "cpu  10 0 10 80 0 0 0 0 0 0",
		"proc/sys/net/core/busy_read": "50", "proc/sys/net/core/busy_poll": "50",
	}
	for core := range 8 {
		tree[cpuFile(core, siblingsFile)] = fmt.Sprintf("%d,%d", core%4, core%4+4)
		tree[cpuFile(core, "cpufreq/scaling_governor")] = "performance"
		tree[cpuFile(core, "cpuidle/state1/latency")] = "2"
		tree[cpuFile(core, "cpuidle/state2/latency")] = "170"
		tree[cpuFile(core, "cpuidle/state2/disable")] = "1"
	}
	maps.Copy(tree, changes)
	root := fstest.MapFS{}
	for name, text := range tree {
		root[name] = &fstest.MapFile{Data: []byte(text + "\n")}
	}
	return Machine{Root: root, Allowed: []int{0, 1, 2, 3, 4, 5, 6, 7}, OpenFiles: 65536}
}

func confined(m Machine, allowed ...int) Machine {
	m.Allowed = allowed
	return m
}

func examine(t *testing.T, m Machine, matcher *int) Report {
	t.Helper()
	report, err := Examine(m, matcher)
	if err != nil {
		t.Fatal(err)
	}
	return report
}

func named(r Report, status Status) (names []string) {
	for _, f := range r.Findings {
		if f.Status == status {
			names = append(names, f.Name)
		}
	}
	return names
}

func TestATunedMachineNeedsNoChange(t *testing.T) {
	if report := examine(t, tuned(nil), nil); len(named(report, OK)) != len(checks) {
		t.Error(report)
	}
}

func TestEachFaultIsFoundAloneWithItsRemedy(t *testing.T) {
	fewFiles, noLock := tuned(nil), tuned(nil)
	fewFiles.OpenFiles, noLock.MemoryErr = 1024, errors.New("lift the limit")
	for _, c := range []struct {
		name    string
		machine Machine
		want    string
	}{
		{"cpus", confined(tuned(nil), 7), "at least 2 CPUs"},
		{"quota", tuned(files{"cg/cpu.max": "450000 100000"}), "4.5 CPUs"},
		{"isolation", tuned(files{isolatedFile: "2-3,7", cpuFile(2, siblingsFile): "2,3,7", cpuFile(7, siblingsFile): "2,3,7", cpuFile(6, siblingsFile): "6"}), "isolcpus=managed_irq,domain,2-3,6-7"},
		{"timer tick", tuned(files{cpuDir + "nohz_full": "(null)"}), "nohz_full=6-7 rcu_nocbs=6-7"},
		{"siblings", tuned(files{isolatedFile: "6-7"}), "add 2-3 to isolcpus="},
		{"interrupts", tuned(files{"proc/irq/31/smp_affinity_list": "5-6"}), "for n in 31; do echo 0-5 >"},
		{"governor", tuned(files{cpuFile(7, "cpufreq/scaling_governor"): "powersave"}), "cpupower -c 6-7 frequency-set -g performance"},
		{"idle states", tuned(files{cpuFile(6, "cpuidle/state2/disable"): "0"}), "170 µs"},
		{"huge pages", tuned(files{thp: "always madvise [never]"}), "echo madvise > /" + thp},
		{"swap", tuned(files{"proc/meminfo": "SwapTotal: 2048 kB"}), "swapoff -a"},
		{"locked memory", noLock, "lift the limit"},
		{"open files", fewFiles, "ulimit -n"},
		{"clock source", tuned(files{clocks + "current_clocksource": "hpet"}), "echo tsc >"},
		{"virtualisation", tuned(files{"proc/stat": "cpu 10 0 10 75 0 0 0 5 9 9"}), "5.00%"},
		{"virtualisation", tuned(files{"proc/cpuinfo": "flags : fpu hypervisor"}), "bare metal"},
		{"busy polling", tuned(files{"proc/sys/net/core/busy_read": "0"}), "net.core.busy_read=50"},
	} {
		report := examine(t, c.machine, nil)
		if !slices.Equal(named(report, Change), []string{c.name}) || !strings.Contains(report.String(), c.want) {
			t.Errorf("want only %s to change, with %q:\n%s", c.name, c.want, report)
		}
	}
}

func TestAdviceSuitsTheCPUsThereAre(t *testing.T) {
	for want, m := range map[string]Machine{
		"taskset -c 0-7":       confined(tuned(nil), 0, 1, 4, 5),
		"the kernel needs one": confined(tuned(files{cpuDir + "online": "0", isolatedFile: ""}), 0),
		"add a physical core":  confined(tuned(files{cpuDir + "online": "0,4", isolatedFile: ""}), 0, 4),
	} {
		if report := examine(t, m, nil); !strings.Contains(report.String(), want) {
			t.Errorf("no %q in:\n%s", want, report)
		}
	}
}

func TestWhatCannotBeReadIsUnknown(t *testing.T) {
	garbled := tuned(nil).Root.(fstest.MapFS)
	for name, file := range garbled {
		file.Data = []byte("9-1,?")
		if strings.HasSuffix(name, "governor") || strings.HasPrefix(name, clocks) || strings.HasPrefix(name, "proc/self") {
			delete(garbled, name) // any word may stand in these
		}
	}
	for _, root := range []fstest.MapFS{{}, garbled} {
		report := examine(t, Machine{Root: root, Allowed: []int{0, 1}, MemoryErr: errors.ErrUnsupported}, nil)
		if !slices.Equal(named(report, OK), []string{"cpus"}) || named(report, Change) != nil {
			t.Error(report)
		}
	}
}

func TestLayout(t *testing.T) {
	sockets := files{cpuFile(7, "topology/physical_package_id"): "1", cpuFile(2, "topology/physical_package_id"): "1"}
	for _, c := range []struct {
		machine Machine
		matcher *int
		want    string
	}{
		{confined(tuned(nil), 5), nil, "--layout inline --idle park"},
		{tuned(files{"cg/cpu.max": "150000 100000"}), nil, "--layout inline --idle park"},
		{confined(tuned(nil), 0, 1), nil, "--transport poll --layout inline --cpu 1 "},
		{tuned(files{"cg/cpu.max": "300000 100000"}), nil, "--layout inline --cpu 7 "},
		{tuned(nil), nil, "--layout split --cpu 7 --gateway-cpu 6 "},
		{tuned(files{isolatedFile: "1-2,6"}), nil, "--cpu 6 --gateway-cpu 1 "},
		{tuned(sockets), nil, "--cpu 7 --gateway-cpu 2 "},
		{tuned(nil), new(3), "--cpu 3 --gateway-cpu 6 "},
	} {
		if got := examine(t, c.machine, c.matcher).Layout.Command; !strings.Contains(got, c.want) {
			t.Errorf("got %q, want %q in it", got, c.want)
		}
	}
	if _, err := Examine(tuned(nil), new(8)); err == nil || !strings.Contains(err.Error(), "CPUs, 0-7") {
		t.Errorf("CPU 8 gave %v", err)
	}
}
