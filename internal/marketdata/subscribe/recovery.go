package subscribe

import (
	"cmp"
	"fmt"
	"time"

	"lowlat/wire/pitch"
)

// Cboe's limits on a session of the Gap Request Proxy.
const (
	requestCount      = 100
	requestsPerSecond = 320
)

const (
	firstRetry = 80 * time.Millisecond // doubles while no reply comes, up to a second
	staleAfter = 500 * time.Millisecond
	spinAfter  = 1500 * time.Millisecond
	// spinAbove is the number of missing messages beyond which a spin is the quicker way.
	spinAbove = 20_000
)

// recovery decides what to ask of the two servers.
type recovery struct {
	gap
	openGaps uint64

	requests  chan pitch.Message
	proxyUp   bool
	proxyErr  error
	quietTill time.Time // after a refusal
	sentAt    [requestsPerSecond]time.Time
	sent      int

	spinWanted   chan uint32 // the least sequence of use
	spinning     bool
	spinObsolete bool // the feed restarted during the spin
	spinErr      error
}

// gap is the state of one spell of being behind.
type gap struct {
	// The lag is timed by how long next takes to reach goal, the horizon of the time since.
	goal               uint32
	since              time.Time
	overdue, keepingUp bool

	asked      uint32 // what is missing before it has been requested
	waitingFor uint32
	retryAt    time.Time
	retry      time.Duration

	joinedLate, refused bool
}

func (f *follower) pursue() {
	if !f.behind() {
		f.status.Recovered += f.openGaps
		f.gap, f.openGaps = gap{}, 0
		if f.fault != nil {
			f.wantSpin()
		}
		return
	}
	f.timeLag()
	far := f.joinedLate || f.lapped || pitch.Distance(f.next, f.horizon)-len(f.early) > spinAbove
	if far || f.refused || f.config.GRP == "" && f.overdue || f.now.Sub(f.since) > spinAfter {
		f.wantSpin()
	}
	if !far || f.config.Spin == "" || f.spinErr != nil {
		f.requestMissing()
	}
}

func (f *follower) timeLag() {
	if f.since.IsZero() || !f.lapped && pitch.Distance(f.goal, f.next) >= 0 {
		f.keepingUp = !f.since.IsZero() && f.now.Sub(f.since) <= staleAfter
		f.overdue = f.overdue && !f.keepingUp
		f.goal, f.since = f.horizon, f.now
	}
	if f.now.Sub(f.since) > staleAfter {
		f.overdue = true
	}
}

// requestMissing asks once for each hole, and for all of them again when the first stays open.
func (f *follower) requestMissing() {
	if !f.proxyUp || f.lapped || f.now.Before(f.quietTill) || f.silent() {
		return
	}
	if f.waitingFor != f.next {
		f.waitingFor, f.retry, f.retryAt = f.next, firstRetry, f.now.Add(firstRetry)
	} else if f.now.After(f.retryAt) {
		f.retry = min(2*f.retry, time.Second)
		f.asked, f.retryAt = 0, f.now.Add(f.retry)
	}
	if f.asked == 0 || pitch.Distance(f.next, f.asked) < 0 {
		f.asked = f.next
	}
	for pitch.Distance(f.asked, f.horizon) > 0 && f.mayRequest() {
		if f.holds(f.asked) {
			f.asked = pitch.Advance(f.asked, 1)
		} else {
			f.request()
		}
	}
}

// mayRequest leaves a margin, since the server counts by its own clock.
func (f *follower) mayRequest() bool {
	return f.now.Sub(f.sentAt[f.sent%requestsPerSecond]) > 1100*time.Millisecond && len(f.requests) < cap(f.requests)
}

// request covers as many holes from asked on as one request may.
func (f *follower) request() {
	first := f.asked
	// The message before the gap comes too: if it differs, the feed restarted unseen.
	if before := pitch.Advance(first, -1); first == f.next && f.remembers(before) {
		first = before
	}
	count := min(requestCount, pitch.Distance(first, f.horizon))
	for f.holds(pitch.Advance(first, count-1)) {
		count--
	}
	f.requests <- pitch.Message{Type: pitch.GapRequest, Unit: f.unit, Sequence: first, Count: uint32(count)}
	f.asked = pitch.Advance(first, count)
	f.sentAt[f.sent%requestsPerSecond] = f.now
	f.sent++
}

func (f *follower) holds(sequence uint32) bool {
	_, held := f.early[sequence]
	return held
}

var refusals = map[byte]struct {
	why  string
	wait time.Duration
}{
	pitch.OutOfRange:         {"they are out of range", time.Second},
	pitch.GapCountTooLarge:   {"too many were asked for", time.Second},
	pitch.GapSecondLimit:     {"this second's requests are spent", 250 * time.Millisecond},
	pitch.GapMinuteLimit:     {"this minute's requests are spent", 5 * time.Second},
	pitch.GapDayLimit:        {"today's requests are spent", time.Minute},
	pitch.GapUnknownUnit:     {"the unit is unknown", time.Second},
	pitch.GapUnitUnavailable: {"the unit is unavailable", time.Second},
}

func (f *follower) answered(response *pitch.Message) {
	if response.Status == pitch.Accepted {
		f.proxyErr = nil
		return
	}
	refusal := refusals[response.Status]
	f.proxyErr = fmt.Errorf("refused: %s", cmp.Or(refusal.why, fmt.Sprintf("status %q", response.Status)))
	f.quietTill, f.asked = f.now.Add(cmp.Or(refusal.wait, time.Second)), 0
	f.refused = f.refused || response.Status != pitch.GapSecondLimit
}

func (f *follower) wantSpin() {
	if f.config.Spin != "" && !f.spinning && !f.silent() {
		f.spinning, f.spinObsolete = true, false
		f.spinWanted <- pitch.Advance(f.front, -1)
	}
}

// load takes a spin's image, unless the book has recovered without it.
func (f *follower) load(image *pitch.Book, through uint32) {
	f.spinning, f.spinErr = false, nil
	if f.spinObsolete || f.fault == nil && (!f.behind() || !f.lapped && pitch.Distance(f.next, through) < 0) {
		return
	}
	f.report("loading a spin")
	early, front := f.early, f.front
	f.begin(image, through)
	f.begun, f.front, f.unsent = true, front, true
	f.status.Spins++
	if pitch.Distance(f.next, front) > 0 {
		f.horizon = front
	}
	for sequence, m := range early {
		if pitch.Distance(f.next, sequence) >= 0 && pitch.Distance(f.front, sequence) < maxEarly {
			f.early[sequence] = m
		}
	}
	f.drain()
}

// obstacles ends a sentence with what stands in the way of recovery.
func (f *follower) obstacles() (text string) {
	if f.config.GRP == "" && f.config.Spin == "" {
		return "; no gap or spin server is set"
	}
	if f.spinErr != nil {
		text += "; spin server: " + f.spinErr.Error()
	}
	if f.proxyErr != nil {
		text += "; gap server: " + f.proxyErr.Error()
	}
	return text
}
