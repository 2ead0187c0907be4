package ledger

import (
	"errors"
	"strconv"

	"lowlat/internal/exchange"
	"lowlat/internal/orderentry/fix"
	"lowlat/internal/orderentry/fixcodec"
	"lowlat/internal/orderentry/stream"
	"lowlat/wire/boe"
)

// A backlog goes through a session's BOE stream for the reports that its ledger lacks, and for what each order has traded.
type backlog struct {
	reported uint32
	dropCopy bool
	byName   map[boe.ClOrdID]*order
	byID     map[uint64]*order
	writer   fixcodec.Writer

	// The request that was in hand, with no answer in the ledger. Its type is zero if there is none.
	requestType     fix.Type
	clOrdID, target boe.ClOrdID
	targetID        uint64
	answered        bool

	reports []report
}

type order struct {
	id     uint64
	traded exchange.Traded
}

type report struct {
	time int64
	body fix.Body
}

func newBacklog(book *ledger, dropCopy bool) *backlog {
	b := &backlog{reported: book.reported, dropCopy: dropCopy, byName: map[boe.ClOrdID]*order{}, byID: map[uint64]*order{}}
	m := new(fix.Message)
	if size, err := fix.Split(book.request, len(book.request)); err == nil && size != 0 && !book.settled && m.Parse(book.request[:size]) == nil {
		b.requestType = m.Type
		copy(b.clOrdID[:], m.Get(fix.ClOrdID))
		copy(b.target[:], m.Get(fix.OrigClOrdID))
		b.targetID, _ = strconv.ParseUint(string(m.Get(fix.OrderID)), 36, 64) // 0 is no order's
	}
	return b
}

// read stops at any FIX that an adoption before a crash has left.
func (b *backlog) read(from *stream.Stream) error {
	var block [stream.BlockBytes]byte
	for after := uint32(0); after < from.Last(); {
		frames, last, err := from.Read(after, &block)
		for err == nil && len(frames) != 0 {
			if frames[0] == 'F' {
				return nil
			}
			var frame []byte
			if frame, frames, err = boe.Split(frames); err == nil {
				err = b.take(frame)
			}
		}
		if err != nil {
			return err
		}
		after = last
	}
	return nil
}

func (b *backlog) take(frame []byte) (err error) {
	var r fixcodec.Report
	var m *boe.Report
	switch boe.TypeOf(frame) {
	case boe.TypeOrderAcknowledgment:
		ack := new(boe.OrderAcknowledgment)
		m, err = &ack.Report, ack.Decode(frame)
		r.ExecType, m.Optional.LeavesQty = fixcodec.Accepted, m.Optional.OrderQty
		b.byName[m.ClOrdID] = b.identified(ack.OrderID)
	case boe.TypeOrderModified:
		modified := new(boe.OrderModified)
		m, err = &modified.Report, modified.Decode(frame)
		r.ExecType, r.OrigClOrdID = fixcodec.Replaced, exchange.ClOrdID(m.Optional.OrigClOrdID)
		delete(b.byName, m.Optional.OrigClOrdID)
		b.byName[m.ClOrdID] = b.identified(modified.OrderID)
	case boe.TypeOrderRestated:
		restated := new(boe.OrderRestated)
		m, err = &restated.Report, restated.Decode(frame)
		r.ExecType, r.Cause, b.byName[m.ClOrdID] = fixcodec.Restated, byte(restated.Reason), b.identified(restated.OrderID)
	case boe.TypeOrderCancelled:
		cancelled := new(boe.OrderCancelled)
		m, err = &cancelled.Report, cancelled.Decode(frame)
		r.ExecType, r.Cause = fixcodec.Cancelled, byte(cancelled.Reason)
	case boe.TypeOrderExecution:
		fill := new(boe.OrderExecution)
		m, err = &fill.Report, fill.Decode(frame)
		b.fill(&r, fill)
	default:
		return errors.New("its stream has a message that is no report")
	}
	if err == nil {
		b.report(&r, m)
	}
	return err
}

func (b *backlog) identified(id uint64) *order {
	if b.byID[id] == nil {
		b.byID[id] = &order{id: id}
	}
	return b.byID[id]
}

// named makes a record for an order of an earlier day.
func (b *backlog) named(name boe.ClOrdID) *order {
	if b.byName[name] == nil {
		b.byName[name] = new(order)
	}
	return b.byName[name]
}

func (b *backlog) fill(r *fixcodec.Report, m *boe.OrderExecution) {
	f := &m.Optional
	if b.dropCopy { // its SecondaryOrderID is the OrderID
		b.byName[m.ClOrdID], f.SecondaryOrderID = b.identified(f.SecondaryOrderID), 0
	}
	b.named(m.ClOrdID).traded.Add(m.LastShares, m.LastPx)
	r.ExecType, r.ExecID, r.ContraBroker = fixcodec.Fill, m.ExecID, m.ContraBroker
	f.LeavesQty, f.LastShares, f.LastPx = m.LeavesQty, m.LastShares, m.LastPx
	f.BaseLiquidityIndicator, f.SubLiquidityIndicator = m.BaseLiquidityIndicator, m.SubLiquidityIndicator
}

func (b *backlog) report(r *fixcodec.Report, m *boe.Report) {
	o := b.named(m.ClOrdID)
	if m.Optional.LeavesQty == 0 {
		delete(b.byName, m.ClOrdID)
		delete(b.byID, o.id)
	}
	if m.SequenceNumber <= b.reported {
		return
	}
	r.Time, r.Serial, r.OrderID, r.ClOrdID, r.Traded, r.Fields = m.TransactionTime, m.SequenceNumber, o.id, exchange.ClOrdID(m.ClOrdID), o.traded, m.Optional
	if !b.answered && b.answers(r) {
		b.answered = true
		if r.ExecType == fixcodec.Cancelled && exchange.Code(r.Cause) == exchange.CodeUser {
			r.ClOrdID, r.OrigClOrdID = exchange.ClOrdID(b.clOrdID), r.ClOrdID
		}
	}
	b.reports = append(b.reports, report{r.Time, b.writer.Append(nil, r)})
}

// answers reports whether a report shows that the request in hand was carried out.
func (b *backlog) answers(r *fixcodec.Report) bool {
	switch id := boe.ClOrdID(r.ClOrdID); b.requestType {
	case fix.NewOrder:
		return r.ExecType == fixcodec.Accepted && id == b.clOrdID
	case fix.ReplaceRequest:
		return r.ExecType == fixcodec.Replaced && id == b.clOrdID
	case fix.CancelRequest:
		return r.ExecType == fixcodec.Cancelled && (id == b.target || b.target == boe.ClOrdID{} && r.OrderID == b.targetID)
	}
	return false
}
