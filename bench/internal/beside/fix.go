package beside

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strconv"
	"time"

	"lowlat/bench/internal/fixclient"
	"lowlat/bench/internal/load"
	"lowlat/core/market"
	"lowlat/internal/server"
	"lowlat/internal/server/process"
	"lowlat/wire/boe"
	"lowlat/wire/client"
)

const (
	// The acknowledgments of stalledOrders are more than a client's sockets hold, and less than the backlog at which it is cut off.
	stalledOrders = 40_000
	stallWithin   = time.Minute

	fullSpeed = 100_000_000            // messages a second, so that only the exchange sets the pace
	headStart = 100 * time.Millisecond // for the busy client to log on and fill its pipeline
	busyLimit = 10 * time.Second
)

var mark = market.MustSymbol("MARK")

// stallFIX sends orders and never reads. The last trades with a BOE member, which so learns that the exchange has taken them all.
func stallFIX(exchange *process.Server) (io.Closer, error) {
	sender := stalls.Add(1)
	witness, err := client.Dial(context.Background(), exchange.Addr["BOE"], client.Config{
		Username: server.SandboxUsername, Password: server.SandboxPassword, SessionSubID: fmt.Sprintf("%04d", 1000+sender%9000),
	})
	if err != nil {
		return nil, err
	}
	defer witness.Close() //nolint:errcheck // it has told all that it had to
	conn, err := stall(exchange.Addr["FIX"], stalledMessages(sender))
	if err != nil {
		return nil, err
	}
	if err := tradeWithLast(witness); err != nil {
		return nil, errors.Join(fmt.Errorf("waiting for the FIX client's orders: %w", err), conn.Close())
	}
	return conn, nil
}

func tradeWithLast(witness *client.Client) error {
	defer time.AfterFunc(stallWithin, func() { _ = witness.Close() }).Stop()
	sell := client.Order{ID: boe.MakeClOrdID("W"), Symbol: mark, Side: market.Sell, Qty: 100, Price: market.Dollar}
	err := errors.Join(witness.Enter(sell), witness.Flush())
	for traded := false; !traded && err == nil; {
		var m boe.Message
		m, err = witness.Receive()
		_, traded = m.(*boe.OrderExecution)
	}
	return err
}

func stalledMessages(sender uint32) []byte {
	writer := fixclient.NewWriter(fixclient.Identity{SenderCompID: fmt.Sprint("STALL", sender), TargetCompID: fixclient.DefaultVenue})
	data := writer.Logon(nil)
	order := client.Order{Symbol: market.MustSymbol("DEEP"), Side: market.Buy, Qty: 100, Price: market.Dollar}
	for i := range stalledOrders {
		order.ID = boe.MakeClOrdID(strconv.Itoa(i))
		if i == stalledOrders-1 {
			order.Symbol = mark
		}
		data = writer.Enter(data, order)
	}
	return data
}

// busyClient is the load generator over FIX. It reads its answers, since the exchange would get through
// all that a client could leave unread in a small part of a round.
type busyClient struct {
	stop  context.CancelFunc
	ended chan error
}

func busyFIX(perSecond int) func(*process.Server) (io.Closer, error) {
	return func(exchange *process.Server) (io.Closer, error) { return startFIX(exchange, perSecond), nil }
}

func startFIX(exchange *process.Server, perSecond int) busyClient {
	ctx, stop := context.WithCancel(context.Background())
	busy := busyClient{stop, make(chan error, 1)}
	go func() {
		_, err := load.Run(ctx, load.Config{
			Protocol: load.FIX, Addr: exchange.Addr["FIX"], Username: "BUSY", Symbols: []string{"BUSY"},
			Rate: perSecond, Duration: busyLimit, Timeout: busyLimit,
		})
		busy.ended <- err
	}()
	time.Sleep(headStart)
	return busy
}

// Close waits for the last answer, so that no order is still being matched during the next case.
func (b busyClient) Close() error {
	b.stop()
	return <-b.ended
}
