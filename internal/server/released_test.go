package server

import (
	"archive/tar"
	"compress/gzip"
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"lowlat/core"
	"lowlat/internal/admin/view"
	"lowlat/internal/exchange/engine"
	"lowlat/internal/storage/audit"
	"lowlat/internal/storage/cluster"
	"lowlat/wire/boe"
	"lowlat/wire/client"
)

// unpack gives a copy of an archive of testdata.
func unpack(t *testing.T, name string) string {
	folder := t.TempDir()
	file, err := os.Open(filepath.Join("testdata", name+".tar.gz"))
	noError(t, err)
	defer file.Close() //nolint:errcheck // only read
	unzipped, err := gzip.NewReader(file)
	noError(t, err)
	archive := tar.NewReader(unzipped)
	for {
		header, err := archive.Next()
		if errors.Is(err, io.EOF) {
			return folder
		}
		noError(t, err)
		if path := filepath.Join(folder, header.Name); header.Typeflag == tar.TypeReg {
			content, err := io.ReadAll(archive)
			noError(t, errors.Join(err, os.MkdirAll(filepath.Dir(path), 0o700), os.WriteFile(path, content, 0o600)))
		}
	}
}

func noError(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func readText(t *testing.T, folder, name string) string {
	content, err := os.ReadFile(filepath.Join(folder, name))
	noError(t, err)
	return string(content)
}

func storedConfig(data string) Config {
	config := Config{BOE: "127.0.0.1:0", HTTP: "127.0.0.1:0", Data: data, Grace: time.Hour, Ports: 8, Log: slog.New(slog.DiscardHandler)}
	config.Core, config.Engine = core.Config{Orders: 4096, SpecialOrders: 256, Symbols: 32}, engine.Config{CPU: new(-1), Idle: engine.Park}
	config.Store.SegmentBytes, config.Sandbox.KeepOrdersOnDisconnect = 1<<20, true
	return config
}

func exportedTrades(t *testing.T, folder string) string {
	var trades strings.Builder
	stored, err := audit.Open(filepath.Join(folder, "data"))
	noError(t, err)
	_, err = stored.Verify()
	noError(t, errors.Join(err, stored.ExportTrades(&trades, 0)))
	return trades.String()
}

func wantOrders(t *testing.T, s *Server, folder string) {
	t.Helper()
	var got, want view.Orders
	_, answer := (&rig{T: t, Server: s}).ask("GET /api/orders", "")
	noError(t, errors.Join(json.Unmarshal([]byte(answer), &got), json.Unmarshal([]byte(readText(t, folder, "orders.json")), &want)))
	if len(want.Orders) == 0 || !slices.Equal(got.Orders, want.Orders) {
		t.Errorf("the open orders are\n%+v\nand were\n%+v", got, want)
	}
}

func wantReplay(t *testing.T, s *Server, folder string) {
	t.Helper()
	var replay []byte
	member, err := client.Dial(t.Context(), s.BOEAddr(), client.Config{
		Username: SandboxUsername, Password: SandboxPassword, SessionSubID: "0001", Replay: func(m boe.Message) { replay = m.Append(replay) },
	})
	noError(t, err)
	noError(t, member.Close())
	if want := readText(t, folder, "replay-0001.boe"); string(replay) != want {
		t.Errorf("the replay of %d bytes is not the %d that were sent", len(replay), len(want))
	}
}

func TestReleasedFoldersGiveTheSameHistory(t *testing.T) {
	for _, name := range []string{"stopped", "crashed"} {
		t.Run(name, func(t *testing.T) {
			folder := unpack(t, "fbb8f05/"+name)
			for range 2 { // as released, and then as this version leaves it
				if exportedTrades(t, folder) != readText(t, folder, "trades.csv") {
					t.Error("the trades differ")
				}
				s, err := Start(storedConfig(filepath.Join(folder, "data")))
				noError(t, err)
				wantOrders(t, s, folder)
				wantReplay(t, s, folder)
				noError(t, s.Close())
			}
			config := storedConfig(filepath.Join(folder, "data"))
			startSteered(t, config).expect("cancel A", "cancelled") // a script's order of that release
		})
	}
}

// That release took a drop copy's executions for the orders' own, and so exported wrong ClOrdIDs and ExecIDs.
func TestTradesBesideADropCopyAreExportedRight(t *testing.T) {
	folder := unpack(t, "fbb8f05/crashed-fix")
	got, err := csv.NewReader(strings.NewReader(exportedTrades(t, folder))).ReadAll()
	noError(t, err)
	released, err := csv.NewReader(strings.NewReader(readText(t, folder, "trades.csv"))).ReadAll()
	if noError(t, err); len(got) != len(released) {
		t.Fatalf("%d rows, and there were %d", len(got), len(released))
	}
	sent := readText(t, folder, "sent-to-FX.txt")
	for i, row := range got[1:] {
		was := released[i+1]
		execID, _ := strconv.ParseUint(row[2], 10, 64)
		for _, at := range []int{6, 10} {
			fill := regexp.MustCompile(`\|11=` + row[at+1] + `\|14=\d+\|17=0+` + view.OrderID(execID) + `\|`)
			if row[at] == "'#FIX/FX" && !fill.MatchString(sent) {
				t.Errorf("the member was sent no fill such as %q", row)
			}
		}
		was[2], was[7], was[11] = row[2], row[7], row[11]
		if !slices.Equal(row, was) {
			t.Errorf("%q was %q", row, was)
		}
	}
}

func TestStoredClustersOpenUnderTheirOwnRules(t *testing.T) {
	for _, name := range []string{"fbb8f05/cluster", "v2/cluster"} {
		t.Run(name, func(t *testing.T) {
			folder, peers := unpack(t, name), []string{"127.0.0.1:29501", "127.0.0.1:29502", "127.0.0.1:29503"}
			var nodes testNodes
			for i, peer := range peers {
				node := &testNode{T: t, config: storedConfig(filepath.Join(folder, fmt.Sprint("node", i)))}
				node.config.BOE, node.config.Cluster = fixedAddress(t), cluster.Config{Bind: peer, Peers: peers}
				nodes = append(nodes, node)
			}
			nodes.start()
			_, leader := nodes.leader()
			wantOrders(t, leader, folder)
			wantReplay(t, leader, folder)
			if before, after := nodes.replayAt(nil), nodes.trade(3); len(after) <= len(before) {
				t.Error("the cluster does not trade on")
			}
		})
	}
}
