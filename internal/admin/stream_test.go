package admin

import (
	"bufio"
	"encoding/json"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"net/http/httptest"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"lowlat/core/market"
	"lowlat/internal/admin/view"
	"lowlat/internal/exchange/engine"
)

// ticking is a market that makes a trade each time its tape is read.
type ticking struct {
	books, trades atomic.Int64
	symbols       []view.Symbol
	fault         error
}

func (m *ticking) Stats() (view.Stats, error)      { return view.Stats{}, m.fault }
func (m *ticking) Symbols() ([]view.Symbol, error) { return m.symbols, nil }

func (m *ticking) Book(symbol market.Symbol, _ int) (view.Book, error) {
	m.books.Add(1)
	return view.Book{Symbol: symbol.String()}, nil
}

func (m *ticking) Trades(_ market.Symbol, since view.Cursor, _ int) (trades []view.Trade, _ view.Cursor, _ error) {
	last := m.trades.Add(1)
	for id := int(since) + 1; id <= int(last); id++ {
		trades = append(trades, view.Trade{ExecID: strconv.Itoa(id)})
	}
	return trades, view.Cursor(last), nil
}

func TestViewersShareFramesAndSeeEachTradeOnce(t *testing.T) {
	source := new(ticking)
	f, seen := framer{source: source}, map[*viewer][]string{}
	deliver := func(v *viewer, text []byte) {
		var got frame
		if data, found := strings.CutPrefix(string(text), "event: frame\ndata: "); found && json.Unmarshal([]byte(data), &got) != nil {
			t.Fatalf("got %s", text)
		}
		for _, trade := range got.Trades {
			seen[v] = append(seen[v], trade.ExecID)
		}
	}
	var viewers []*viewer
	for _, tick := range []struct {
		newcomers int
		fault     error
	}{{3, nil}, {0, nil}, {2, engine.ErrStopped}, {5, nil}, {0, nil}} {
		for range tick.newcomers {
			viewers = append(viewers, &viewer{symbol: market.MustSymbol("XYZ")})
		}
		source.fault = tick.fault
		f.frame(viewers, deliver)
	}
	for i, v := range viewers {
		if !slices.Equal(seen[v], []string{"1", "2", "3", "4"}) {
			t.Errorf("viewer %d saw %v", i, seen[v])
		}
	}
	if reads := source.books.Load(); reads != 4 {
		t.Errorf("the book was read %d times in 4 frames", reads)
	}
}

func serveStreams(t *testing.T, s *streams) *httptest.Server {
	web := httptest.NewUnstartedServer(s)
	web.Listener = smallBuffers{web.Listener.(*net.TCPListener)}
	web.Start()
	t.Cleanup(func() { web.CloseClientConnections(); web.Close(); s.close() })
	return web
}

// warnings passes on what is logged.
type warnings chan string

func (w warnings) Write(line []byte) (int, error) {
	w <- string(line)
	return len(line), nil
}

func TestAStalledViewerIsDropped(t *testing.T) {
	logged := make(warnings, 1)
	s := newStreams(&ticking{symbols: []view.Symbol{{Symbol: strings.Repeat("X", 256<<10)}}}, slog.New(slog.NewTextHandler(logged, nil)))
	s.every, s.stall = 10*time.Millisecond, 100*time.Millisecond
	stalled, err := net.Dial("tcp", serveStreams(t, s).Listener.Addr().String())
	if err != nil {
		t.Fatal(err)
	}
	defer stalled.Close() //nolint:errcheck // the server has closed it
	fmt.Fprint(stalled, "GET /?symbol=XYZ HTTP/1.1\r\nHost: localhost\r\n\r\n")
	select {
	case line := <-logged:
		if !strings.Contains(line, "dropped a viewer") {
			t.Errorf("logged %s", line)
		}
	case <-time.After(time.Minute):
		t.Fatal("the viewer is still served")
	}
	s.maker.Wait() // with no viewer left, frames are no longer made
}

func TestAViewerThatFallsBehindIsEndedAndNotSkipped(t *testing.T) {
	s := newStreams(nil, nil)
	v := &viewer{frames: make(chan []byte, 1)}
	s.viewers[v] = struct{}{}
	s.deliver(v, []byte("1"))
	s.deliver(v, []byte("2"))
	first := <-v.frames
	if _, open := <-v.frames; string(first) != "1" || open || s.audience() != nil {
		t.Errorf("got %q, and then open is %v with viewers %v", first, open, s.viewers)
	}
}

func TestViewersAreLimited(t *testing.T) {
	web := serveStreams(t, newStreams(new(ticking), slog.Default()))
	for i := range maxViewers + 1 {
		response, err := http.Get(web.URL)
		if err != nil {
			t.Fatal(err)
		}
		t.Cleanup(func() { _ = response.Body.Close() })
		first, _ := bufio.NewReader(response.Body).ReadString('\n')
		if refused := response.StatusCode == http.StatusTooManyRequests; refused != (i == maxViewers) || refused != strings.Contains(first, "64 viewers") {
			t.Fatalf("viewer %d got %s: %s", i+1, response.Status, first)
		}
	}
}
