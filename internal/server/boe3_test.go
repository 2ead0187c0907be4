package server

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"testing"

	"lowlat/core/market"
	"lowlat/internal/orderentry/stream"
	"lowlat/internal/storage/audit"
	"lowlat/wire/boe"
	"lowlat/wire/boe3"
	"lowlat/wire/client"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// dialBOE3 gives a member, and the bytes of its replay.
func dialBOE3(t *testing.T, addr string, received ...boe.UnitSequence) (member *client.Client, replay []byte) {
	t.Helper()
	member, err := client.Dial(t.Context(), addr, client.Config{
		BOE3: true, Username: SandboxUsername, Password: SandboxPassword, SessionSubID: "3", Received: received,
		Replay: func(m boe.Message) { replay = m.Append(replay) },
	})
	check(t, err)
	t.Cleanup(func() { _ = member.Close() })
	return member, replay
}

func nextIs[M boe.Message](t *testing.T, member *client.Client) M {
	t.Helper()
	check(t, member.Flush())
	message, err := member.Receive()
	m, is := message.(M)
	if !is {
		t.Fatalf("got %T %+v and %v, want %T", message, message, err, m)
	}
	return m
}

func bid(id string) client.Order {
	return client.Order{ID: boe.MakeClOrdID(id), Symbol: symbol, Side: market.Buy, Qty: 100, Price: ten}
}

func TestTheSandboxKeepsBOE3OnLoopback(t *testing.T) {
	config := Config{BOE: "127.0.0.1:0", BOE3: "0.0.0.0:0"}
	if err := config.complete(); err == nil || !strings.Contains(err.Error(), `BOE3 address "0.0.0.0:0" is not loopback`) {
		t.Errorf("got %v", err)
	}
}

func TestBOE3SurvivesACrash(t *testing.T) {
	config := smallNode(t)
	config.BOE, config.BOE3, config.Data, config.Sandbox.MayPurge = "127.0.0.1:0", "127.0.0.1:0", t.TempDir(), true
	s, err := Start(config)
	check(t, err)
	defer func() { check(t, s.Close()) }()
	member, _ := dialBOE3(t, s.Addr("BOE3"))
	var sent []byte
	var starts []int
	keep := func(m boe.Message) { starts, sent = append(starts, len(sent)), m.Append(sent) }
	for len(sent) < 4*stream.BlockBytes {
		check(t, errors.Join(member.Enter(bid("a")), member.Modify(bid("a").ID, bid("b").ID, 50, ten), member.Cancel(bid("b").ID)))
		keep(nextIs[*boe3.OrderAcknowledgment](t, member))
		keep(nextIs[*boe3.OrderModified](t, member))
		keep(nextIs[*boe3.OrderCancelled](t, member))
	}
	for _, locked := range []market.Symbol{symbol, 'A'} {
		check(t, member.Send(&boe3.PurgeOrders{MassCancelID: [20]byte{'p'}, MassCancelInst: [8]byte{'F', 'S', 'L'}, ClearingFirm: [4]byte([]byte(SandboxUsername)), Symbol: locked}))
		nextIs[*boe3.PurgeAcknowledgment](t, member)
	}
	check(t, member.Send(&boe3.ResetRisk{RiskReset: [8]byte{'S'}, Symbol: symbol}))
	nextIs[*boe3.ResetRiskAcknowledgment](t, member)

	crashed := t.TempDir() // the folder of a running server is what kill -9 leaves
	check(t, os.CopyFS(crashed, os.DirFS(config.Data)))
	config.Data = crashed
	again, err := Start(config)
	check(t, err)
	defer func() { check(t, again.Close()) }()
	seen := len(starts) / 2
	member, replay := dialBOE3(t, again.Addr("BOE3"), boe.UnitSequence{Unit: 1, Sequence: uint32(seen)})
	if !bytes.Equal(replay, sent[starts[seen]:]) {
		t.Errorf("the replay has %d bytes that are not the %d that were sent", len(replay), len(sent)-starts[seen])
	}
	stillLocked := bid("d")
	stillLocked.Symbol = 'A'
	check(t, errors.Join(member.Enter(bid("c")), member.Enter(stillLocked)))
	nextIs[*boe3.OrderAcknowledgment](t, member)
	if m := nextIs[*boe3.OrderRejected](t, member); m.Reason != boe.ReasonSymbolRisk {
		t.Errorf("got %+v", m)
	}
	check(t, member.Logout())
	if _, err := member.Receive(); !errors.Is(err, io.EOF) {
		t.Errorf("after a logout: %v", err)
	}
	check(t, again.Close())
	wantInDump(t, crashed, "replace a", "Purge Orders", "Reset Risk, for the symbol ZVZZT", "any such lockouts are lifted", "rejects the request d, with reason s")
}

func wantInDump(t *testing.T, dir string, texts ...string) {
	folder, err := audit.Open(dir)
	check(t, err)
	var dump strings.Builder
	check(t, folder.Dump(&dump, audit.Filter{}, false))
	for _, text := range texts {
		if !strings.Contains(dump.String(), text) {
			t.Errorf("the dump lacks %q", text)
		}
	}
}

func TestBOE3FailsOver(t *testing.T) {
	config := smallNode(t)
	config.BOE3 = "127.0.0.1:0"
	nodes := newNodes(t, config, 3)
	nodes.start()
	eventually(t, "a follower refuses in BOE3", func() bool {
		leader, _ := nodes.leader()
		_, err := client.Dial(t.Context(), nodes.without(leader)[0].config.BOE3, client.Config{BOE3: true})
		refusal, refused := errors.AsType[*client.LoginError](err)
		return refused && refusal.Text == "not the leader: its BOE2 is on "+leader.config.BOE
	})
	member, _ := dialBOE3(t, fmt.Sprintf("%s,%s,%s", nodes[0].config.BOE3, nodes[1].config.BOE3, nodes[2].config.BOE3))
	check(t, member.Enter(bid("a")))
	nextIs[*boe3.OrderAcknowledgment](t, member)
	leader, _ := nodes.leader()
	check(t, leader.stop())
	nextIs[*boe3.ReplayComplete](t, member)
	check(t, member.Cancel(bid("a").ID))
	if m := nextIs[*boe3.OrderCancelled](t, member); m.SequenceNumber != 2 || m.Reason != boe.ReasonUser {
		t.Errorf("the new leader sent %+v", m)
	}
}
