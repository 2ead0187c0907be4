package fixtest

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"lowlat/core"
	"lowlat/internal/server"
)

// released gives a copy of a stored folder. In those of fbb8f05, FIX had ledgers.
func released(t *testing.T, name string) (folder string, config server.Config) {
	folder = t.TempDir()
	out, err := exec.Command("tar", "-xzf", "../testdata/"+name+".tar.gz", "-C", folder).CombinedOutput()
	if err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	config = small(server.Config{Data: filepath.Join(folder, "data"), Grace: time.Hour, Sandbox: keepOrders})
	config.Core = core.Config{Orders: 4096, Symbols: 32}
	return folder, config
}

// listed reads messages that are one a line, with | for SOH.
func listed(t *testing.T, folder, name string) (messages []message) {
	text, err := os.ReadFile(filepath.Join(folder, name))
	must(t, err)
	for line := range strings.Lines(string(text)) {
		m := message{}
		for field := range strings.SplitSeq(strings.TrimSpace(line), "|") {
			tag, value, _ := strings.Cut(field, "=")
			m[tag] = value
		}
		messages = append(messages, m)
	}
	return messages
}

// wantResent compares every field of the application messages.
func (p *peer) wantResent(sent []message, ignored ...string) {
	p.Helper()
	p.send("2", fmt.Sprintf("7=1|16=%s", sent[len(sent)-1]["34"]))
	for _, was := range sent {
		if !slices.Contains([]string{"8", "9", "j", "3"}, was["35"]) {
			continue
		}
		got := p.want("43=Y")
		for got["35"] == "4" {
			got = p.want("43=Y")
		}
		want := maps.Clone(was)
		for _, tag := range append(ignored, "9", "10", "43", "52", "122") {
			delete(got, tag)
			delete(want, tag)
		}
		if !maps.Equal(got, want) {
			p.Fatalf("got %v, and it was %v", got, want)
		}
	}
}

func TestReleasedLedgersAreTakenOver(t *testing.T) {
	t.Parallel()
	folder, config := released(t, "fbb8f05/crashed-fix")
	member, drop := newPeer(t, "FX"), newPeer(t, "DROP1")
	member.next, drop.next = releasedNextIn(t, folder, "FX"), releasedNextIn(t, folder, "DROP")
	for range 2 { // as released, and then as this version leaves it
		exchange, err := server.Start(config)
		must(t, err)
		for p, name := range map[*peer]string{member: "sent-to-FX.txt", drop: "sent-to-DROP1.txt"} {
			sent := listed(t, folder, name)
			if logon := p.logOn(exchange.Addr("FIX")); logon.number("34") <= len(sent) {
				t.Fatalf("the Logon is %v, after %d messages", logon, len(sent))
			}
			p.wantResent(sent) // and no Resend Request
			must(t, p.conn.Close())
		}
		must(t, exchange.Close())
	}
}

// releasedNextIn reads the member's next number from the last record of its ledger.
func releasedNextIn(t *testing.T, folder, id string) (next int) {
	records, err := os.ReadFile(filepath.Join(folder, "data/fix/day-000001-"+id+".fix"))
	must(t, err)
	for ; len(records) != 0; records = records[21+binary.LittleEndian.Uint32(records[4:]):] {
		next = int(binary.LittleEndian.Uint32(records[13:]))
	}
	return next
}

// With no ledger, every report is made from the BOE stream.
func TestReportsThatALedgerLacksAreMadeAsTheyWere(t *testing.T) {
	t.Parallel()
	for compID, id := range map[string]string{"FX": "FX", "DROP1": "DROP"} {
		folder, config := released(t, "fbb8f05/crashed-fix")
		must(t, os.Remove(filepath.Join(folder, "data/fix/day-000001-"+id+".fix")))
		exchange, err := server.Start(config)
		must(t, err)
		p := newPeer(t, compID)
		p.logOn(exchange.Addr("FIX"))
		var reports []message
		for _, m := range listed(t, folder, "sent-to-"+compID+".txt") {
			if m["35"] == "8" && m["150"] != "8" {
				if m["150"] == "4" && m["41"] != "" { // only the ledger had the cancel's own ClOrdID
					m["11"] = m["41"]
					delete(m, "41")
				}
				m["34"], reports = fmt.Sprint(len(reports)+1), append(reports, m)
			}
		}
		p.wantResent(reports)
		must(t, p.conn.Close())
		must(t, exchange.Close())
	}
}

// The release stopped with a snapshot, which has no sum of an order's fills. A fill and a cancel on disconnect came while the members were away.
func TestReleasedSessionsThatWereAway(t *testing.T) {
	t.Parallel()
	_, config := released(t, "fbb8f05/stopped-fix")
	exchange, err := server.Start(config)
	must(t, err)
	defer func() { must(t, exchange.Close()) }()
	p := newPeer(t, "AWAY")
	p.ids, p.next = p.ids+"|50=DESK", 5
	p.logOn(exchange.Addr("FIX"))
	p.resent(1, "150=0|11=a", "150=1|14=100|6=10.00", "150=5|11=b|44=10.03", "150=1|11=b|14=200|6=10.015|37=018CE53UN18H")
	sell(t, exchange.BOEAddr(), "TEST", 100)
	p.want("150=1|14=300|6=10.02")
	p.send("F", "11=x|37=018CE53UN18H")
	p.want("150=4|11=x|41=b|14=300")
	must(t, p.conn.Close())

	drop := newPeer(t, "DROP")
	drop.logOn(exchange.Addr("FIX"), "141=Y")
	drop.want("43=|11=b|14=200|6=10.015")
	must(t, drop.conn.Close())
}

func TestARequestWhoseAnswerWasNotStoredCounts(t *testing.T) {
	t.Parallel()
	folder, config := released(t, "fbb8f05/crashed-fix")
	file := filepath.Join(folder, "data/fix/day-000001-FX.fix")
	stored, err := os.ReadFile(file)
	must(t, err)
	must(t, os.Truncate(file, int64(bytes.Index(stored, []byte("\x01150=0")))))
	exchange, err := server.Start(config)
	must(t, err)
	defer func() { must(t, exchange.Close()) }()
	p := newPeer(t, "FX")
	p.next = 3
	p.logOn(exchange.Addr("FIX"))
	p.send("2", "7=2|16=2")
	p.want("34=2|150=0|11=f0") // and no Resend Request
	must(t, p.conn.Close())
}

func TestADamagedLedgerIsNamed(t *testing.T) {
	t.Parallel()
	folder, config := released(t, "fbb8f05/crashed-fix")
	file := filepath.Join(folder, "data/fix/day-000001-FX.fix")
	stored, err := os.ReadFile(file)
	must(t, err)
	must(t, os.WriteFile(file, bytes.Replace(stored, []byte("11=f1"), []byte("11=g1"), 1), 0o600))
	if _, err := server.Start(config); err == nil || !strings.Contains(err.Error(), "day-000001-FX.fix: damaged at offset") {
		t.Fatalf("got %v", err)
	}
	must(t, os.WriteFile(file, stored, 0o600))
	exchange, err := server.Start(config)
	must(t, err)
	must(t, exchange.Close())
}

func TestAJournalOfVersion2GivesTheSameMessages(t *testing.T) {
	t.Parallel()
	folder, config := released(t, "v2/crashed-fix")
	exchange, err := server.Start(config)
	must(t, err)
	defer func() { must(t, exchange.Close()) }()
	p := newPeer(t, "FX")
	p.next = 12
	p.logOn(exchange.Addr("FIX"))
	p.wantResent(listed(t, folder, "sent-to-FX.txt"))
	must(t, p.conn.Close())
}
