package fixcodec

import (
	"bytes"

	"lowlat/core/market"
	"lowlat/internal/exchange"
	"lowlat/internal/orderentry/fix"
	"lowlat/wire/boe"
)

// Status is a value of ExecType and of OrdStatus, which share them.
type Status byte

// The statuses. Fill stands for PartlyFilled or Filled, as the order is left.
const (
	Accepted       Status = '0'
	Fill           Status = '1'
	Cancelled      Status = '4'
	Replaced       Status = '5'
	Restated       Status = 'D'
	partlyFilled   Status = '1'
	filled         Status = '2'
	doneForDay     Status = '3'
	pendingCancel  Status = '6'
	rejected       Status = '8'
	pendingReplace Status = 'E'
	purgeDone      Status = 'M'
)

// Report is an Execution Report about an order that was accepted.
type Report struct {
	ExecType             Status
	Time                 int64
	Serial               uint32 // tells it from the order's other reports
	OrderID              uint64
	ClOrdID, OrigClOrdID exchange.ClOrdID
	Traded               exchange.Traded
	Fields               boe.Optional // the order's, with LeavesQty; of a fill, LastShares, LastPx, FeeCode and the liquidity too
	Cause                byte         // the reason of a cancel or a restatement

	ExecID       uint64
	ContraBroker [4]byte
	fee          market.Money
	withFee      bool
	waiting      Status // pendingCancel or pendingReplace, if the member is told of them
}

// Writer writes the bodies of reports.
type Writer struct {
	calendar, expiry fix.Calendar
	report           Report
	body             [MaxBodyBytes]byte
	scratch          [2 * longestEcho]byte
}

// status follows FIX 4.2, where a pending request outranks a fill, and every other status outranks Replaced.
func (r *Report) status() Status {
	leaves, traded := r.Fields.LeavesQty, r.Traded.Qty
	switch {
	case leaves == 0 && (r.ExecType == Fill || r.ExecType == Replaced && traded != 0 && traded >= r.Fields.OrderQty):
		return filled
	case r.ExecType == doneForDay:
		return doneForDay
	case leaves == 0:
		return Cancelled
	case r.waiting != 0:
		return r.waiting
	case traded != 0:
		return partlyFilled
	case r.ExecType == Replaced:
		return Replaced
	}
	return Accepted
}

// Append adds the body of a Report.
func (w *Writer) Append(b fix.Body, r *Report) fix.Body {
	f, status, execType := &r.Fields, r.status(), r.ExecType
	if execType == Fill && status == filled {
		execType = filled
	}
	orderID := appendBase36(w.scratch[:0], r.OrderID, 12)
	b = b.Raw(fix.OrderID, orderID).Padded(fix.ClOrdID, r.ClOrdID[:]).Padded(fix.OrigClOrdID, r.OrigClOrdID[:])
	if r.ExecType == Fill {
		b = b.Raw(fix.ExecID, appendBase36(w.scratch[:0], r.ExecID, 9))
	} else { // the hyphen keeps it apart from any fill's
		b = b.Raw(fix.ExecID, appendBase36(append(bytes.TrimLeft(orderID, "0"), '-'), uint64(r.Serial), 1))
	}
	b = b.Char(fix.ExecTransType, '0').Char(fix.ExecType, byte(execType)).Char(fix.OrdStatus, byte(status))
	b = w.appendTerms(appendAsked(b, f, nil), f, r.ExecType != Cancelled && r.ExecType != doneForDay)
	b = appendAvgPx(b.Uint(fix.LeavesQty, uint64(f.LeavesQty)).Uint(fix.CumQty, uint64(r.Traded.Qty)), r.Traded)
	switch r.ExecType {
	case Fill:
		b = appendFill(b, r)
	case Accepted:
		b = w.appendPlace(appendLiquidity(b, f), f)
	case Restated:
		b = w.appendPlace(b, f).Char(fix.ExecRestatementReason, restatementReason(r))
	case Replaced:
		b = w.appendPlace(b, f)
	case Cancelled, doneForDay:
		b = w.appendReason(w.appendID(b, fix.SecondaryOrderID, f.SecondaryOrderID), exchange.Code(r.Cause), nil)
	}
	return w.appendTime(b, r.Time)
}

func (w *Writer) appendTime(b fix.Body, unixNanos int64) fix.Body {
	return b.Raw(fix.TransactTime, w.calendar.Format(unixNanos))
}

// appendAsked adds the terms that a reject repeats too. A symbol, if there is one, stands for one that did not fit its field.
func appendAsked(b fix.Body, f *boe.Optional, symbol []byte) fix.Body {
	var padded [8]byte
	if len(symbol) == 0 {
		symbol = le.AppendUint64(padded[:0], uint64(f.Symbol))
	}
	b = b.Padded(fix.Account, f.Account[:]).Padded(fix.Symbol, symbol).Padded(fix.SymbolSfx, f.SymbolSfx[:])
	b = b.Char(fix.Side, byte(f.Side)).Uint(fix.OrderQty, uint64(f.OrderQty)).Char(fix.OrdType, byte(f.OrdType))
	return appendPrice(appendPrice(b, fix.Price, f.Price), fix.StopPx, f.StopPx).Char(fix.TimeInForce, byte(f.TimeInForce))
}

// appendTerms leaves out the member's own text where tag 58 is needed for a reason.
func (w *Writer) appendTerms(b fix.Body, f *boe.Optional, echo bool) fix.Body {
	b = b.Char(fix.ExecInst, byte(f.ExecInst)).Char(fix.Capacity, byte(f.Capacity))
	b = appendShares(appendShares(b, fix.MinQty, f.MinQty), fix.MaxFloor, f.MaxFloor)
	b = appendPrice(appendPrice(b, fix.PegDifference, f.PegDifference), fix.DiscretionAmount, market.Price(f.DiscretionAmount)*market.Cent)
	if f.ExpireTime != 0 {
		b = b.Raw(fix.ExpireTime, w.expiry.Format(f.ExpireTime))
	}
	if echo {
		b = b.Padded(fix.Text, f.EchoText[:])
	}
	return b.Padded(fix.ClearingFirm, f.ClearingFirm[:]).Padded(fix.ClearingAccount, f.ClearingAccount[:])
}

// appendPlace says where the order rests.
func (w *Writer) appendPlace(b fix.Body, f *boe.Optional) fix.Body {
	b = appendPrice(appendPrice(b, fix.WorkingPrice, f.WorkingPrice), fix.InitialDisplayPrice, f.DisplayPrice)
	return w.appendID(b, fix.SecondaryOrderID, f.SecondaryOrderID)
}

func appendFill(b fix.Body, r *Report) fix.Body {
	const moneyDecimals = 9
	f := &r.Fields
	b = b.Uint(fix.LastShares, uint64(f.LastShares)).Decimal(fix.LastPx, int64(f.LastPx), priceDecimals)
	b = appendLiquidity(b, f).Padded(fix.FeeCode, f.FeeCode[:])
	if r.withFee {
		b = b.Decimal(fix.AccessFee, int64(r.fee), moneyDecimals)
	}
	if r.ContraBroker[0] != 0 {
		b = b.Char(fix.NoContraBrokers, '1').Padded(fix.ContraBroker, r.ContraBroker[:])
	}
	return b
}

func appendLiquidity(b fix.Body, f *boe.Optional) fix.Body {
	return b.Padded(fix.TradeLiquidity, []byte{byte(f.BaseLiquidityIndicator), byte(f.SubLiquidityIndicator)})
}

// appendAvgPx rounds to the nearest millionth of a dollar.
func appendAvgPx(b fix.Body, t exchange.Traded) fix.Body {
	if t.Qty == 0 {
		return b.Char(fix.AvgPx, '0')
	}
	qty := uint64(t.Qty)
	return b.Decimal(fix.AvgPx, int64(t.Value/qty*100+(t.Value%qty*100+qty/2)/qty), priceDecimals+2)
}

func appendPrice(b fix.Body, tag fix.Tag, price market.Price) fix.Body {
	if price == 0 {
		return b
	}
	return b.Decimal(tag, int64(price), priceDecimals)
}

func appendShares(b fix.Body, tag fix.Tag, qty market.Qty) fix.Body {
	if qty == 0 {
		return b
	}
	return b.Uint(tag, uint64(qty))
}

func (w *Writer) appendID(b fix.Body, tag fix.Tag, orderID uint64) fix.Body {
	if orderID == 0 {
		return b
	}
	return b.Raw(tag, appendBase36(w.scratch[:0], orderID, 12))
}

// appendReason gives the reason's letter, and then the text or else the reason in words.
func (w *Writer) appendReason(b fix.Body, code exchange.Code, text []byte) fix.Body {
	words := append(w.scratch[:0], byte(code), ':', ' ')
	switch {
	case len(text) != 0:
		words = append(words, text[:min(len(text), cap(words)-len(words))]...)
	case reasonTexts[code] != "":
		words = append(words, reasonTexts[code]...)
	default:
		words = append(words, "no reason given"...)
	}
	return b.Text(fix.Text, words)
}
