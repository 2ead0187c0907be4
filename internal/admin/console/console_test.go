package console_test

import (
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"lowlat/core/market"
	"lowlat/internal/admin"
	"lowlat/internal/admin/console"
	"lowlat/internal/server"
	"lowlat/wire/boe"
	"lowlat/wire/client"
)

func TestFilesAreServedUnderThePolicy(t *testing.T) {
	for path, kind := range map[string]string{"/": "text/html", "/js/main.js": "javascript", "/vendor/uplot/uPlot.min.css": "text/css"} {
		got := httptest.NewRecorder()
		console.Handler().ServeHTTP(got, httptest.NewRequestWithContext(t.Context(), http.MethodGet, path, nil))
		if h := got.Header(); got.Code != http.StatusOK || !strings.Contains(h.Get("Content-Type"), kind) ||
			!strings.HasPrefix(h.Get("Content-Security-Policy"), "default-src 'self';") {
			t.Errorf("%s: %d %v", path, got.Code, h)
		}
	}
}

func TestInABrowser(t *testing.T) {
	if testing.Short() {
		t.Skip("drives a browser")
	}
	browser := launch(t)
	for name, test := range map[string]func(*page){
		"first trade": firstTrade, "keyboard": keyboard, "routing": routing, "controls": controls,
		"playground": playground, "markup": markup, "outage": outage,
	} {
		t.Run(name, func(t *testing.T) {
			p := open(browser, t, server.Config{})
			p.see("#welcome", "No orders in XYZ")
			test(p)
		})
	}
	t.Run("token", func(t *testing.T) { token(open(browser, t, server.Config{Access: admin.Access{Token: secret}})) })
}

// run types a script command into the controls.
func (p *page) run(command string) {
	p.Helper()
	p.click("#show-controls")
	p.enter("#command", command+kb.Enter)
	p.see("#outcome", command)
}

func firstTrade(p *page) {
	p.see("#tape", "No trades yet")
	p.click("#seed")
	p.see(`#ladder [data-key="9.98"] .buy.displayed`, "200")
	p.see(`#ladder [data-key="9.98"] .buy.hidden`, "600")
	p.see("#nbbo", "9.99 × 10.02")
	p.see("#send", "Buy 100 XYZ at 10.02")
	p.click("#send")
	p.see("#tape", "▲ 10.02 100 EDGX")
	p.see("#story", "buy 100 XYZ at 10.02", "FILLED")
	p.see("#story .rule", "11.")
	p.wait("String(document.getElementById('chart-empty').hidden)", "true")
	p.click(`#ladder [data-key="10.05"] .price`)
	p.see("#line", " 100 10.05 symbol=XYZ")
	p.focused("price")
	p.press(kb.Escape + "l" + kb.ArrowDown) // from the best bid
	p.see("#line", " 100 9.98 symbol=XYZ")
	hasEveryInstruction(p)
}

// hasEveryInstruction holds the ticket to the manual's table.
func hasEveryInstruction(p *page) {
	manual, err := os.ReadFile("../../../docs/script.md")
	p.must(err)
	_, table, _ := strings.Cut(string(manual), "| Instructions |")
	table, _, _ = strings.Cut(table, "\n\n")
	words := regexp.MustCompile("`([a-z-]+)").FindAllStringSubmatch(table, -1)
	if len(words) == 0 {
		p.Fatal("the manual has no table of instructions")
	}
	offered := strings.Fields(p.eval("[...document.querySelectorAll('#ticket :is([name], option)')].map(e => e.name ?? e.value).join(' ')"))
	for _, word := range words {
		if !slices.Contains(offered, word[1]) {
			p.Errorf("the ticket lacks %s", word[1])
		}
	}
}

func keyboard(p *page) {
	p.shortcut("/")
	p.press("abc" + kb.Enter)
	p.see("#welcome", "No orders in ABC")
	p.shortcut("s")
	p.press("300\t20.05\tS1" + kb.Enter)
	p.see("#orders", "S1 ABC sell 300 20.05")
	p.press(kb.Escape + "o" + kb.ArrowDown)
	p.shortcut("r")
	p.press("20.07" + kb.Enter)
	p.see("#orders", "sell 300 20.07")
	p.focused("orders")
	p.press("x")
	p.see("#orders", "You have no open orders")
	p.see("#story", "CANCELLED")
	p.focused("orders")
	p.press("?")
	p.see("#help", "cancel the picked order")
}

func routing(p *page) {
	p.click("#show-controls")
	p.enter(`#set-quote [name="ask"]`, "10.04"+kb.Enter)
	p.see("#away", "– × 10.04")
	p.run("buy SLID 200 10.04 book-only")
	p.see(`#ladder [data-key="10.04"] .buy.slid`, "200")
	p.click("#show-ticket")
	p.enter("#price", "10.04")
	p.do(chromedp.SendKeys(chromedp.CSS(`#ticket [name="route"]`), "ROUX"))
	p.see("#line", "10.04 route=ROUX symbol=XYZ")
	p.click("#send")
	p.see("#story table", "NYSE 100 10.04 100 filled")
	p.see("#tape", "10.04 100 NYSE")
	p.click("#show-controls")
	p.click(`#access [name="NYSE"]`)
	p.click("#show-activity")
	p.see("#venues", "NYSE exchange ○ off")
}

func controls(p *page) {
	p.run("buy B1 100 10.00")
	p.enter(`#set-bands [name="low"]`, "9.50\t10.50"+kb.Enter)
	p.see("#bands", "9.50 – 10.50")
	p.see(`#ladder [data-key="10.50"]`, "BAND")
	p.click("#ssr")
	p.see("#restricted", "SHORT SALE BREAKER")
	p.click("#halt")
	p.see("#halted", "HALTED")
	p.see("#halt", "Resume")
	p.click("#halt")
	p.see("#halt", "Halt")
	p.enter(`#set-clock [name="time"]`, "15:00"+kb.Enter)
	p.see("#identity", "clock set: 15:00:00")
	p.run("buy B2 100 10.00")
	p.see("#nbbo", "10.00")
	p.click("#reset")
	p.click("#confirm-reset")
	p.see("#welcome", "No orders in XYZ")
	p.provoked = true
	p.enter("#command", "buy B3 100 10.00 hiden"+kb.Enter)
	p.see("#outcome .error", `did you mean "hidden"`)
}

func playground(p *page) {
	p.press("3")
	p.see("#step-count", "1 of")
	p.eval("example.value = 'nds', String(example.dispatchEvent(new Event('change')))")
	p.see("#with-title", "With nds")
	p.press("dd")
	p.see("#with .differs", "B2 buys 100 from S1 at 10.03")
	p.see("#without .differs", "S1")
	p.provoked = true
	p.enter("#script", "buy B1 lots 10")
	p.click("#play-run")
	p.see("#play-error", "line 1")
}

func markup(p *page) {
	const id = "<img/src=x><b>&lt"
	conn, err := new(net.Dialer).DialContext(p.Context(), "tcp", p.exchange.BOEAddr())
	p.must(err)
	defer func() { _ = conn.Close() }()
	member, err := client.Login(p.Context(), conn, client.Config{Username: server.SandboxUsername, Password: server.SandboxPassword, SessionSubID: "1"})
	p.must(err)
	order := &boe.NewOrder{ClOrdID: boe.MakeClOrdID(id), Side: boe.Buy, OrderQty: 100}
	order.Bitfields = boe.MustSelect(boe.TypeNewOrder, boe.FieldsOf(boe.TypeNewOrder)...)
	order.Optional = boe.Optional{Symbol: market.MustSymbol("XYZ"), Price: 10 * market.Dollar, Capacity: boe.Agency}
	p.must(member.Send(order))
	p.must(member.Flush())
	p.press("a")
	p.see("#orders", id+" TEST/1")
	p.shortcut("f")
	p.press(id + kb.Enter)
	p.see("#story h3", id)
	p.see("#story .events", id)
	p.click("#show-activity")
	p.see("#members", "TEST/1", "● connected")
	if n := p.eval("String(document.querySelectorAll('main img').length)"); n != "0" {
		p.Errorf("a ClOrdID became %s images", n)
	}
}

func outage(p *page) {
	p.provoked = true
	p.run("buy B1 100 10.00")
	p.see("#nbbo", "10.00")
	p.must(p.exchange.Close())
	p.see("#banner", "Disconnected")
	p.see("#link", "Reconnecting")
	p.serve(server.Config{}, p.exchange.HTTPAddr())
	p.see("#link", "Live")
	p.see("#welcome", "No orders in XYZ")
}

const secret = "0123456789abcdef"

func token(p *page) {
	p.provoked = true
	p.enter("#token", "wrong"+kb.Enter)
	p.see("#login", "That token was refused")
	p.enter("#token", secret+kb.Enter)
	p.see("#link", "Live")
	p.do(chromedp.Reload())
	p.see("#welcome", "No orders in XYZ")
}
