package console_test

import (
	"context"
	"fmt"
	"log/slog"
	"os"
	"os/exec"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"

	"lowlat/core"
	"lowlat/internal/server"
)

const patience = time.Minute

// launch starts a browser for the rest of a test.
func launch(t *testing.T) context.Context {
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(findBrowser(t)), chromedp.StartTimeout(patience),
		chromedp.DisableGPU, chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true))
	if os.Geteuid() == 0 {
		options = append(options, chromedp.NoSandbox)
	}
	allocator, free := chromedp.NewExecAllocator(context.Background(), options...)
	t.Cleanup(free)
	browser, quit := chromedp.NewContext(allocator)
	t.Cleanup(quit)
	if err := chromedp.Do(browser); err != nil {
		t.Fatalf("start the browser: %v", err)
	}
	return browser
}

func findBrowser(t *testing.T) string {
	for _, name := range []string{"chromium", "chromium-browser", "google-chrome", "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome"} {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	const missing = "the console's tests need Chromium or Chrome on PATH; .ci/web installs it"
	if os.Getenv("CI") == "true" {
		t.Fatal(missing)
	}
	t.Skip(missing)
	return ""
}

// A page is the console in a tab, with a sandbox of its own.
type page struct {
	*testing.T
	tab      context.Context
	exchange *server.Server

	// provoked says that the test makes requests fail, which the browser logs as errors.
	provoked bool
}

func open(browser context.Context, t *testing.T, config server.Config) *page {
	p := &page{T: t}
	p.serve(config, "127.0.0.1:0")
	tab, closeTab := chromedp.NewContext(browser)
	p.tab = tab
	p.do(chromedp.EmulateViewport(1440, 900))
	var logged []chromedp.ConsoleMessage
	var listener sync.WaitGroup
	messages := chromedp.Console(tab)
	listener.Go(func() {
		for message, err := range messages {
			if err != nil {
				return
			}
			logged = append(logged, message)
		}
	})
	t.Cleanup(func() {
		closeTab()
		listener.Wait()
		p.checkLog(logged)
	})
	p.do(chromedp.Navigate("http://" + p.exchange.HTTPAddr()))
	return p
}

func (p *page) checkLog(logged []chromedp.ConsoleMessage) {
	for _, message := range logged {
		expected := p.provoked && message.Source == "network"
		if !expected && (message.Type == chromedp.ConsoleError || message.IsException()) {
			p.Errorf("the browser logged %v (%s)", message, message.URL)
		}
	}
}

func (p *page) serve(config server.Config, address string) {
	config.BOE, config.HTTP, config.Core, config.Engine.CPU = "127.0.0.1:0", address, core.Config{Orders: 512, Symbols: 8}, new(-1)
	config.Log = slog.New(slog.DiscardHandler)
	exchange, err := server.Start(config)
	p.must(err)
	p.exchange = exchange
	p.Cleanup(func() { p.must(exchange.Close()) })
}

func (p *page) must(err error) {
	if p.Helper(); err != nil {
		p.Fatal(err)
	}
}

func (p *page) do(actions ...chromedp.Action[chromedp.Void]) {
	p.Helper()
	p.must(chromedp.Do(p.tab, actions...))
}

func (p *page) click(selector string) {
	p.Helper()
	p.wait(fmt.Sprintf("String(document.querySelector(%q)?.checkVisibility())", selector), "true")
	p.do(chromedp.Click(chromedp.CSS(selector)))
}

func (p *page) press(keys string) {
	p.Helper()
	p.do(chromedp.KeyEvent(keys))
}

// shortcut presses a key as a keyboard does: chromedp would type its character even after the page has taken it.
func (p *page) shortcut(key string) {
	p.Helper()
	for _, kind := range []input.DispatchKeyEventType{"keyDown", "keyUp"} {
		_, err := chromedp.Call(p.tab, input.DispatchKeyEvent, input.DispatchKeyEventParams{Type: kind, Key: key, Text: key})
		p.must(err)
	}
}

// enter types over what a field holds.
func (p *page) enter(selector, keys string) {
	p.Helper()
	p.click(selector)
	p.eval("String(document.activeElement.select())")
	p.press(keys)
}

func (p *page) eval(expression string) string {
	p.Helper()
	text, err := chromedp.Run(p.tab, chromedp.Evaluate[string](expression))
	p.must(err)
	return text
}

// wait returns once an expression's text contains what is wanted, however that is spaced.
func (p *page) wait(expression, want string) {
	p.Helper()
	for deadline := time.Now().Add(patience); ; time.Sleep(25 * time.Millisecond) {
		got := strings.Join(strings.Fields(p.eval(expression)), " ")
		if strings.Contains(got, want) {
			return
		}
		if time.Now().After(deadline) {
			p.Fatalf("%s\n got %q\nwant %q\nlast outcome: %s", expression, got, want, p.eval("outcome.innerText"))
		}
	}
}

// see waits for each text to be on show in what a selector finds.
func (p *page) see(selector string, texts ...string) {
	p.Helper()
	visible := fmt.Sprintf("[...document.querySelectorAll(%q)].filter(e => e.checkVisibility()).map(e => e.innerText).join(' ')", selector)
	for _, text := range texts {
		p.wait(visible, text)
	}
}

func (p *page) focused(id string) {
	p.Helper()
	p.wait("`#${document.activeElement.id}.`", "#"+id+".")
}
