package config

import (
	"cmp"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"lowlat/internal/admin"
	"lowlat/internal/storage/cluster"
	"lowlat/internal/storage/cluster/peer"
)

type clusterKeys struct {
	Raft      string   `toml:"raft"`
	Advertise string   `toml:"advertise"`
	Peers     []string `toml:"peers"`
	Join      bool     `toml:"join"`
	Cert      string   `toml:"cert"`
	Key       string   `toml:"key"`
	CA        string   `toml:"ca"`

	SnapshotEvery uint64 `toml:"snapshot_every"`
}

// ClusterFlags make a server one node of a cluster.
type ClusterFlags struct {
	Raft          *string  `placeholder:"ADDR" help:"Be a node of a cluster, and speak Raft here. Needs --data, and --peers or --join."`
	Peers         []string `placeholder:"ADDR" help:"The Raft address of every node, this one included."`
	Join          *bool    `help:"Start empty, and wait for 'lowlat ctl cluster add'."`
	RaftAdvertise *string  `placeholder:"ADDR" help:"Where the others reach this node, if not at --raft."`
	RaftCert      *string  `placeholder:"FILE" help:"This node's PEM certificate. Beyond loopback Raft needs mutual TLS."`
	RaftKey       *string  `placeholder:"FILE" help:"Its key."`
	RaftCA        *string  `name:"raft-ca" placeholder:"FILE" help:"The authority that signs every node's certificate."`
}

func (f *File) overrideCluster(flags *ClusterFlags) {
	keys := &f.Cluster
	override(f, "cluster.raft", "--raft", &keys.Raft, flags.Raft)
	override(f, "cluster.join", "--join", &keys.Join, flags.Join)
	override(f, "cluster.advertise", "--raft-advertise", &keys.Advertise, flags.RaftAdvertise)
	override(f, "cluster.cert", "--raft-cert", &keys.Cert, flags.RaftCert)
	override(f, "cluster.key", "--raft-key", &keys.Key, flags.RaftKey)
	override(f, "cluster.ca", "--raft-ca", &keys.CA, flags.RaftCA)
	if flags.Peers != nil {
		override(f, "cluster.peers", "--peers", &keys.Peers, &flags.Peers)
	}
}

func (c *checker) cluster() cluster.Config {
	keys := &c.Cluster
	files := peer.TLS{Cert: keys.Cert, Key: keys.Key, CA: keys.CA}
	if keys.Raft == "" {
		if len(keys.Peers) != 0 || keys.Join || keys.Advertise != "" || files != (peer.TLS{}) {
			c.fail("cluster.raft", "the other cluster settings need this node's address: give --raft or cluster.raft")
		}
		return cluster.Config{}
	}
	if c.Storage.Data == "" {
		c.fail("cluster.raft", "a node needs a data folder: give --data or storage.data")
	}
	if strings.EqualFold(c.Storage.Durability, "none") {
		c.fail("storage.durability", "a node of a cluster must keep its log, so it cannot be none")
	}
	if c.address("cluster.raft", keys.Raft) != nil {
		c.peers(cmp.Or(keys.Advertise, keys.Raft))
		c.raftTLS(files)
	}
	return cluster.Config{
		Bind: keys.Raft, Advertise: keys.Advertise, Peers: keys.Peers, TLS: files, Fingerprint: c.fingerprint(), SnapshotEvery: keys.SnapshotEvery,
	}
}

func (c *checker) peers(self string) {
	keys := &c.Cluster
	switch {
	case !admin.NodeAddress(self) || strings.HasSuffix(keys.Raft, ":0"):
		c.fail("cluster.raft", "the others cannot dial %q: give a fixed port, and a host here or in --raft-advertise", self)
	case keys.Join && len(keys.Peers) != 0:
		c.fail("cluster.join", "a node that joins learns its peers from the leader: leave out --peers")
	case !keys.Join && len(keys.Peers) == 0:
		c.fail("cluster.raft", "give --peers with every node's address, or --join")
	case !keys.Join && !slices.Contains(keys.Peers, self):
		c.fail("cluster.peers", "this node, %s, must be among them, spelled the same", self)
	}
	for i, address := range keys.Peers {
		if !admin.NodeAddress(address) {
			c.fail("cluster.peers", "%q is not a host with a fixed port, such as 127.0.0.1:9501", address)
		} else if slices.Contains(keys.Peers[:i], address) {
			c.fail("cluster.peers", "%s comes twice", address)
		}
	}
}

func (c *checker) raftTLS(files peer.TLS) {
	secure, err := files.Load()
	if err != nil {
		c.fail("cluster.raft", "%w", err)
		return
	}
	keys := &c.Cluster
	for _, address := range append([]string{keys.Raft, cmp.Or(keys.Advertise, keys.Raft)}, keys.Peers...) {
		if secure == nil && strings.Contains(address, ":") && !peer.Loopback(address) {
			c.fail("cluster.raft", "%s is beyond loopback, where Raft needs mutual TLS: give --raft-cert, --raft-key and --raft-ca", address)
			return
		}
	}
}

// fingerprint has what a new leader would otherwise change unasked. Members are left out, so that they can be changed node by node.
func (c *checker) fingerprint() string {
	return fmt.Sprintf("day.rollover: %s\nrules.listed_only: %t\nsymbols: %s\nrouting.tables: %s\nports: %s",
		c.Day.Rollover, c.Rules.ListedOnly, digest(c.Symbols), digest(c.Routing.Tables), digest(c.Ports))
}

func digest[Keys any](keys Keys) string {
	text, _ := json.Marshal(keys) // plain data cannot fail
	if empty := string(text); empty == "null" || empty == "{}" || empty == "[]" {
		return "none"
	}
	return fmt.Sprintf("digest %.6x", sha256.Sum256(text))
}
