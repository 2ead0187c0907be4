package peer

import (
	"sync"
	"time"

	"github.com/hashicorp/go-hclog"
	"github.com/hashicorp/raft"
)

// A snapshot is given one timeout for each so many bytes, in which it must also be restored, or it is sent again for ever.
// Restoring takes as long as the exchange's capacity does to set up, however small the snapshot.
const bytesPerTimeout = 128

// Transport is Raft's own, except that only Raft's main goroutine sees heartbeats.
//
// Raft would handle each on its connection's goroutine, and change its term there. A leader that was deposed
// that way can still append an entry, under its successor's term, which later passes for the successor's own.
type Transport struct {
	*raft.NetworkTransport
	calls   chan raft.RPC
	beats   chan raft.RPC
	closed  chan struct{}
	closing sync.Once
}

// NewTransport takes over the Layer. The timeout is that of one call.
func NewTransport(layer *Layer, timeout time.Duration, logger hclog.Logger) *Transport {
	t := &Transport{calls: make(chan raft.RPC), beats: make(chan raft.RPC, 1), closed: make(chan struct{})}
	t.NetworkTransport = raft.NewNetworkTransportWithConfig(&raft.NetworkTransportConfig{
		Stream: layer, MaxPool: 3, MaxRPCsInFlight: 8, Timeout: timeout, Logger: logger,
	})
	t.TimeoutScale = bytesPerTimeout
	go t.forward()
	return t
}

// Serve has heartbeats answered at once from now on, so that a node that waits for its disk is not taken for dead.
func (t *Transport) Serve(node *raft.Raft) {
	t.NetworkTransport.SetHeartbeatHandler(func(beat raft.RPC) { t.answer(beat, node.CurrentTerm()) })
}

func (t *Transport) answer(beat raft.RPC, term uint64) {
	beat.Respond(&raft.AppendEntriesResponse{Term: term, Success: beat.Command.(*raft.AppendEntriesRequest).Term >= term}, nil)
	select {
	case t.beats <- raft.RPC{Command: beat.Command, RespChan: make(chan raft.RPCResponse, 1)}:
	default: // one is waiting already
	}
}

func (t *Transport) forward() {
	for {
		var call raft.RPC
		select {
		case call = <-t.NetworkTransport.Consumer():
		case call = <-t.beats:
		case <-t.closed:
			return
		}
		select {
		case t.calls <- call:
		case <-t.closed:
			return
		}
	}
}

// SetHeartbeatHandler implements raft.Transport, which allows it to do nothing.
func (*Transport) SetHeartbeatHandler(func(raft.RPC)) {}

// Consumer implements raft.Transport.
func (t *Transport) Consumer() <-chan raft.RPC { return t.calls }

// Close closes the Layer too. It may be called again.
func (t *Transport) Close() error {
	t.closing.Do(func() { close(t.closed) })
	return t.NetworkTransport.Close()
}
