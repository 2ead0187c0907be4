package config

import (
	"strings"
	"testing"
)

func TestClusterFaultsNameTheirCause(t *testing.T) {
	const a, b = "127.0.0.1:9501", "127.0.0.1:9502"
	for want, keys := range map[string]clusterKeys{
		"give --raft":       {Peers: []string{a}},
		"needs a data":      {Raft: a, Join: true},
		"or --join":         {Raft: a},
		"leave out --peers": {Raft: a, Join: true, Peers: []string{a}},
		"must be among":     {Raft: a, Peers: []string{b}},
		"comes twice":       {Raft: a, Peers: []string{a, b, b}},
		"fixed port":        {Raft: "127.0.0.1:0", Join: true},
		"beyond loopback":   {Raft: a, Peers: []string{a, "192.0.2.1:9501"}},
		"needs all of":      {Raft: a, Join: true, Cert: "node.pem"},
	} {
		file := Default()
		file.Cluster = keys
		if _, err := file.Resolve(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v: got %v, want %q", keys, err, want)
		}
	}
	got := valid(t, "", Flags{Data: new(t.TempDir()), Cluster: ClusterFlags{Raft: new(a), Peers: []string{a, b}}}).Cluster
	if got.Bind != a || len(got.Peers) != 2 {
		t.Errorf("got %+v", got)
	}
}
