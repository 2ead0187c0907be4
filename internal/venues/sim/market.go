package sim

import (
	"cmp"
	"fmt"
	"log/slog"
	"math"
	"strings"
	"sync"
	"time"

	"lowlat/core"
	"lowlat/core/market"
	"lowlat/internal/venues/away"
	"lowlat/wire/client"
)

// The range of Day.Speed.
const (
	MinSpeed = 0.001
	MaxSpeed = 10_000
)

// stepsAtOnce bounds the work between looks at the inbox, when the market cannot keep up with its speed.
const stepsAtOnce = 64

// Host is the running exchange that a Market surrounds.
type Host struct {
	Exchange           away.Exchange
	BOE                string
	Username, Password string
	Log                *slog.Logger
}

// Market is a model that runs in real time, on one goroutine.
type Market struct {
	*crowd
	model    *model
	exchange away.Exchange
	inbox    inbox
	about    string

	stop, stopped chan struct{}
}

// Start returns once the quotes and the background traders' first orders are in the exchange.
func Start(config Config, host Host) (*Market, error) {
	login := client.Config{Username: host.Username, Password: host.Password, SessionSubID: crowdSession}
	m := &Market{
		crowd:    &crowd{addr: host.BOE, login: login, log: cmp.Or(host.Log, slog.Default())},
		exchange: host.Exchange,
		stop:     make(chan struct{}), stopped: make(chan struct{}),
	}
	if m.model = newModel(config, m); len(m.model.stocks) == 0 {
		return nil, fmt.Errorf("this unit has the symbols %v, and the market has none of those", config.Symbols)
	}
	m.about = describe(config, m.model.stocks)
	m.inbox.model, m.inbox.bell = m.model, make(chan struct{}, 1)
	if err := m.attach(); err != nil {
		return nil, err
	}
	for m.model.due() == 0 {
		m.model.step(0)
	}
	if err := m.settle(); err != nil {
		return nil, fmt.Errorf("enter the background traders' first orders: %w", err)
	}
	go m.run()
	return m, nil
}

func (m *Market) attach() error {
	for _, v := range m.model.venues {
		if err := m.exchange.Attach(v.number, v.name, v.dark, &m.inbox); err != nil {
			return fmt.Errorf("attach %s: %w", v.name, err)
		}
	}
	m.exchange.OnTrade(m.inbox.trade)
	return m.connect()
}

// String tells a newcomer what there is to trade, as it was at the start.
func (m *Market) String() string { return m.about }

func describe(config Config, stocks []*stock) string {
	const most = 8
	var names []string
	for _, s := range stocks[:min(len(stocks), most)] {
		names = append(names, s.symbol.String()+either(s.madeUp(), " near $"+s.auctionPrice().String(), " as recorded"))
	}
	if len(stocks) > most {
		names = append(names, fmt.Sprint("and ", len(stocks)-most, " more"))
	}
	return fmt.Sprintf("Market: a %s day, seed %d, speed %v. %s.", config.Day.Name, config.Seed, config.Day.Speed, strings.Join(names, ", "))
}

// Close stops the market. Call it once, before the exchange stops.
func (m *Market) Close() {
	close(m.stop)
	<-m.stopped
	m.close()
}

func (m *Market) run() {
	defer close(m.stopped)
	start, alarm := time.Now(), time.NewTimer(0)
	defer alarm.Stop()
	for {
		select {
		case <-m.stop:
			return
		case <-m.inbox.bell:
		case <-alarm.C:
		}
		m.advance(time.Duration(min(float64(time.Since(start))*m.model.day.Speed, math.MaxInt64/2)))
		alarm.Reset(time.Duration(float64(m.model.due())/m.model.day.Speed) - time.Since(start))
	}
}

func (m *Market) advance(until time.Duration) {
	for range stepsAtOnce {
		if !m.model.step(until) {
			break
		}
	}
	for _, deliver := range m.inbox.take() {
		deliver()
	}
	m.warn(m.settle())
}

func (m *Market) steer(command core.Command) {
	m.warn(m.settle())
	if err := m.exchange.Steer(command); err != nil {
		m.log.Warn("the exchange refused news of the market", "symbol", command.Symbol, "error", err)
	}
}

func (m *Market) report(clock string, symbol market.Symbol, news string) {
	if symbol != 0 {
		news = symbol.String() + " " + news
	}
	m.log.Info("market " + clock + " " + news)
}

// inbox carries children, cancels and trades from the exchange's goroutines to the model's. It is every venue's link.
type inbox struct {
	model   *model
	bell    chan struct{}
	lock    sync.Mutex
	waiting []func()
}

func (in *inbox) Send(child core.Child)   { in.put(func() { in.model.send(child) }) }
func (in *inbox) Cancel(child core.Child) { in.put(func() { in.model.cancel(child) }) }
func (in *inbox) trade(trade away.Trade)  { in.put(func() { in.model.localTrade(trade) }) }

func (in *inbox) put(deliver func()) {
	in.lock.Lock()
	in.waiting = append(in.waiting, deliver)
	in.lock.Unlock()
	select {
	case in.bell <- struct{}{}:
	default:
	}
}

func (in *inbox) take() (waiting []func()) {
	in.lock.Lock()
	defer in.lock.Unlock()
	waiting, in.waiting = in.waiting, nil
	return waiting
}
