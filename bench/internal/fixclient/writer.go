// Package fixclient is a member's end of a FIX 4.2 session, for the load generator and the benchmarks.
// It allocates nothing for a message. It keeps none either, so it neither asks for a resend nor serves one.
package fixclient

import (
	"cmp"
	"encoding/binary"
	"time"

	"lowlat/internal/orderentry/fix"
	"lowlat/wire/boe"
	"lowlat/wire/client"
)

const (
	// DefaultVenue is the TargetCompID of an exchange that has not been told another.
	DefaultVenue = "EDGX"

	heartBtInt  = 30 * time.Second
	priceDigits = 4

	handlInst = fix.Tag(21) // FIX 4.2 requires it, though lowlat does not
	automated = '1'
	limit     = '2'
)

// Identity names a session. What is empty is not sent.
type Identity struct{ SenderCompID, SenderSubID, TargetCompID, TargetSubID, Password string }

// Writer numbers a session's messages, and adds each to dst as append does.
type Writer struct {
	Number uint32 // of the last message

	now      int64
	password []byte
	envelope fix.Envelope
	calendar fix.Calendar
	body     fix.Body
}

// NewWriter starts at number 1.
func NewWriter(id Identity) *Writer {
	w := &Writer{password: []byte(id.Password), envelope: fix.NewEnvelope(id.SenderCompID, id.SenderSubID, id.TargetCompID, id.TargetSubID)}
	w.Stamp()
	return w
}

// Stamp reads the clock for the messages that follow, so that a batch reads it once.
func (w *Writer) Stamp() { w.now = time.Now().UnixNano() }

func (w *Writer) seal(dst []byte, kind fix.Type, body fix.Body) []byte {
	w.Number++
	w.body = body[:0]
	return w.envelope.Append(dst, fix.Heading{Type: kind, Number: w.Number, Time: w.now}, body)
}

// Logon asks both sides to start from 1 if it is the Writer's first message.
func (w *Writer) Logon(dst []byte) []byte {
	body := w.body.Uint(fix.EncryptMethod, 0).Uint(fix.HeartBtInt, uint64(heartBtInt/time.Second))
	if w.Number == 0 {
		body = body.Char(fix.ResetSeqNumFlag, 'Y')
	}
	return w.seal(dst, fix.Logon, body.Text(fix.Password, w.password))
}

// Heartbeat answers a Test Request, if it is given one's ID.
func (w *Writer) Heartbeat(dst, testReqID []byte) []byte {
	return w.seal(dst, fix.Heartbeat, w.body.Text(fix.TestReqID, testReqID))
}

// Logout asks to end the session.
func (w *Writer) Logout(dst []byte) []byte { return w.seal(dst, fix.Logout, w.body) }

// Enter adds a New Order Single, entered as principal and never routed, as package client's are.
func (w *Writer) Enter(dst []byte, o client.Order) []byte {
	body := w.terms(&o).Char(fix.TimeInForce, byte(cmp.Or(o.TimeInForce, boe.Day)))
	return w.seal(dst, fix.NewOrder, body.Char(fix.Capacity, byte(boe.Principal)).Char(fix.RoutingInst, boe.BookOnly))
}

// Cancel adds an Order Cancel Request, whose own ClOrdID is o's.
func (w *Writer) Cancel(dst []byte, target boe.ClOrdID, o client.Order) []byte {
	return w.seal(dst, fix.CancelRequest, w.about(&o).Padded(fix.OrigClOrdID, target[:]))
}

// Replace adds an Order Cancel/Replace Request that turns the target into o.
func (w *Writer) Replace(dst []byte, target boe.ClOrdID, o client.Order) []byte {
	return w.seal(dst, fix.ReplaceRequest, w.terms(&o).Padded(fix.OrigClOrdID, target[:]))
}

// about begins the body of any request.
func (w *Writer) about(o *client.Order) fix.Body {
	var ticker [8]byte
	binary.LittleEndian.PutUint64(ticker[:], uint64(o.Symbol))
	return w.body.Padded(fix.ClOrdID, o.ID[:]).Padded(fix.Symbol, ticker[:]).Char(fix.Side, byte(boe.SideOf(o.Side))).
		Uint(fix.OrderQty, uint64(o.Qty)).Raw(fix.TransactTime, w.calendar.Format(w.now))
}

func (w *Writer) terms(o *client.Order) fix.Body {
	return w.about(o).Char(handlInst, automated).Char(fix.OrdType, limit).Decimal(fix.Price, int64(o.Price), priceDigits)
}
