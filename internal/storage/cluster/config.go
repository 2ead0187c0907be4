// Package cluster owns one node's copy of the exchange, and keeps it equal to the others' by Raft.
//
// An input is committed first and applied afterwards, on the leader too. So nothing can leave before its
// command is safe, and a leader that loses its place has nothing to take back.
//
//	gateway -> Term.Apply -> Raft's log -> machine -> replica
//
// The replica belongs to Raft's goroutine, except during a Term, when it is lent to the matching thread.
package cluster

import "lowlat/internal/storage/cluster/peer"

// Config places a node in its cluster.
type Config struct {
	Bind        string   // the Raft address; empty for a single server
	Advertise   string   // how the others name this node; Bind if empty
	Peers       []string // the first members, this one included; none for a node that waits to be added
	TLS         peer.TLS
	Fingerprint string // lines of "item: value" that must be equal on all nodes, beside the unit's configuration

	SnapshotEvery uint64 // entries of the log; defaultSnapshotEvery if 0
}

// Status is the cluster as one node sees it.
type Status struct {
	Node      string   `json:"node"`
	Role      string   `json:"role"`   // leader, follower or candidate
	Leader    string   `json:"leader"` // its Raft address
	LeaderBOE string   `json:"leader_boe"`
	Term      uint64   `json:"term"`
	Committed uint64   `json:"committed"`
	Applied   uint64   `json:"applied"`
	Hash      string   `json:"hash"` // of the state at Applied
	Members   []string `json:"members"`
}
