package audit

import (
	"errors"
	"fmt"
	"time"

	"lowlat/core"
	"lowlat/internal/storage/journal"
	"lowlat/internal/storage/store"
	"lowlat/internal/unit/desk"
	"lowlat/wire/boe"
)

// history is one replay of a Folder. Each hook may be nil.
type history struct {
	onBase   func(store.Snapshot)
	onInput  func(number uint64, in *desk.Input) // before it is applied
	onEvents desk.Watcher
	onOutput func(*desk.Output)

	state *store.State
	day   uint32
	now   int64
	open  int // orders, at the end

	dayEnded bool
	slot     desk.Output
	arrival  party // the order that the events in hand accept or reject
	arriving core.OrderID
}

// party is an order as its member knows it.
type party struct {
	Member  string `json:"member"`
	ClOrdID string `json:"cl_ord_id,omitempty"`
	OrderID uint64 `json:"order_id,omitempty,string"`
}

// play replays the days from first to last. Zero is no bound.
func (h *history) play(f *Folder, first, last uint32) (err error) {
	bases := f.bases()
	for i, base := range bases {
		var next *store.Snapshot
		if i+1 < len(bases) {
			next = &bases[i+1]
		}
		if next != nil && next.Day <= first && base.Day < first && next.Day == base.Day+1 {
			continue
		}
		if last != 0 && base.Day > last {
			break
		}
		if h.state, err = store.Inspect(f.dir, base); err != nil {
			return err
		}
		if err = errors.Join(h.playFrom(f, base, next), h.state.Close()); err != nil {
			return err
		}
	}
	if oldest := bases[0].Day; last != 0 && (last < oldest || last > h.day) {
		return fmt.Errorf("%s has no day %d: it has days %d to %d", f.dir, last, oldest, max(h.day, bases[len(bases)-1].Day))
	}
	return nil
}

func (h *history) playFrom(f *Folder, base store.Snapshot, next *store.Snapshot) error {
	h.day, h.dayEnded, h.state.Before = base.Day, false, h.before
	h.state.Desk.Redirect(h)
	h.state.Desk.Watch(h.watch)
	if h.onBase != nil {
		h.onBase(base)
	}
	to, due := uint64(journal.Everything), f.snapshots[len(f.snapshots)-1]
	if next != nil {
		to, due = next.Input, *next
	}
	end, err := f.forgive(h.state.Play(to))
	h.flush()
	if h.open = h.state.Desk.Core().Len(); err != nil {
		return err
	}
	return f.reaches(end, due)
}

func (h *history) before(number uint64, in *desk.Input) {
	if h.flush(); h.dayEnded {
		h.day++
	}
	if h.now, h.dayEnded = in.Time, in.Kind == desk.StartDay; h.onInput != nil {
		h.onInput(number, in)
	}
}

func (h *history) watch(c *core.Command, events []core.Event) {
	if h.flush(); h.onEvents == nil {
		return
	}
	if h.arriving = 0; len(events) != 0 && (events[0].Kind == core.Accepted || events[0].Kind == core.Rejected) {
		h.arrival = h.owner(events[0].Order)
		h.arriving, h.arrival.OrderID = events[0].Order, 0
		if last, _ := h.state.Desk.LastIDs(); events[0].Kind == core.Accepted {
			h.arrival.OrderID = last + 1
		}
	}
	h.onEvents(c, events)
}

// owner serves for the orders of the events in hand.
func (h *history) owner(id core.OrderID) party {
	if id == h.arriving {
		return h.arrival
	}
	session, clOrdID, orderID := h.state.Desk.Owner(id)
	return party{memberName(session.Username, session.SessionSubID), clOrdID.String(), orderID}
}

func memberName(username, subID [4]byte) string {
	return boe.Trim(username[:]) + "/" + boe.Trim(subID[:])
}

func (h *history) time() string {
	return time.Unix(0, h.now).UTC().Format("2006-01-02T15:04:05.000000000Z")
}

// Away implements desk.Outbox.
func (*history) Away(*core.Event) {}

// Next implements desk.Outbox.
func (h *history) Next() *desk.Output {
	h.flush()
	return &h.slot
}

func (h *history) flush() {
	if h.slot.Kind != 0 && h.onOutput != nil {
		h.onOutput(&h.slot)
	}
	h.slot.Kind = 0
}

// isTrade holds for one event of each trade: the adder's fill, which comes first, or a routed fill.
func isTrade(e *core.Event) bool {
	return e.Kind == core.FilledAway || e.Kind == core.Filled && !e.Flags.Has(core.Removed)
}

func isFill(e *core.Event) bool { return e.Kind == core.Filled || e.Kind == core.FilledAway }

func isRejection(e *core.Event) bool {
	return e.Kind == core.Rejected || e.Kind == core.CancelRejected || e.Kind == core.ReplaceRejected
}
