package cluster

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"log/slog"
	"slices"
	"sync/atomic"
	"time"

	"github.com/hashicorp/raft"

	"lowlat/internal/exchange"
	"lowlat/internal/host/disk"
	"lowlat/internal/storage/cluster/peer"
	"lowlat/internal/storage/store"
)

const (
	// A follower stands for election after one to three times this, which leaves most of two seconds for a second ballot.
	silence = 300 * time.Millisecond

	defaultSnapshotEvery = 16_384
	callTimeout          = 3 * time.Second
	retryEvery           = 20 * time.Millisecond
)

// Home is what a node needs of the server around it.
type Home struct {
	Folder   string // which the caller has locked
	Unit     exchange.Config
	BOE      string // where members reach this node
	KeepDays int
	Log      *slog.Logger
}

// Node is one running member of a cluster.
type Node struct {
	self    leader
	log     *slog.Logger
	layer   *peer.Layer
	calls   *peer.Transport
	raft    *raft.Raft
	machine *machine
	term    atomic.Pointer[Term]
	elected chan struct{}
	closers []func() error

	life context.Context // ends with a fault as its cause, or by Close
	fail context.CancelCauseFunc
}

// Start recovers the node's folder and begins to follow.
func Start(config Config, home Home) (*Node, error) {
	n := &Node{log: home.Log, elected: make(chan struct{}, 1)}
	n.life, n.fail = context.WithCancelCause(context.Background())
	if err := n.start(&config, &home); err != nil {
		return nil, errors.Join(err, n.release())
	}
	go n.watch()
	return n, nil
}

func (n *Node) start(config *Config, home *Home) error {
	rules, err := store.Describe(home.Unit)
	if err != nil {
		return err
	}
	n.layer, err = peer.Listen(peer.Config{
		Bind: config.Bind, Advertise: config.Advertise, Peers: config.Peers, TLS: config.TLS, Log: n.log,
		Fingerprint: fingerprint(rules, config.Fingerprint),
	})
	if err != nil {
		return err
	}
	n.self = leader{n.layer.Addr().String(), home.BOE}
	settings := raftSettings(n.self.Node, cmp.Or(config.SnapshotEvery, defaultSnapshotEvery), n.log)
	transport := peer.NewTransport(n.layer, callTimeout, settings.Logger)
	n.calls, n.closers = transport, append(n.closers, transport.Close)
	entries, err := peer.OpenLog(home.Folder)
	if err != nil {
		return err
	}
	n.closers = append(n.closers, entries.Close)
	snapshots, err := peer.OpenSnapshots(home.Folder, settings.Logger)
	if err != nil {
		return err
	}
	a := &archive{snapshots, entries, disk.OS(home.Folder), home.Unit, home.KeepDays, n.log}
	if err := n.recover(a, entries, rules); err != nil {
		return fmt.Errorf("%s: %w", home.Folder, err)
	}
	if err := snapshots.Tidy(); err != nil {
		return err
	}
	if len(config.Peers) != 0 {
		if err := entries.UndoHalfBootstrap(); err != nil {
			return err
		}
		err := raft.BootstrapCluster(settings, entries, entries, a, transport, voters(config.Peers))
		if err != nil && !errors.Is(err, raft.ErrCantBootstrap) {
			return err
		}
	}
	if n.raft, err = raft.NewRaft(settings, n.machine, entries, entries, a, transport); err == nil {
		transport.Serve(n.raft)
	}
	return err
}

func fingerprint(rules, more string) string {
	return fmt.Sprintf("log format: %d\nrevision of the rules: %d\n%s\n%s", formatVersion, exchange.Latest, rules, more)
}

func raftSettings(self string, snapshotEvery uint64, log *slog.Logger) *raft.Config {
	c := raft.DefaultConfig()
	c.LocalID, c.Logger = raft.ServerID(self), peer.Logger(log)
	c.HeartbeatTimeout, c.ElectionTimeout, c.LeaderLeaseTimeout = silence, silence, silence
	c.SnapshotInterval, c.SnapshotThreshold, c.TrailingLogs = time.Second, snapshotEvery, snapshotEvery/4
	c.BatchApplyCh, c.MaxAppendEntries, c.ShutdownOnRemove = true, mostInFlight, false
	c.NoSnapshotRestoreOnStart = true // recover does it, without packing the streams' files
	return c
}

// voters are sorted, because every node writes the log's first entry by itself.
func voters(peers []string) (c raft.Configuration) {
	for _, address := range slices.Sorted(slices.Values(peers)) {
		c.Servers = append(c.Servers, raft.Server{ID: raft.ServerID(address), Address: raft.ServerAddress(address)})
	}
	return c
}

func (n *Node) recover(a *archive, entries *peer.Log, rules string) error {
	if err := entries.Bind("node: " + n.self.Node + "\n" + rules); err != nil {
		return err
	}
	r, index, err := a.newest()
	if err != nil {
		return err
	}
	if err := cmp.Or(entries.Verify(index+1), r.Streams.Verify()); err != nil {
		return errors.Join(err, errors.New("a node is mended by removing it, and adding it with an empty folder"), r.Close())
	}
	n.machine = &machine{archive: a, fail: n.fail}
	n.machine.adopt(r)
	n.closers = append(n.closers, n.machine.close)
	return nil
}

func (n *Node) watch() {
	for {
		select {
		case leads := <-n.raft.LeaderCh():
			if !leads {
				n.endTerm()
			} else if len(n.elected) == 0 {
				n.elected <- struct{}{}
			}
		case err := <-n.layer.Odd():
			n.fail(err)
		case <-n.life.Done():
			n.endTerm()
			return
		}
	}
}

func (n *Node) endTerm() {
	if t := n.term.Load(); t != nil {
		t.end()
	}
}

// Lead waits until this node leads and has applied all that was committed. The caller must Return the Term.
// The error is the context's, or a fault after which the node must be closed.
func (n *Node) Lead(ctx context.Context) (*Term, error) {
	for ctx.Err() == nil && n.life.Err() == nil {
		var retry <-chan time.Time
		if n.raft.State() == raft.Leader {
			if t := n.takeOver(); t != nil {
				return t, nil
			}
			retry = time.After(retryEvery)
		}
		select {
		case <-n.elected:
		case <-retry:
		case <-ctx.Done():
		case <-n.life.Done():
		}
	}
	return nil, cmp.Or(context.Cause(n.life), ctx.Err())
}

func (n *Node) takeOver() *Term {
	self, _ := json.Marshal(n.self) // plain data cannot fail
	future := n.raft.Apply(heading{Kind: takeover}.with(self), 0)
	if future.Error() != nil {
		return nil
	}
	t := newTerm(n.raft, future.Index())
	if !n.machine.lend(t) {
		return nil
	}
	go t.watch()
	if n.term.Store(t); n.raft.State() != raft.Leader || n.life.Err() != nil { // watch may have missed this Term
		t.end()
	}
	return t
}

// Close hands leadership on, and makes a snapshot so that the next start, which may be of another version, replays little.
func (n *Node) Close() (err error) {
	if n.raft.State() == raft.Leader {
		_ = n.raft.LeadershipTransfer().Error() // without a taker there will be an election
	}
	if n.life.Err() == nil {
		if err := n.raft.Snapshot().Error(); err != nil && !errors.Is(err, raft.ErrNothingNewToSnapshot) {
			n.log.Warn("no snapshot was made; the log still has everything", "cause", err)
		}
	}
	stopping := n.raft.Shutdown()
	err = n.calls.Close() // first, or a stalled node that is being sent a snapshot would hold the stop up
	return errors.Join(err, stopping.Error(), n.release())
}

func (n *Node) release() (err error) {
	n.fail(nil)
	for _, closer := range slices.Backward(n.closers) {
		err = errors.Join(err, closer())
	}
	return err
}
