package cluster

import (
	"fmt"
	"io"
	"log/slog"
	"math/rand/v2"
	"net"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/hashicorp/raft"

	"lowlat/core"
	"lowlat/internal/exchange"
	"lowlat/internal/storage/cluster/peer"
	"lowlat/internal/storage/store"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func eventually(t *testing.T, what string, done func() bool) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); !done(); time.Sleep(time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("never: %s", what)
		}
	}
}

// lone is a cluster of one node, which can be started again.
type lone struct {
	*testing.T
	*Node
	config Config
	home   Home
	stop   func() error
}

// freeAddress is below the ports that the system hands out, so that it stays free while its node is down.
func freeAddress(t *testing.T) string {
	for range 1000 {
		addr := fmt.Sprint("127.0.0.1:", 12_000+rand.IntN(20_000))
		if listener, err := net.Listen("tcp", addr); err == nil && listener.Close() == nil {
			return addr
		}
	}
	t.Fatal("no port is free")
	return ""
}

func newLone(t *testing.T) *lone {
	addr := freeAddress(t)
	return &lone{T: t, config: Config{Bind: addr, Peers: []string{addr}}, home: Home{
		Folder: t.TempDir(), Log: slog.New(slog.DiscardHandler),
		Unit: exchange.Config{Core: core.Config{Orders: 64, SpecialOrders: 8, Symbols: 4}, Ports: 1},
	}}
}

func (l *lone) try() (err error) {
	if l.Node, err = Start(l.config, l.home); err == nil {
		l.stop = sync.OnceValue(l.Close)
		l.Cleanup(func() { _ = l.stop() })
	}
	return err
}

// lead starts the node, and has it commit an entry.
func (l *lone) lead() *lone {
	l.Helper()
	must(l.T, l.try())
	eventually(l.T, "the node leads", func() bool { return l.propose() == nil })
	return l
}

func (l *lone) propose() error { return l.raft.Apply(heading{Kind: note}.with(nil), 0).Error() }

// neighbour is the end of another node with the same fingerprint, which answers no call.
func (l *lone) neighbour() *peer.Transport {
	rules, err := store.Describe(l.home.Unit)
	must(l.T, err)
	layer, err := peer.Listen(peer.Config{Bind: "127.0.0.1:0", Fingerprint: fingerprint(rules, "")})
	must(l.T, err)
	transport := peer.NewTransport(layer, time.Hour, peer.Logger(l.home.Log))
	l.Cleanup(func() { _ = transport.Close() })
	return transport
}

func header(from *peer.Transport) raft.RPCHeader {
	return raft.RPCHeader{ProtocolVersion: raft.ProtocolVersionMax, ID: []byte(from.LocalAddr()), Addr: []byte(from.LocalAddr())}
}

func TestANodeDeposedByAHeartbeatAppendsNothingInItsSuccessorsTerm(t *testing.T) {
	l := newLone(t).lead()
	other, term := l.neighbour(), l.raft.CurrentTerm()+5
	beat := raft.AppendEntriesRequest{RPCHeader: header(other), Term: term}
	must(t, other.AppendEntries("", raft.ServerAddress(l.config.Bind), &beat, new(raft.AppendEntriesResponse)))
	eventually(t, "the node hears of the term", func() bool { return l.raft.CurrentTerm() >= term })
	_ = l.propose() // refused, unless the node has been elected again
	var last raft.Log
	if must(t, l.machine.archive.entries.GetLog(l.raft.LastIndex(), &last)); last.Term == term {
		t.Errorf("entry %d has term %d, in which another node leads", last.Index, term)
	}
}

func (l *lone) snapshots(pattern string) []string {
	found, _ := filepath.Glob(filepath.Join(l.home.Folder, "snapshots", pattern))
	return found
}

func TestANodeGoesOnWhenASnapshotStopsComing(t *testing.T) {
	l := newLone(t).lead()
	other, term := l.neighbour(), l.raft.CurrentTerm()+5
	rest, sender := io.Pipe()
	defer sender.Close() //nolint:errcheck // never fails
	request := raft.InstallSnapshotRequest{
		RPCHeader: header(other), SnapshotVersion: 1, Term: term, LastLogIndex: 99, LastLogTerm: term, Size: 1 << 30,
		Configuration: raft.EncodeConfiguration(voters(l.config.Peers)),
	}
	go func() {
		_ = other.InstallSnapshot("", raft.ServerAddress(l.config.Bind), &request, new(raft.InstallSnapshotResponse), rest)
	}()
	eventually(t, "the node is elected again", func() bool { return l.raft.CurrentTerm() > term })
}

func TestANodeStopsWhileItsCallIsUnanswered(t *testing.T) {
	l := newLone(t).lead()
	other, failed := l.neighbour(), make(chan error)
	go func() {
		request := raft.InstallSnapshotRequest{Size: 1 << 30}
		failed <- l.calls.InstallSnapshot("", other.LocalAddr(), &request, new(raft.InstallSnapshotResponse), io.MultiReader())
	}()
	<-other.Consumer()
	if must(t, l.stop()); <-failed == nil {
		t.Error("the call succeeded")
	}
}

func TestANodeRemovesWhatACrashLeftOfItsSnapshots(t *testing.T) {
	l := newLone(t).lead()
	must(t, l.stop())
	want := l.snapshots("*")
	for _, name := range []string{"2-9-1.tmp", "1-1-1"} { // one half written, and one half removed
		must(t, os.CopyFS(filepath.Join(l.home.Folder, "snapshots", name), os.DirFS(want[0])))
		must(t, os.Remove(filepath.Join(l.home.Folder, "snapshots", name, "meta.json")))
	}
	if must(t, l.try()); !slices.Equal(l.snapshots("*"), want) {
		t.Errorf("got %v, want %v", l.snapshots("*"), want)
	}
}

func TestANodeWithoutItsSnapshotSaysSo(t *testing.T) {
	l := newLone(t)
	l.config.SnapshotEvery = 4
	must(t, l.lead().stop())
	must(t, os.Truncate(l.snapshots("*/meta.json")[0], 9))
	if err := l.try(); err == nil || !strings.Contains(err.Error(), "entry 1 is in no snapshot") || len(l.snapshots("*")) != 1 {
		t.Errorf("got %v, and %v is left", err, l.snapshots("*"))
	}
}

func TestANodeTrimsItsLogThoughAnOldFileCannotBeRemoved(t *testing.T) {
	l := newLone(t)
	l.config.SnapshotEvery, l.home.KeepDays = 4, 1
	must(t, os.MkdirAll(filepath.Join(l.home.Folder, "stream-000000-00000.boe", "in the way"), 0o700))
	must(t, l.lead().raft.Snapshot().Error())
	if first, err := l.machine.archive.entries.FirstIndex(); first <= 1 {
		t.Errorf("the log starts at %d: %v", first, err)
	}
}

func TestANodeKilledInItsBootstrapBootstrapsAgain(t *testing.T) {
	l := newLone(t)
	entries, err := peer.OpenLog(l.home.Folder)
	must(t, err)
	must(t, entries.SetUint64([]byte("CurrentTerm"), 1))
	must(t, entries.Close())
	if must(t, l.try()); !slices.Equal(l.members(), l.config.Peers) {
		t.Errorf("its members are %v", l.members())
	}
}

func TestANodeOffersLeadershipToNoAbsentMember(t *testing.T) {
	l, absent := newLone(t).lead(), freeAddress(t)
	must(t, l.raft.AddNonvoter(raft.ServerID(absent), raft.ServerAddress(absent), 0, 0).Error())
	if err := l.Transfer(absent); err == nil || !strings.Contains(err.Error(), "cannot lead") {
		t.Errorf("got %v", err)
	}
}
