package cpu

import (
	"io/fs"
	"math"
	"os"
	"path"
	"slices"
	"strconv"
	"strings"
)

// Usable is how many whole CPUs the process may keep busy: its CPU set, lowered by a cgroup quota.
// It is at least 1.
func Usable() int { return UsableIn(os.DirFS("/"), len(allowedAtStart)) }

// UsableIn is Usable for a process with a set of the given size, on the system whose / is root.
func UsableIn(root fs.FS, allowed int) int {
	if quota, limited := Quota(root); limited && quota < float64(allowed) {
		return max(1, int(quota))
	}
	return max(1, allowed)
}

// Quota is the tightest limit, in CPUs, that the process's cgroup or one above it sets.
func Quota(root fs.FS) (cpus float64, limited bool) {
	cpus = math.Inf(1)
	groups := text(root, "proc/self/cgroup")
	for line := range strings.Lines(text(root, "proc/self/mountinfo")) {
		if h, ok := parseHierarchy(line); ok {
			cpus = min(cpus, h.quota(root, groups))
		}
	}
	if math.IsInf(cpus, 1) {
		return 0, false
	}
	return cpus, true
}

// hierarchy is a mounted cgroup tree that can limit CPU time.
type hierarchy struct {
	top        string // the group that the mount point shows
	mountPoint string
	controller string // as in /proc/self/cgroup: "cpu" in version 1, empty in version 2
}

func parseHierarchy(mountinfo string) (hierarchy, bool) {
	before, after, _ := strings.Cut(mountinfo, " - ")
	mount, source := strings.Fields(before), strings.Fields(after)
	if len(mount) < 5 || len(source) < 3 {
		return hierarchy{}, false
	}
	unescape := strings.NewReplacer(`\040`, " ", `\134`, `\`).Replace
	h := hierarchy{top: unescape(mount[3]), mountPoint: unescape(mount[4])}
	if source[0] == "cgroup" && listed(source[2], "cpu") {
		h.controller = "cpu"
		return h, true
	}
	return h, source[0] == "cgroup2"
}

func (h hierarchy) quota(root fs.FS, groups string) float64 {
	cpus := math.Inf(1)
	for group := h.group(groups); ; group = path.Dir(group) {
		cpus = min(cpus, h.limit(root, path.Join(".", h.mountPoint, group)))
		if group == "/" {
			return cpus
		}
	}
}

// group is the process's folder below the mount point, or the top if the mount does not show it.
func (h hierarchy) group(groups string) string {
	for line := range strings.Lines(groups) {
		fields := strings.SplitN(strings.TrimSpace(line), ":", 3)
		if len(fields) < 3 || !listed(fields[1], h.controller) {
			continue
		}
		if below, ok := strings.CutPrefix(fields[2], strings.TrimSuffix(h.top, "/")+"/"); ok {
			return path.Join("/", below)
		}
	}
	return "/"
}

func (h hierarchy) limit(root fs.FS, dir string) float64 {
	quota, period, _ := strings.Cut(text(root, dir+"/cpu.max"), " ")
	if h.controller != "" {
		quota, period = text(root, dir+"/cpu.cfs_quota_us"), text(root, dir+"/cpu.cfs_period_us")
	}
	// "max", -1 and a missing file all mean no limit.
	quotaMicros, _ := strconv.ParseInt(quota, 10, 64)
	periodMicros, _ := strconv.ParseInt(period, 10, 64)
	if quotaMicros <= 0 || periodMicros <= 0 {
		return math.Inf(1)
	}
	return float64(quotaMicros) / float64(periodMicros)
}

func listed(commaList, name string) bool { return slices.Contains(strings.Split(commaList, ","), name) }

func text(root fs.FS, name string) string {
	content, _ := fs.ReadFile(root, name)
	return strings.TrimSpace(string(content))
}
