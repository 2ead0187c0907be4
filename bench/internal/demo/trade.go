package demo

import (
	"context"
	"errors"
	"fmt"
	"io"

	"lowlat/core/market"
	"lowlat/wire/boe"
	"lowlat/wire/client"
)

// Fill is one member's side of a trade, as the exchange reported it.
type Fill struct {
	Member    string     `json:"member"`
	Order     string     `json:"order"`
	Qty       market.Qty `json:"qty"`
	Price     string     `json:"price"`
	Leaves    market.Qty `json:"leaves"`
	Liquidity string     `json:"liquidity"`
	Contra    string     `json:"contra_broker"`
	FeeCode   string     `json:"fee_code"`
}

// member is a session whose messages are told on the stage.
type member struct {
	*client.Client
	name string
}

// trade shows price priority, then time priority, and a buyer who pays less than its limit.
func (s *stage) trade(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel() // which drops the members' connections
	s.fills = &s.result.Executions
	seller, buyer, err := s.joinPair(ctx, "ANNA", "BERT")
	if err != nil {
		return err
	}
	return inTurn(
		func() error { return s.enter(seller, "A1", market.Sell, 100, 15_002*market.Cent) },
		func() error { return s.enter(seller, "A2", market.Sell, 200, 15_001*market.Cent) },
		func() error { return s.enter(seller, "A3", market.Sell, 300, 15_002*market.Cent) },
		func() error { return s.enter(buyer, "B1", market.Buy, 450, 15_005*market.Cent) },
		func() error { return s.leave(buyer) },
		func() error { return seller.Cancel(boe.MakeClOrdID("A3")) },
		func() error { return s.leave(seller) },
	)
}

func inTurn(steps ...func() error) error {
	for _, step := range steps {
		if err := step(); err != nil {
			return err
		}
	}
	return nil
}

func (s *stage) joinPair(ctx context.Context, firstName, secondName string) (first, second member, err error) {
	if first, err = s.join(ctx, firstName); err == nil {
		second, err = s.join(ctx, secondName)
	}
	return first, second, err
}

// join logs a member in until ctx ends.
func (s *stage) join(ctx context.Context, name string) (member, error) {
	c, err := client.Dial(ctx, s.exchange.BOEAddr(), client.Config{
		Username: sandboxUser, Password: sandboxPassword, SessionSubID: name,
		Return: map[boe.Type][]boe.Field{boe.TypeOrderExecution: {boe.FieldFeeCode}},
	})
	if err == nil {
		context.AfterFunc(ctx, func() { _ = c.Close() })
	}
	return member{c, name}, err
}

// enter sends an order and waits until it is acknowledged.
func (s *stage) enter(m member, id string, side market.Side, qty market.Qty, price market.Price) error {
	order := client.Order{ID: boe.MakeClOrdID(id), Symbol: market.MustSymbol("AAPL"), Side: side, Qty: qty, Price: price}
	if err := m.Enter(order); err != nil {
		return err
	}
	return s.acknowledged(m, order, "")
}

// acknowledged tells of a buffered order once the exchange has accepted it.
func (s *stage) acknowledged(m member, order client.Order, terms string) error {
	if err := m.Flush(); err != nil {
		return err
	}
	for {
		message, err := m.Receive()
		if err != nil {
			return err
		}
		switch message := message.(type) {
		case *boe.OrderAcknowledgment:
			fmt.Fprintf(s.out, "%s  %v  %-6v %d %v at $%v%s\n", m.name, order.ID, order.Side, order.Qty, order.Symbol, order.Price, terms)
			return nil
		case *boe.OrderRejected:
			return fmt.Errorf("order %v was rejected: %q", order.ID, message.Text)
		default:
			s.tell(m, message)
		}
	}
}

// leave logs out, and tells all that the member had yet to hear.
func (s *stage) leave(m member) error {
	fmt.Fprintln(s.out)
	err := m.Logout()
	for err == nil {
		var message boe.Message
		message, err = m.Receive()
		s.tell(m, message)
	}
	if errors.Is(err, io.EOF) {
		return nil
	}
	return err
}

var liquidityWords = map[boe.Liquidity]string{boe.LiquidityAdded: "added", boe.LiquidityRemoved: "removed", boe.LiquidityRouted: "routed"}

func (s *stage) tell(m member, message boe.Message) {
	switch message := message.(type) {
	case *boe.OrderExecution:
		f := Fill{
			Member: m.name, Order: message.ClOrdID.String(), Qty: message.LastShares, Price: message.LastPx.String(),
			Leaves: message.LeavesQty, Liquidity: liquidityWords[message.BaseLiquidityIndicator],
			Contra: boe.Trim(message.ContraBroker[:]), FeeCode: boe.Trim(message.Optional.FeeCode[:]),
		}
		*s.fills = append(*s.fills, f)
		fmt.Fprintf(s.out, "%s  %s  fill   %d at $%s, %d left; liquidity %c (%s), ContraBroker %s, fee code %s\n",
			f.Member, f.Order, f.Qty, f.Price, f.Leaves, message.BaseLiquidityIndicator, f.Liquidity, f.Contra, f.FeeCode)
	case *boe.OrderCancelled:
		fmt.Fprintf(s.out, "%s  %v  cancel what is left\n", m.name, message.ClOrdID)
	}
}
