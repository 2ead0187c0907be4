package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"lowlat/internal/admin/ctl"
	"lowlat/internal/marketdata/subscribe"
	"lowlat/internal/server"
	"lowlat/internal/server/process"
	"lowlat/wire/pitch"
)

const unitsConfig = `
capacity = { orders = 4096, special_orders = 64, symbols = 32, sessions = 8 }
matching = { cpu = -1, idle = "park" }
ports = { cancel_on_disconnect = false }
storage = { segment_bytes = 1048576 }
units = [{ number = 1, before = %[1]q, boe = [%[2]s] }, { number = 7, from = %[1]q, boe = [%[3]s] }]
`

func writeUnits(t *testing.T, split, first, second string) string {
	path := filepath.Join(t.TempDir(), "units.toml")
	noError(t, os.WriteFile(path, fmt.Appendf(nil, unitsConfig, split, first, second), 0o600))
	return path
}

func selfAsLowlat(t *testing.T) string {
	t.Setenv(asLowlat, "1")
	self, err := os.Executable()
	noError(t, err)
	return self
}

func serveUnit(t *testing.T, self string, flags ...string) *process.Server {
	unit, err := process.StartLogging(io.Discard, append([]string{self, "serve", "--boe", "127.0.0.1:0", "--http", "127.0.0.1:0"}, flags...))
	noError(t, err)
	t.Cleanup(func() { _ = unit.Close() })
	return unit
}

type loadReport struct {
	Sent, Answered, Rejects int
	Connections             []struct{ Unit uint8 }
}

func loadUnits(t *testing.T, self string, first, second *process.Server, flags ...string) (report loadReport) {
	table := writeUnits(t, "N", fmt.Sprintf("%q", first.Addr["BOE"]), fmt.Sprintf("%q", second.Addr["BOE"]))
	out, err := exec.CommandContext(t.Context(), self, append([]string{"load", "--config", table, "--rate", "2000", "--duration", "200ms", "--timeout", "1m", "--json"}, flags...)...).Output()
	noError(t, errors.Join(err, json.Unmarshal(out, &report)))
	return report
}

func TestTwoUnitsShareTheSymbols(t *testing.T) {
	self, table := selfAsLowlat(t), writeUnits(t, "N", "", "")
	conn, err := net.ListenPacket("udp", "127.0.0.1:0")
	noError(t, err)
	t.Cleanup(func() { _ = conn.Close() })
	first := serveUnit(t, self, "--config", table, "--market", "sim")
	second := serveUnit(t, self, "--config", table, "--unit", "7", "--pitch", conn.LocalAddr().String(), "--grp", "127.0.0.1:0", "--spin", "127.0.0.1:0")
	if r := loadUnits(t, self, first, second); r.Sent == 0 || r.Answered != r.Sent || r.Rejects != 0 || len(r.Connections) != 2 || r.Connections[1].Unit != 7 {
		t.Errorf("%+v", r)
	}

	// A late reader of only unit 7 needs its spin, and a lossy one its GRP.
	split := &splitter{PacketConn: conn, losses: map[net.Addr]float64{}}
	go split.run()
	login, _ := pitch.NewCredentials("1", server.SandboxUsername, server.SandboxPassword)
	reader, err := subscribe.Open(subscribe.Config{Feed: "127.0.0.1:0", Unit: 7, GRP: second.Addr["GRP"], Spin: second.Addr["spin"], Login: login})
	noError(t, err)
	lose := func(share float64) { split.Lock(); split.losses[reader.Addr()] = share; split.Unlock() }
	var reading sync.WaitGroup
	reading.Go(func() { _ = reader.Run(t.Context(), subscribe.Handler{}) }) // agree finds a reader that has stopped
	t.Cleanup(reading.Wait)
	lose(0)
	if late := agree(t, reader); len(late.orders) == 0 {
		t.Error("the feed of unit 7 shows no order")
	}
	lose(0.3)
	loadUnits(t, self, first, second, "--symbols", "NEW,LATER")
	lose(0)
	if lossy := agree(t, reader); lossy.status.Gaps == 0 {
		t.Errorf("the reader has %+v", lossy.status)
	}

	api, err := ctl.New(ctl.Options{HTTP: first.Addr["HTTP"], Timeout: time.Minute})
	noError(t, err)
	for script, elsewhere := range map[string]bool{"halt symbol=XYZ": true, "book symbol=XYZ": true, "buy B1 100 1.00 symbol=XYZ": true, "halt symbol=IBM": false} {
		out, err := api.Do(t.Context(), http.MethodPost, "/api/commands", []byte(script))
		if strings.Contains(fmt.Sprint(string(out), err), "the symbol is on unit 7") != elsewhere {
			t.Errorf("%q gives %s, %v", script, out, err)
		}
	}
}

func TestAFolderKeepsItsUnitAndItsOpenSymbols(t *testing.T) {
	self, table, data := selfAsLowlat(t), writeUnits(t, "N", "", ""), t.TempDir()
	second := serveUnit(t, self, "--config", table, "--unit", "7", "--data", data)
	loadUnits(t, self, serveUnit(t, self, "--config", table), second, "--symbols", "PFE")
	noError(t, second.Close())
	for want, flags := range map[string][]string{
		"the data is that of unit 7, not 1":                       {"--config", table},
		"an order is open in PFE, but unit 7 now has the symbols": {"--config", writeUnits(t, "Q", "", ""), "--unit", "7"},
	} {
		var log strings.Builder
		refused, err := process.StartLogging(&log, append([]string{self, "serve", "--boe", "127.0.0.1:0", "--http=", "--data", data}, flags...))
		if err == nil {
			noError(t, refused.Close())
		}
		if !strings.Contains(log.String(), want) {
			t.Errorf("want %q in:\n%s", want, &log)
		}
	}
	serveUnit(t, self, "--config", writeUnits(t, "P", "", ""), "--unit", "7", "--data", data)
}
