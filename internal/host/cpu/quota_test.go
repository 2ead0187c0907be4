package cpu

import (
	"testing"
	"testing/fstest"
)

func TestUsableIsTheSetLoweredByTheQuota(t *testing.T) {
	const (
		mounts  = "proc/self/mountinfo"
		groups  = "proc/self/cgroup"
		unified = "30 23 0:26 / /cg rw shared:4 - cgroup2 cgroup2 rw\n"
		legacy  = "31 23 0:27 / /cpuset rw - cgroup cgroup rw,cpuset\n33 23 0:30 /docker/a /c\\040g rw - cgroup cgroup rw,cpu,cpuacct\n"
	)
	type files = map[string]string
	for name, c := range map[string]struct {
		files files
		want  int
	}{
		"no cgroups":       {nil, 8},
		"v2 unlimited":     {files{mounts: unified, groups: "0::/", "cg/cpu.max": "max 100000\n"}, 8},
		"v2 rounds down":   {files{mounts: unified, groups: "0::/a", "cg/a/cpu.max": "290000 100000\n"}, 2},
		"v2 under one":     {files{mounts: unified, groups: "0::/", "cg/cpu.max": "50000 100000"}, 1},
		"v2 above the set": {files{mounts: unified, groups: "0::/", "cg/cpu.max": "1600000 100000"}, 8},
		"v2 tighter parent": {files{mounts: unified, groups: "0::/a/b",
			"cg/a/cpu.max": "300000 100000", "cg/a/b/cpu.max": "600000 100000"}, 3},
		"v2 another group": {files{mounts: unified, groups: "0::/a", "cg/b/cpu.max": "100000 100000"}, 8},
		"v2 zero period":   {files{mounts: unified, groups: "0::/", "cg/cpu.max": "100000 0"}, 8},
		"v1 container": {files{mounts: legacy + unified, groups: "4:cpu,cpuacct:/docker/a\n0::/",
			"c g/cpu.cfs_quota_us": "200000\n", "c g/cpu.cfs_period_us": "50000\n"}, 4},
		"v1 below the mount": {files{mounts: legacy, groups: "5:cpuset:/docker/a/x\n4:cpu,cpuacct:/docker/a/b",
			"c g/b/cpu.cfs_quota_us": "200000", "c g/b/cpu.cfs_period_us": "100000"}, 2},
		"v1 unlimited": {files{mounts: legacy, groups: "4:cpu,cpuacct:/docker/a",
			"c g/cpu.cfs_quota_us": "-1", "c g/cpu.cfs_period_us": "100000"}, 8},
	} {
		root := fstest.MapFS{}
		for file, content := range c.files {
			root[file] = &fstest.MapFile{Data: []byte(content)}
		}
		if got := UsableIn(root, 8); got != c.want {
			t.Errorf("%s: %d usable CPUs, want %d", name, got, c.want)
		}
	}
}
