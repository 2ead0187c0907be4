package client

import (
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"sync"
	"sync/atomic"

	"lowlat/core/market"
	"lowlat/wire/boe"
)

// flushBytes is how much may be buffered before it is written without a Flush.
const flushBytes = 32 << 10

type outbox struct {
	sync.Mutex
	buffer   []byte
	sequence uint32
	err      error // once set, nothing more is written
	writes   atomic.Uint64

	replaying bool // a new leader is, so heartbeats go out in spite of err
}

// Order is a plain order, entered as principal and never routed. Send takes any other kind.
type Order struct {
	ID          boe.ClOrdID
	Symbol      market.Symbol
	Side        market.Side
	Qty         market.Qty
	Price       market.Price    // the limit; an order without one is rejected
	TimeInForce boe.TimeInForce // zero is Day
}

var (
	orderFields = boe.MustSelect(boe.TypeNewOrder,
		boe.FieldSymbol, boe.FieldPrice, boe.FieldTimeInForce, boe.FieldCapacity, boe.FieldRoutingInst)
	modifyFields = boe.MustSelect(boe.TypeModifyOrder, boe.FieldOrderQty, boe.FieldPrice)

	errLoggedOut = errors.New("the session has logged out")
)

// plainOrder is the frame of an Order, with what never changes filled in. Patching a copy of it
// is several times as fast as encoding a boe.NewOrder.
var plainOrder = [60]byte((&boe.NewOrder{
	Bitfields: orderFields,
	Optional:  boe.Optional{Capacity: boe.Principal, RoutingInst: [4]byte{boe.BookOnly}},
}).Append(nil))

// Enter buffers a New Order.
func (c *Client) Enter(order Order) error {
	if c.version.boe3 {
		return c.enterBOE3(&order)
	}
	c.out.Lock()
	defer c.out.Unlock()
	start := len(c.out.buffer)
	c.out.buffer = c.out.buffer[:start+len(plainOrder)] // it is flushed before it is half full
	order.put((*[len(plainOrder)]byte)(c.out.buffer[start:]))
	return c.number(start)
}

func (o *Order) put(frame *[len(plainOrder)]byte) {
	*frame = plainOrder
	*(*boe.ClOrdID)(frame[10:]) = o.ID
	frame[30] = byte(boe.SideOf(o.Side))
	binary.LittleEndian.PutUint32(frame[31:], uint32(o.Qty))
	binary.LittleEndian.PutUint64(frame[38:], uint64(o.Price))
	frame[46] = byte(cmp.Or(o.TimeInForce, boe.Day))
	binary.LittleEndian.PutUint64(frame[47:], uint64(o.Symbol))
}

// Cancel buffers a Cancel Order.
func (c *Client) Cancel(id boe.ClOrdID) error {
	if c.version.boe3 {
		return c.cancelBOE3(id)
	}
	m := boe.CancelOrder{OrigClOrdID: id}
	return c.enqueue(m.Append)
}

// Modify buffers a Modify Order, which renames the order. The size includes what has been filled.
func (c *Client) Modify(id, newID boe.ClOrdID, qty market.Qty, price market.Price) error {
	if c.version.boe3 {
		return c.modifyBOE3(id, newID, qty, price)
	}
	m := boe.ModifyOrder{ClOrdID: newID, OrigClOrdID: id, Bitfields: modifyFields}
	m.Optional.OrderQty, m.Optional.Price = qty, price
	return c.enqueue(m.Append)
}

// Send buffers a *boe.NewOrder, CancelOrder, ModifyOrder or PurgeOrders under the next
// sequence number. Reuse the message, and Send allocates nothing. A BOE3 session takes
// those of package boe3 in their place, and its NewOrderShort and ResetRisk.
func (c *Client) Send(message boe.Message) error {
	if c.version.isOrderMessage(message) {
		return c.enqueue(message.Append)
	}
	return fmt.Errorf("%T is not an order message in this session's version of BOE", message)
}

func (c *Client) enqueue(appendFrame func([]byte) []byte) error {
	c.out.Lock()
	defer c.out.Unlock()
	start := len(c.out.buffer)
	c.out.buffer = appendFrame(c.out.buffer)
	return c.number(start)
}

// number gives the buffer's last frame, which begins at start, the next sequence number.
func (c *Client) number(start int) error {
	c.out.sequence++
	c.version.setSequence(c.out.buffer[start:], c.out.sequence)
	if len(c.out.buffer) >= flushBytes || c.out.err != nil {
		return c.flush() // after an error, that only empties the buffer
	}
	return nil
}

// Flush sends what is buffered, in one write.
func (c *Client) Flush() error {
	c.out.Lock()
	defer c.out.Unlock()
	return c.flush()
}

// Logout flushes, and asks the exchange to end the session. Receive then gives the
// remaining messages, and io.EOF.
func (c *Client) Logout() error {
	c.out.Lock()
	defer c.out.Unlock()
	c.out.buffer = append(c.out.buffer, c.version.pick(&logoutFrames)...)
	err := c.flush()
	c.out.err = cmp.Or(err, errLoggedOut)
	return err
}

func (c *Client) flush() error {
	buffered := c.out.buffer
	c.out.buffer = buffered[:0]
	return c.write(buffered)
}

func (c *Client) heartbeat() {
	c.out.Lock()
	defer c.out.Unlock()
	if c.out.replaying {
		_, _ = c.conn.Write(c.version.pick(&heartbeatFrames)) // the receiver meets a failure too
		return
	}
	_ = c.write(c.version.pick(&heartbeatFrames)) // the next send reports a failure
}

func (c *Client) write(frames []byte) error {
	if c.out.err == nil && len(frames) > 0 {
		if _, err := c.conn.Write(frames); err != nil {
			if c.out.err = c.lost(err); c.cluster != nil && c.life.Err() == nil {
				c.out.err = ErrFailingOver
			}
		}
		c.out.writes.Add(1) // afterwards, while the frames are on their way
	}
	return c.out.err
}
