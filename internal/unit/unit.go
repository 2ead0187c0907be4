// Package unit joins the exchange to its codecs. A Unit takes the log's inputs and gives the bytes that leave:
//
//	Input ─▶ its codec ─▶ Request ─▶ exchange ─▶ Event ─┬─▶ the port's codec ─▶ Outbox
//	                                                    ├─▶ PITCH ─▶ Publisher
//	                                                    ├─▶ children ─▶ Outbox
//	                                                    └─▶ readers
//
// A server, a node of a cluster, a recovery and an audit each drive a Unit, and differ only in where the inputs come from.
package unit

import (
	"cmp"
	"io"

	"lowlat/core"
	"lowlat/internal/exchange"
	"lowlat/internal/exchange/engine"
	"lowlat/internal/host/stages"
	"lowlat/internal/marketdata/pitchcodec"
	"lowlat/internal/orderentry/boe3codec"
	"lowlat/internal/orderentry/boecodec"
	"lowlat/internal/orderentry/fixcodec"
)

// Unit is one matching unit. It is an engine.State that keeps no log. One goroutine at a time may use it.
type Unit struct {
	Exchange *exchange.Exchange
	Feed     pitchcodec.Codec
	FIX      *fixcodec.Codec
	Stages   *stages.Clock // is told when each order message has been decoded

	out     engine.Batcher
	boe     *boecodec.Codec
	boe3    *boe3codec.Codec
	reader  exchange.Listener // nil if there is none
	asker   exchange.Listener // of the input in hand, or nil
	request exchange.Request
	member  exchange.Member
}

// New makes a Unit, with all the memory that it will need.
func New(config exchange.Config, outbox engine.Outbox) (_ *Unit, err error) {
	u := &Unit{out: engine.Batcher{Outbox: outbox}}
	if u.Exchange, err = exchange.New(config, u); err != nil {
		return nil, err
	}
	if config.Feed {
		exchange.Eastern() // loaded now, and not for the first message
	}
	u.boe = boecodec.New(u.Exchange, &u.out)
	u.FIX = fixcodec.New(u.Exchange, &u.out)
	u.boe3 = boe3codec.New(u.Exchange, &u.out)
	return u, nil
}

// Close releases the memory, which the collector does not see.
func (u *Unit) Close() error { return u.Exchange.Close() }

// Apply implements engine.State.
func (u *Unit) Apply(in *engine.Input) (refused core.Reason) { return u.Carry(in, u.Decode(in)) }

// Carry is the rest of Apply, for the request that Decode has just given.
func (u *Unit) Carry(in *engine.Input, r *exchange.Request) (refused core.Reason) {
	if in.Kind == engine.FIX {
		u.FIX.Count(in, r)
	}
	return u.Exchange.Apply(r)
}

// Decode gives an input's request, which holds until the next call. It changes no state.
func (u *Unit) Decode(in *engine.Input) *exchange.Request {
	switch {
	case in.Kind == engine.FIX:
		u.FIX.Decode(in, &u.request)
	case in.Kind != engine.Order && in.Kind != engine.Refuse:
		in.Decode(&u.request, &u.member)
		return &u.request
	case u.Exchange.Session(in.Port).Protocol == exchange.BOE3:
		u.boe3.Decode(in, &u.request)
	default:
		u.boe.Decode(in, &u.request)
	}
	u.Stages.Mark(stages.Decoded)
	return &u.request
}

// TurnAway rejects a decoded request about orders, and changes nothing, so its input need not be logged.
func (u *Unit) TurnAway(r *exchange.Request, why []byte) {
	r.Fault = exchange.Fault{Code: exchange.CodeAdmin, Text: why}
	u.Exchange.TurnAway(r)
}

// Shed has a FIX member's connection ended, for an input that can be neither logged nor answered. The member is asked for it again at its next Logon.
func (u *Unit) Shed(port exchange.Port, why []byte) {
	out := u.out.Next(engine.Violation, port)
	out.Len = uint16(copy(out.Data[:], why))
}

// Hear implements exchange.Listener.
func (u *Unit) Hear(e *exchange.Event) {
	switch kind := e.Kind; {
	case kind >= exchange.Opened:
		u.Feed.Encode(e)
		return
	case kind <= exchange.Copied:
		switch e.Protocol {
		case exchange.BOE:
			u.boe.Report(e)
		case exchange.BOE3:
			u.boe3.Report(e)
		case exchange.FIX:
			u.FIX.Report(e)
		}
		if kind == exchange.Filled && (e.Contra == nil || !e.Core.Flags.Has(core.Removed)) {
			u.out.Away(e.Core)
		}
	case kind == exchange.Noted:
		if e.Core.Kind == core.Pending {
			u.FIX.Pending(e)
		} else if e.Core.Kind >= core.Routed {
			u.out.Away(e.Core)
		}
	case kind == exchange.DayStarted:
		u.FIX.StartDay()
		u.out.Next(engine.DayStarted, 0)
	case kind <= exchange.Barred && e.Protocol == exchange.FIX:
		u.FIX.Answer(e)
	case kind <= exchange.Barred && e.Protocol == exchange.BOE:
		u.boe.Answer(e)
	case kind <= exchange.Barred && e.Protocol == exchange.BOE3:
		u.boe3.Answer(e)
	}
	if u.reader != nil {
		u.reader.Hear(e)
	}
	if u.asker != nil {
		u.asker.Hear(e)
	}
}

// Read gives a reader every later event, but those of the displayed book.
func (u *Unit) Read(reader exchange.Listener) { u.reader = reader }

// Overhear implements engine.State.
func (u *Unit) Overhear(asker exchange.Listener) { u.asker = asker }

// Due implements engine.State.
func (u *Unit) Due() (unixNanos int64, pending bool) { return u.Exchange.Due() }

// Commit implements engine.State. It completes the outputs.
func (u *Unit) Commit() { u.out.Seal() }

// Redirect sends the outputs of later inputs elsewhere.
func (u *Unit) Redirect(outbox engine.Outbox) {
	u.out.Seal()
	u.out.Outbox = outbox
}

// Digest completes the outputs, and sums up every sequenced message so far.
func (u *Unit) Digest() uint32 {
	u.out.Seal()
	return u.out.Digest
}

// SkipDigest spares a Unit that has no log the cost of its Digest.
func (u *Unit) SkipDigest() { u.out.NoDigest = true }

// Snapshot writes all that the Unit knows but its Config. It makes many small writes.
func (u *Unit) Snapshot(w io.Writer) error {
	at := exchange.Bookmark{Digest: u.Digest(), FeedSequence: u.Feed.Sequence, FeedSecond: u.Feed.Second}
	return cmp.Or(u.Exchange.Snapshot(w, at), u.FIX.Snapshot(w))
}

// Restore fills a new Unit from a Snapshot, reading no further than its end. After an error it is only fit to be closed.
func (u *Unit) Restore(r io.Reader) error {
	at, err := u.Exchange.Restore(r)
	if err != nil {
		return err
	}
	u.out.Digest, u.Feed.Sequence, u.Feed.Second = at.Digest, at.FeedSequence, at.FeedSecond
	for port := range u.Exchange.Sessions {
		u.boe.Learn(port)
	}
	if at.Version == 1 {
		return nil
	}
	return u.FIX.Restore(r)
}
