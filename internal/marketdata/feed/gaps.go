package feed

import (
	"cmp"
	"context"
	"slices"
	"sync"
	"time"

	"lowlat/wire/pitch"
)

const (
	// gathering is how long requests wait, so that readers who lost the same block get it once.
	gathering   = 2 * time.Millisecond
	pendingGaps = 1024
	// maxAllowances bounds the sessions that are told apart in a day. A sandbox takes any; the rest share one allowance.
	maxAllowances = 1 << 16
)

// A gap is the messages from one position up to another.
type gap struct{ from, to position }

// proxy is the Gap Request Proxy.
type proxy struct {
	keeper  *keeper
	out     sender
	pending chan gap

	mu         sync.Mutex
	day        uint32
	allowances map[session]*allowance // they outlast connections
}

type allowance struct {
	second, minute window
	today          int
}

// A window counts within one second or minute of the clock.
type window struct {
	start time.Time
	count int
}

// roll gives the count so far in the window that holds now.
func (w *window) roll(now time.Time, length time.Duration) int {
	if start := now.Truncate(length); !start.Equal(w.start) {
		*w = window{start: start}
	}
	return w.count
}

func newProxy(k *keeper, out sender) *proxy {
	return &proxy{keeper: k, out: out, pending: make(chan gap, pendingGaps), allowances: map[session]*allowance{}}
}

func (p *proxy) attend(ctx context.Context, c *client) (err error) {
	idle := time.NewTimer(c.limits.Heartbeat)
	defer idle.Stop()
	for err == nil {
		select {
		case <-idle.C:
			err = c.send(0)
		case m, open := <-c.requests:
			if !open {
				return c.readErr
			} else if m.Type != pitch.GapRequest {
				continue
			}
			m.Type, m.Status = pitch.GapResponse, p.request(ctx, c.session, &m)
			err = c.send(0, m)
		}
		idle.Reset(c.limits.Heartbeat)
	}
	return err
}

func (p *proxy) request(ctx context.Context, who session, m *pitch.Message) (status byte) {
	wanted, day, status := p.keeper.locate(m)
	if status == pitch.Accepted {
		status = p.spend(who, day, time.Now())
	}
	if status == pitch.Accepted {
		select {
		case p.pending <- wanted:
		case <-ctx.Done():
		}
	}
	return status
}

func (k *keeper) locate(m *pitch.Message) (wanted gap, day uint32, status byte) {
	k.mu.Lock()
	defer k.mu.Unlock()
	k.history.catchUp()
	from, held := k.history.find(m.Sequence, int(m.Count), k.config.Limits.History)
	switch {
	case m.Unit != k.config.Unit:
		return gap{}, 0, pitch.GapUnknownUnit
	case !k.started:
		return gap{}, 0, pitch.GapUnitUnavailable
	case int(m.Count) > k.config.Limits.GapCount:
		return gap{}, 0, pitch.GapCountTooLarge
	case !held:
		return gap{}, 0, pitch.OutOfRange
	}
	return gap{from, from + position(m.Count)}, k.history.end.day, pitch.Accepted
}

// spend names the longest of the allowances that are used up, since that is how long the client must wait.
func (p *proxy) spend(who session, day uint32, now time.Time) (status byte) {
	p.mu.Lock()
	defer p.mu.Unlock()
	a, limits := p.allowance(who, day), &p.keeper.config.Limits
	switch {
	case a.today >= limits.GapsPerDay:
		return pitch.GapDayLimit
	case a.minute.roll(now, time.Minute) >= limits.GapsPerMinute:
		return pitch.GapMinuteLimit
	case a.second.roll(now, time.Second) >= limits.GapsPerSecond:
		return pitch.GapSecondLimit
	}
	a.today++
	a.minute.count++
	a.second.count++
	return pitch.Accepted
}

func (p *proxy) allowance(who session, day uint32) *allowance {
	if day > p.day {
		clear(p.allowances)
		p.day = day
	}
	if p.allowances[who] == nil && len(p.allowances) >= maxAllowances {
		who = session{}
	}
	if p.allowances[who] == nil {
		p.allowances[who] = new(allowance)
	}
	return p.allowances[who]
}

// resend writes to the gap channel until ctx ends.
func (p *proxy) resend(ctx context.Context) {
	var gaps []gap
	blocks := packer{limit: p.out.blockBytes(), unit: p.keeper.config.Unit}
	for {
		select {
		case <-ctx.Done():
			return
		case first := <-p.pending:
			gaps = append(gaps[:0], first)
		}
		time.Sleep(gathering)
		for range len(p.pending) {
			gaps = append(gaps, <-p.pending)
		}
		for _, wanted := range union(gaps) {
			p.keeper.pack(&blocks, wanted)
			p.out.sendBlocks(blocks.blocks)
			blocks.discard(len(blocks.blocks))
		}
		p.keeper.resent.Add(1)
	}
}

// union joins, in place, the gaps that overlap or touch.
func union(gaps []gap) []gap {
	slices.SortFunc(gaps, func(a, b gap) int { return cmp.Compare(a.from, b.from) })
	joined := gaps[:1]
	for _, next := range gaps[1:] {
		if last := &joined[len(joined)-1]; next.from <= last.to {
			last.to = max(last.to, next.to)
		} else {
			joined = append(joined, next)
		}
	}
	return joined
}

// pack leaves out what a new day has made void since the request.
func (k *keeper) pack(blocks *packer, wanted gap) {
	k.mu.Lock()
	defer k.mu.Unlock()
	from := max(wanted.from, k.history.oldest())
	sequence := k.history.sequenceAt(from)
	for message := range between(k.history.span(nil, from, wanted.to), from, wanted.to) {
		blocks.add(sequence, message)
		sequence = pitch.Advance(sequence, 1)
	}
}
