package peer

import (
	"errors"
	"fmt"
	"log/slog"
	"slices"
	"sync"
	"time"
)

const quietFor = 10 * time.Second

// A throttle lets each key through once in a while, since Raft retries many times a second.
type throttle struct {
	mu    sync.Mutex
	since time.Time
	seen  map[string]bool
}

func (t *throttle) allows(key string) bool {
	t.mu.Lock()
	defer t.mu.Unlock()
	if time.Since(t.since) > quietFor {
		t.since, t.seen = time.Now(), map[string]bool{}
	}
	seen := t.seen[key]
	t.seen[key] = true
	return !seen
}

// refusals logs failed handshakes, and counts the peers that differ.
type refusals struct {
	peers []string
	log   *slog.Logger
	odd   chan error
	quiet throttle

	mu     sync.Mutex
	differ map[string]bool
}

func newRefusals(peers []string, log *slog.Logger) *refusals {
	return &refusals{peers: peers, log: log, odd: make(chan error, 1), differ: map[string]bool{}}
}

func (r *refusals) note(node string, err error) {
	if err != nil && r.quiet.allows(node) {
		r.log.Warn("refused a node", "node", node, "cause", err)
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	if err == nil {
		delete(r.differ, node)
	}
	if !errors.Is(err, ErrDiffers) || !slices.Contains(r.peers, node) {
		return
	}
	if r.differ[node] = true; len(r.differ) > len(r.peers)/2 {
		select {
		case r.odd <- fmt.Errorf("this node cannot join its cluster: %w", err):
		default:
		}
	}
}
