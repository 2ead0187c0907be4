package main

import (
	"encoding/json"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"lowlat/internal/cli"
	"lowlat/internal/server/process"
)

type wireLatency struct {
	P50 int `json:"p50_ns"`
	P99 int `json:"p99_ns"`
}

type wireRun struct {
	wireLatency
	Feed        string
	Floor       int         `json:"floor_p50_ns"`
	CPU         float64     `json:"cpu_ns_per_message"`
	OrderToFeed wireLatency `json:"order_to_feed"`
	TickToTrade wireLatency `json:"tick_to_trade"`
	WithFeed    *wireRun    `json:"with_feed"`
	Beside      *wireRun
	cli.Origin
}

// briefWire runs bench wire for moments, on small exchanges.
func briefWire(t *testing.T, folder string, flags ...string) string {
	if runtime.GOOS != "linux" {
		t.Skip("shared memory and another process's CPU time are Linux's")
	}
	flags = append([]string{"bench", "wire", "--rounds=2", "--round=2ms", "--pipelined=5001", "--no-production"}, flags...)
	stdout, _ := succeed(t, lowlatIn(t, folder, append(flags, "--orders=16384", "--special-orders=64", "--symbols", "16", "--sessions=16")...))
	return stdout
}

func TestBenchWireMeasuresEachTransportWithoutAndWithTheFeed(t *testing.T) {
	folder := t.TempDir()
	var result map[string]wireRun
	noError(t, json.Unmarshal([]byte(briefWire(t, folder, "--json", "--plot=wire.svg", "--")), &result))
	svg, err := os.ReadFile(filepath.Join(folder, "wire.svg"))
	noError(t, err)
	if len(result) != 3 || !strings.Contains(string(svg), runtime.Version()) || strings.Contains(string(svg), "no samples") {
		t.Errorf("%d keys, and the plot:\n%s", len(result), svg)
	}
	for transport, feed := range map[string]string{"gnet": "UDP", "poll": "UDP", "shm": "shm"} {
		plain := result[transport]
		fed := plain.WithFeed
		if plain.Feed != "none" || plain.Beside != nil || plain.Machine.CPUs == 0 || plain.Settings["rounds"] != "2" || fed.Feed != feed ||
			min(plain.P50, plain.Floor, fed.P50, fed.Floor, fed.OrderToFeed.P50, fed.TickToTrade.P99) <= 0 || min(plain.CPU, fed.CPU) <= 0 {
			t.Errorf("%s: %+v, with the feed %+v", transport, plain, fed)
		}
		if curve := transport + ", " + feed + " feed: tick to trade"; !strings.Contains(string(svg), curve) {
			t.Errorf("the plot lacks %q", curve)
		}
	}
}

func TestBenchWireBesideABinaryWithoutTheSharedFeed(t *testing.T) {
	folder := t.TempDir()
	self, err := os.Executable()
	noError(t, err)
	older := "#!/bin/sh\ncase \"$*\" in\n--version) echo lowlat older;;\n*--help) ;;\n*--pitch-shm*) exit 1;;\n*) exec '" + self + "' \"$@\";;\nesac\n"
	noError(t, os.WriteFile(filepath.Join(folder, "older"), []byte(older), 0o700))
	text := briefWire(t, folder, "--transports=shm", "--beside=older", "--")
	for want, times := range map[string]int{"shm, shm feed": 2, "beside, UDP feed": 2, "this over beside": 3, "Beside is lowlat older.": 1, "no --pitch-shm": 1} {
		if strings.Count(text, want) != times {
			t.Errorf("want %q %d times in\n%s", want, times, text)
		}
	}
}

func TestBenchWireKeepsAFeedGivenAfterTheDashes(t *testing.T) {
	var result map[string]wireRun
	flags := []string{"--json", "--transports=gnet", "--", "--layout", "inline", "--pitch-shm", process.Folder + "/given.sock"}
	noError(t, json.Unmarshal([]byte(briefWire(t, t.TempDir(), flags...)), &result))
	if got := result["gnet"]; got.Feed != "shm" || got.WithFeed.Feed != "UDP+shm" || !strings.HasPrefix(got.Settings["serve"], "--layout inline") {
		t.Errorf("%+v, with the feed %+v", got, got.WithFeed)
	}
}

func TestLoadRecordsItsOriginButNoPassword(t *testing.T) {
	folder := t.TempDir()
	t.Setenv(asLowlat, "1")
	self, err := os.Executable()
	noError(t, err)
	exchange, err := process.Serve(self, "--orders=16384", "--special-orders=64", "--symbols=16", "--sessions=8")
	noError(t, err)
	defer func() { noError(t, exchange.Close()) }()
	log := "a\n<script>#[BaseTime: 1"
	report, _ := succeed(t, lowlatIn(t, folder, "load", "--boe", exchange.Addr["BOE"], "--password=test", "--warmup=10ms", "--duration=20ms",
		"--sweep", "--sweep-max=10000", "--json", "--hdr-log", log, "--plot=a.html"))
	var got struct {
		cli.Origin
		Sent, Measured int
	}
	noError(t, json.Unmarshal([]byte(report), &got))
	if got.Measured == 0 || got.Measured >= got.Sent || got.Settings["rate"] != "10000" || got.Settings["duration"] != "20ms" ||
		got.Build.Go != runtime.Version() || got.Machine.Kernel == "" || strings.Contains(report, "password") {
		t.Error(report)
	}
	for name, markup := range map[string]string{log: "\n<script>", "a.html": "<script>"} {
		saved, err := os.ReadFile(filepath.Join(folder, name))
		noError(t, err)
		text := string(saved)
		if !strings.Contains(text, "Machine: ") || !strings.Contains(text, "warmup=") || strings.Contains(text, "password") || strings.Contains(text, markup) {
			t.Errorf("%q:\n%s", name, text)
		}
	}
}

type wireProtocol struct {
	wireLatency
	Sustained float64 `json:"sustained_per_second"`
	CPU       float64 `json:"cpu_ns_per_message"`
	Logon     int     `json:"logon_ns"`
	Pipelined int
	OverBOE   struct{ P50, Sustained float64 } `json:"over_boe"`
}

// The outside acceptor is another exchange.
func TestBenchWireComparesTheProtocolsAndAnOutsideAcceptor(t *testing.T) {
	t.Setenv(asLowlat, "1")
	self, err := os.Executable()
	noError(t, err)
	peer, err := process.Serve(self, "--fix=127.0.0.1:0", "--orders=16384", "--special-orders=64", "--symbols=16", "--sessions=8")
	noError(t, err)
	defer func() { noError(t, peer.Close()) }()
	var result map[string]struct {
		wireLatency
		Protocols map[string]wireProtocol
	}
	report := briefWire(t, t.TempDir(), "--json", "--only-protocols", "--transports=poll,shm", "--fix-peer", peer.Addr["FIX"], "--")
	noError(t, json.Unmarshal([]byte(report), &result))
	protocols := result["poll"].Protocols
	if len(result) != 1 || result["poll"].P50 != 0 || len(protocols) != 4 {
		t.Fatal(report)
	}
	base := protocols["boe"]
	for name, p := range protocols {
		if p.Pipelined != 5001 || p.P50 <= 0 || (p.CPU > 0) == (name == "fix_peer") || (p.Logon > 0) != strings.HasPrefix(name, "fix") ||
			p.OverBOE.P50 != float64(p.P50)/float64(base.P50) || p.OverBOE.Sustained != p.Sustained/base.Sustained {
			t.Errorf("%s: %+v", name, p)
		}
	}
}
