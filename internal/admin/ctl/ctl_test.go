package ctl

import (
	"bytes"
	"encoding/json"
	"encoding/pem"
	"fmt"
	"log/slog"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"unicode"

	"lowlat/core"
	"lowlat/internal/admin"
	"lowlat/internal/admin/view"
	"lowlat/internal/exchange/engine"
	"lowlat/internal/server"
)

func serve(t *testing.T, access admin.Access) *server.Server {
	t.Setenv(admin.TokenVariable, "")
	exchange, err := server.Start(server.Config{
		BOE: "127.0.0.1:0", HTTP: "127.0.0.1:0", Access: access, Core: core.Config{Orders: 64, Symbols: 4},
		Engine: engine.Config{CPU: new(-1)}, Log: slog.New(slog.DiscardHandler),
	})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = exchange.Close() })
	return exchange
}

func TestEachCommandShowsTheExchange(t *testing.T) {
	client, err := New(Options{HTTP: serve(t, admin.Access{}).HTTPAddr()})
	if err != nil {
		t.Fatal(err)
	}
	var out bytes.Buffer
	s, ctx := &Session{Client: client, Out: &out}, t.Context()
	expect := func(err error, want string) {
		t.Helper()
		if got := strings.Join(strings.Fields(fmt.Sprint(out.String(), " ends with ", err)), " "); !strings.Contains(got, want) {
			t.Errorf("got %s, want %q", got, want)
		}
		out.Reset()
	}
	expect(s.Run(ctx, []byte("quote NYSE ask=10.05x100\nbuy B1 300 10.00 floor=100\nsell S1 50 10.00\nhalt")), "4 halt done ends with <nil>")
	expect(s.Run(ctx, []byte("time 15:00\ncancel NONE")), "ends with 1 of 2 commands refused, first on line 2: no open order")
	expect(s.Run(ctx, []byte("bye")), `ends with script: line 1: command "bye"`)
	expect(s.Status(ctx), "clock set to 15:00:00 open orders 1 of 64")
	expect(s.Symbols(ctx), "10.00 50 halted")
	expect(s.Run(ctx, []byte("resume")), "ends with <nil>")
	expect(s.Book(ctx, "xyz", Query{}), "bid 10.00 100 150 0 1")
	expect(s.Book(ctx, "XYZ", Query{Depth: new(0)}), `ends with depth "0"`)
	expect(s.Orders(ctx, Query{Symbol: "XYZ"}), "B1 #API/MAIN XYZ buy 300 250")
	expect(s.Order(ctx, "S1", ""), "The order is filled.")
	expect(s.Order(ctx, "S1", "TEST/1"), "TEST/1 has no open or recent order S1")
	expect(s.Trades(ctx, Query{}), "XYZ 50 10.00 sell here")
	expect(s.Members(ctx), "#API/MAIN API yes 1")
	expect(s.Away(ctx), "general NYSE")
	expect(s.Kill(ctx, "ACME", true), "Switched off: ACME")
	expect(s.Kill(ctx, "ACME", false), "Switched off: no firm")
	expect(s.Reset(ctx), "is reset. ends with <nil>")
	s.JSON = true
	expect(s.Orders(ctx, Query{}), `{"orders":[],"truncated":false} ends with <nil>`)
}

func save(t *testing.T, content []byte) string {
	path := filepath.Join(t.TempDir(), "file")
	if err := os.WriteFile(path, content, 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestTokenAndTLS(t *testing.T) {
	donor := httptest.NewTLSServer(nil) // of a certificate for loopback
	donor.Close()
	const secret = "0123456789abcdef"
	exchange := serve(t, admin.Access{Token: secret, Certificate: &donor.TLS.Certificates[0]})
	addr, token := exchange.HTTPAddr(), save(t, []byte(secret+"\n"))
	ca := save(t, pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: donor.Certificate().Raw}))
	try := func(options Options, want string) {
		client, err := New(options)
		if err == nil {
			err = (&Session{Client: client, Out: new(bytes.Buffer)}).Status(t.Context())
		}
		if !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%+v: got %v, want %q", options, err, want)
		}
	}
	try(Options{HTTP: addr, CA: ca, TokenFile: token}, "<nil>")
	try(Options{HTTP: "https://" + addr + "/", CA: ca}, "needs its token")
	try(Options{HTTP: addr, CA: ca, TokenFile: save(t, []byte(secret+"x"))}, "the token is wrong")
	try(Options{HTTP: "https://" + addr}, "--ca")
	try(Options{HTTP: addr, CA: token}, "no PEM certificate")
	try(Options{HTTP: "http://" + addr, CA: ca}, "--ca is for https")
	try(Options{HTTP: "ftp://" + addr}, "neither a host:port")
	if err := exchange.Close(); err != nil {
		t.Fatal(err)
	}
	try(Options{HTTP: addr}, "nothing listens at "+addr)
}

func TestMembersTextCannotDriveATerminal(t *testing.T) {
	const text = "a\x1b[2J\t\r\n\u009b\x7f\u202eb"
	story := view.Story{Order: view.Order{ClOrdID: text, Member: text, Terms: text}, Steps: []view.Step{{Text: text}}, Note: text}
	raw, err := json.Marshal(story)
	var plain, coded page
	plain.story(story)
	coded.json(raw)
	if all := plain.String() + coded.String(); strings.ContainsFunc(all, func(r rune) bool { return r != '\n' && !unicode.IsPrint(r) }) || strings.Count(all, "\n") != 7 {
		t.Errorf("got %q", all)
	}
	var back view.Story
	if err != nil || json.Unmarshal([]byte(coded.String()), &back) != nil || back.Note != text {
		t.Errorf("the JSON reads back as %q, %v", back.Note, err)
	}
}
