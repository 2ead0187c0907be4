package remote

import (
	"context"

	"lowlat/core/market"
	"lowlat/internal/marketdata/subscribe"
	"lowlat/internal/venues/away"
	"lowlat/wire/pitch"
)

// A watcher passes the depth of the symbols that the feed changes to the quotes, while its book can be trusted.
type watcher struct {
	*Link
	synced  bool
	changed map[market.Symbol]struct{}
}

func (l *Link) followFeed(ctx context.Context) {
	w := &watcher{Link: l, changed: map[market.Symbol]struct{}{}}
	if err := l.feed.Run(ctx, subscribe.Handler{Message: w.message, Flush: w.flush, State: w.trust}); err != nil {
		l.log.Error("a venue's feed can no longer be read, and its quotes are withdrawn", "cause", err)
		l.quotes.withdrawAll()
	}
}

func (w *watcher) message(book *pitch.Book, _ *pitch.Message, update pitch.Update) {
	if update.Resting != 0 {
		w.quotes.traded(update)
	}
	switch {
	case update.Cleared:
		w.changeAll(book)
	case update.Symbol != 0:
		w.changed[update.Symbol] = struct{}{}
	}
}

func (w *watcher) changeAll(book *pitch.Book) {
	for instrument := range book.Instruments() {
		w.changed[instrument.Symbol] = struct{}{}
	}
}

func (w *watcher) flush(book *pitch.Book) {
	for symbol := range w.changed {
		if status := book.Instrument(symbol).Status; w.synced && (status == 0 || status == pitch.Trading) {
			w.quotes.show(symbol, book)
		} else {
			w.quotes.withdraw(symbol)
		}
	}
	clear(w.changed)
}

func (w *watcher) trust(book *pitch.Book, status subscribe.Status) {
	if w.synced = status.State == subscribe.Synced; !w.synced {
		w.quotes.withdrawAll()
		w.log.Warn("a venue's feed is stale, and its quotes are withdrawn", "cause", status.Reason)
		return
	}
	w.changeAll(book)
	w.flush(book)
	w.log.Info("a venue's feed is in step", "sequence", status.Sequence)
}

func (l *Link) feedState() away.FeedState {
	status, q := l.feed.Status(), l.quotes
	state := away.FeedState{
		PITCH: l.feed.Addr().String(), State: status.State.String(), Reason: status.Reason, Sequence: status.Sequence,
		Messages: status.Messages, Malformed: status.Malformed, Gaps: status.Gaps, Recovered: status.Recovered,
		Spins: status.Spins, Restarts: status.Restarts,
	}
	q.mu.Lock()
	defer q.mu.Unlock()
	state.Quotes, state.QuotesRefused, state.Withdrawals, state.Quoted = q.given, q.refused, q.withdrawals, q.quoted
	return state
}
