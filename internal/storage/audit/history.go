package audit

import (
	"errors"
	"fmt"
	"time"

	"lowlat/core"
	"lowlat/core/market"
	"lowlat/internal/exchange"
	"lowlat/internal/exchange/engine"
	"lowlat/internal/storage/journal"
	"lowlat/internal/storage/store"
)

// history is one replay of a Folder. Each hook may be nil.
type history struct {
	onBase    func(store.Snapshot)
	onInput   func(number uint64, in *engine.Input) // before it is applied
	onEvent   func(*exchange.Event)
	onCommand func(*core.Command, []happening) // after the last of its events

	state    *store.State
	day      uint32
	now      int64
	open     int // orders, at the end
	dayEnded bool

	command  core.Command  // of the core, in hand
	subject  party         // its order, if it is about one
	symbol   market.Symbol // and that order's
	happened []happening
}

// A happening is an event of the core, with its orders as they were known then.
type happening struct {
	core.Event
	owner, contra party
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
	h.state.Unit.Read(h)
	h.state.Unit.Exchange.TellCommands()
	if h.onBase != nil {
		h.onBase(base)
	}
	to, due := uint64(journal.Everything), f.snapshots[len(f.snapshots)-1]
	if next != nil {
		to, due = next.Input, *next
	}
	end, err := f.forgive(h.state.Play(to))
	h.endCommand()
	h.open = h.state.Unit.Exchange.Core().Len()
	if err != nil {
		return err
	}
	return f.reaches(end, due)
}

func (h *history) before(number uint64, in *engine.Input) {
	h.endCommand()
	if h.dayEnded {
		h.day++
	}
	h.now, h.dayEnded = in.Time, in.Kind == engine.StartDay
	if h.onInput != nil {
		h.onInput(number, in)
	}
}

// Hear implements exchange.Listener.
func (h *history) Hear(e *exchange.Event) {
	switch happened := e.Happened(); {
	case h.onCommand == nil:
	case e.Kind == exchange.Commanded:
		h.endCommand()
		h.command = *e.Command
		h.noteSubject(e)
	case happened != nil:
		h.keep(e, happened)
	default:
		h.endCommandBefore(e)
	}
	if h.onEvent != nil {
		h.onEvent(e)
	}
}

func (h *history) noteSubject(e *exchange.Event) {
	switch x, c := h.state.Unit.Exchange, e.Command; {
	case c.Verb == core.Enter:
		h.subject, h.symbol = party{Member: x.NameOf(e.Request.Port).String(), ClOrdID: e.Request.ClOrdID.String()}, c.Symbol
	case c.Verb < core.List && x.Order(c.ID) != nil:
		h.subject, h.symbol = partyOf(e, x.Order(c.ID)), x.Order(c.ID).Symbol
	}
}

// endCommandBefore keeps a rejection that the core never saw behind the events of an earlier command.
func (h *history) endCommandBefore(e *exchange.Event) {
	if e.Kind.Rejection() != 0 || e.Kind == exchange.Barred {
		h.endCommand()
	}
}

func (h *history) keep(e *exchange.Event, happened *core.Event) {
	if happened.Kind == core.Accepted {
		h.subject.OrderID = e.Order.ID
	}
	kept := happening{Event: *happened}
	switch {
	case e.Order != nil:
		kept.owner = partyOf(e, e.Order)
	case e.Kind == exchange.Rejected:
		kept.owner = party{Member: h.subject.Member, ClOrdID: h.subject.ClOrdID}
	}
	if e.Kind == exchange.Replaced { // it is told of under the name that it had
		kept.owner.ClOrdID = e.OrigClOrdID.String()
	}
	if happened.Contra != 0 && exchange.MeetsOrder(happened.Kind) {
		kept.contra = partyOf(e, e.Contra)
	}
	h.happened = append(h.happened, kept)
}

func (h *history) endCommand() {
	if h.command.Verb != 0 {
		h.onCommand(&h.command, h.happened)
	}
	h.command.Verb, h.happened = 0, h.happened[:0]
}

func partyOf(e *exchange.Event, o *exchange.Order) party {
	return party{e.Owner(o).String(), o.ClOrdID.String(), o.ID}
}

func (h *history) time() string {
	return time.Unix(0, h.now).UTC().Format("2006-01-02T15:04:05.000000000Z")
}

// isTrade holds for one event of each trade: the remover's fill, which comes last, or a routed fill.
func isTrade(e *exchange.Event) bool {
	return e.Kind == exchange.Filled && (e.Contra == nil || e.Core.Flags.Has(core.Removed))
}

func isFill(e *core.Event) bool { return e.Kind == core.Filled || e.Kind == core.FilledAway }

func isRejection(e *core.Event) bool {
	return e.Kind == core.Rejected || e.Kind == core.CancelRejected || e.Kind == core.ReplaceRejected
}
