package beside

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"time"

	"lowlat/core/market"
	"lowlat/internal/server"
	"lowlat/internal/server/process"
	"lowlat/wire/boe"
	"lowlat/wire/client"
)

const (
	fixOrders   = 20_000 // their acknowledgments are more than a stalled client's sockets hold
	floodWithin = time.Minute
)

// A flood is a FIX client that sends all its orders and never reads. Its first and last orders trade with a BOE
// member, which so learns how far the exchange has got.
type flood struct {
	conn    io.Closer
	witness *client.Client
	giveUp  *time.Timer
	fills   int
}

const (
	floodBegun = 1
	floodTaken = 2
)

// floodFIX returns once the flood is at a stage.
func floodFIX(stage int) func(*process.Server) (io.Closer, error) {
	return func(exchange *process.Server) (io.Closer, error) {
		sender := stalls.Add(1)
		witness, err := client.Dial(context.Background(), exchange.Addr["BOE"], client.Config{
			Username: server.SandboxUsername, Password: server.SandboxPassword, SessionSubID: fmt.Sprintf("%04d", 1000+sender%9000),
		})
		if err != nil {
			return nil, err
		}
		conn, err := stall(exchange.Addr["FIX"], floodMessages(sender))
		if err != nil {
			return nil, errors.Join(err, witness.Close())
		}
		f := &flood{conn: conn, witness: witness, giveUp: time.AfterFunc(floodWithin, func() { _ = witness.Close() })}
		sell := client.Order{ID: boe.MakeClOrdID("W"), Symbol: market.MustSymbol("MARK"), Side: market.Sell, Qty: 100 * floodTaken, Price: market.Dollar}
		if err := errors.Join(witness.Enter(sell), witness.Flush(), f.await(stage)); err != nil {
			return nil, errors.Join(err, f.Close())
		}
		return f, nil
	}
}

func (f *flood) await(stage int) error {
	for f.fills < stage {
		m, err := f.witness.Receive()
		if err != nil {
			return fmt.Errorf("waiting for the FIX client's orders: %w", err)
		}
		if _, traded := m.(*boe.OrderExecution); traded {
			f.fills++
		}
	}
	return nil
}

// Close waits for the last order, so that none is still being matched during the next case.
func (f *flood) Close() error {
	defer f.giveUp.Stop()
	return errors.Join(f.await(floodTaken), f.conn.Close(), f.witness.Close())
}

func floodMessages(sender uint32) (data []byte) {
	now := time.Now().UTC().Format("20060102-15:04:05")
	add := func(kind string, number int, fields string) {
		body := strings.ReplaceAll(fmt.Sprintf("35=%s|34=%d|49=STALL%d|52=%s|56=EDGX|%s|", kind, number, sender, now, fields), "|", "\x01")
		message, sum := fmt.Sprintf("8=FIX.4.2\x019=%d\x01%s", len(body), body), byte(0)
		for i := range len(message) {
			sum += message[i]
		}
		data = fmt.Appendf(data, "%s10=%03d\x01", message, sum)
	}
	add("A", 1, "98=0|108=30")
	for i := range fixOrders {
		symbol := "DEEP"
		if i == 0 || i == fixOrders-1 {
			symbol = "MARK"
		}
		add("D", 2+i, fmt.Sprintf("11=%d|55=%s|54=1|38=100|40=2|44=1.00|47=A|60=%s", i, symbol, now))
	}
	return data
}
