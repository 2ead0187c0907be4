package load

import (
	"cmp"
	"context"

	"lowlat/bench/internal/fixclient"
	"lowlat/internal/orderentry/fix"
	"lowlat/wire/boe"
	"lowlat/wire/client"
)

type fixConversation struct{ *fixclient.Client }

func (c Config) logOn(ctx context.Context, l *link, subID string) (conversation, error) {
	if subID == noSubID {
		subID = ""
	}
	member, err := fixclient.LogOn(ctx, l, fixclient.Identity{
		SenderCompID: c.Username, SenderSubID: subID, TargetCompID: cmp.Or(c.Venue, fixclient.DefaultVenue), TargetSubID: c.Environment,
		Password: c.Password,
	})
	return fixConversation{member}, err
}

// noSubID names the FIX session that has no SenderSubID.
const noSubID = "-"

func (c fixConversation) request(v verb, target boe.ClOrdID, order client.Order) error {
	switch v {
	case cancel:
		c.Cancel(target, order)
	case modify:
		c.Replace(target, order)
	default:
		c.Enter(order)
	}
	return nil // only Flush writes
}

func (c fixConversation) reply() (reply, error) {
	m, err := c.Receive()
	switch {
	case err != nil:
		return reply{}, err
	case m.Type == fix.ExecutionReport:
		return executionReply(m), nil
	case m.Type != fix.CancelReject:
		return reply{}, nil
	case string(m.Get(fix.CxlRejResponseTo)) == "1":
		return reply{rejected, cancel, m.Get(fix.OrigClOrdID), m.Get(fix.Text)}, nil
	}
	return reply{rejected, modify, m.Get(fix.ClOrdID), m.Get(fix.Text)}, nil
}

func executionReply(m *fix.Message) reply {
	switch string(m.Get(fix.ExecType)) {
	case "0":
		return reply{accepted, enter, m.Get(fix.ClOrdID), nil}
	case "1", "2":
		return reply{outcome: filled}
	case "4": // one that nobody asked for has no OrigClOrdID
		return reply{accepted, cancel, m.Get(fix.OrigClOrdID), nil}
	case "5":
		return reply{accepted, modify, m.Get(fix.ClOrdID), nil}
	case "8":
		return reply{rejected, enter, m.Get(fix.ClOrdID), m.Get(fix.Text)}
	}
	return reply{}
}
