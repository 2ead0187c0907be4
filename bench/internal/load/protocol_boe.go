package load

import (
	"lowlat/wire/boe"
	"lowlat/wire/boe3"
	"lowlat/wire/client"
)

// boeConversation is in either version, as its Client is.
type boeConversation struct{ *client.Client }

func (c boeConversation) request(v verb, target boe.ClOrdID, order client.Order) error {
	switch v {
	case cancel:
		return c.Cancel(target)
	case modify:
		return c.Modify(target, order.ID, order.Qty, order.Price)
	}
	return c.Enter(order)
}

func (c boeConversation) reply() (reply, error) {
	message, err := c.Receive()
	return boeReply(message), err
}

func boeReply(message boe.Message) reply {
	switch m := message.(type) {
	case *boe.OrderAcknowledgment:
		return reply{accepted, enter, m.ClOrdID[:], nil}
	case *boe.OrderModified:
		return reply{accepted, modify, m.ClOrdID[:], nil}
	case *boe.OrderCancelled:
		if m.Reason == boe.ReasonUser {
			return reply{accepted, cancel, m.ClOrdID[:], nil}
		}
	case *boe.OrderRejected:
		return reply{rejected, enter, m.ClOrdID[:], m.Text[:]}
	case *boe.UserModifyRejected:
		return reply{rejected, modify, m.ClOrdID[:], m.Text[:]}
	case *boe.CancelRejected:
		return reply{rejected, cancel, m.ClOrdID[:], m.Text[:]}
	case *boe.OrderExecution:
		return reply{outcome: filled}
	}
	return boe3Reply(message)
}

func boe3Reply(message boe3.Message) reply {
	switch m := message.(type) {
	case *boe3.OrderAcknowledgment:
		return reply{accepted, enter, m.ClOrdID[:], nil}
	case *boe3.OrderModified:
		return reply{accepted, modify, m.ClOrdID[:], nil}
	case *boe3.OrderCancelled:
		if m.Reason == boe.ReasonUser {
			return reply{accepted, cancel, m.ClOrdID[:], nil}
		}
	case *boe3.OrderRejected:
		return reply{rejected, enter, m.ClOrdID[:], m.Text[:]}
	case *boe3.ModifyRejected:
		return reply{rejected, modify, m.ClOrdID[:], m.Text[:]}
	case *boe3.CancelRejected:
		return reply{rejected, cancel, m.ClOrdID[:], m.Text[:]}
	case *boe3.OrderExecution:
		return reply{outcome: filled}
	}
	return reply{}
}
