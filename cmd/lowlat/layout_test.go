package main

import (
	"os/exec"
	"slices"
	"strings"
	"testing"
)

// mayImport gives, for each public folder, the only packages outside the standard library that it may use.
var mayImport = map[string][]string{
	"ring":        {"golang.org/x/sys"},
	"arena":       {"golang.org/x/sys"},
	"core/market": {},
	"router":      {"lowlat/core/market"},
	"core":        {"lowlat/core/market", "lowlat/arena", "lowlat/router"},
	"wire":        {"lowlat/core/market", "lowlat/ring", "lowlat/wire", "golang.org/x/sys"},
}

// partsBelow gives, for each part of the exchange under internal/, the other parts that it may import.
var partsBelow = map[string][]string{
	"host":       {},
	"exchange":   {"host"},
	"marketdata": {"host", "exchange"},
	"orderentry": {"host", "exchange"},
	"scenario":   {"host", "exchange"},
	"venues":     {"host", "exchange", "marketdata", "scenario"},
	"unit":       {"host", "exchange", "marketdata", "orderentry"},
	"storage":    {"host", "exchange", "marketdata", "orderentry", "scenario", "unit"},
	"admin":      {"host", "exchange", "orderentry", "scenario", "venues", "unit", "storage"},
	"server":     {"host", "exchange", "marketdata", "orderentry", "scenario", "venues", "unit", "storage", "admin"},
	"cli":        {"venues", "host", "admin", "server"},
}

// partOf gives the part that a package belongs to, or nothing if it is not under internal/.
func partOf(path string) string {
	rest, internal := strings.CutPrefix(strings.TrimPrefix(path, "lowlat/"), "internal/")
	if !internal {
		return ""
	}
	part, _, _ := strings.Cut(rest, "/")
	return part
}

// The core and the router are pure: no clock, lock or I/O.
var impure = []string{"os", "net", "time", "sync", "sync/atomic", "log", "log/slog", "syscall", "math/rand", "math/rand/v2"}

func TestImportRules(t *testing.T) {
	listing, err := exec.Command("go", "list", "-f", `{{.ImportPath}} {{join .Imports " "}}`, "lowlat/...").Output()
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(listing)) {
		fields := strings.Fields(line)
		from := strings.TrimPrefix(fields[0], "lowlat/")
		for _, imported := range fields[1:] {
			if !allowed(from, imported) {
				t.Errorf("%s must not import %s", from, imported)
			}
		}
	}
}

func allowed(from, imported string) bool {
	if part, other := partOf(from), partOf(imported); part != "" {
		below, known := partsBelow[part]
		return known && (other == "" || other == part || slices.Contains(below, other))
	}
	top, _, _ := strings.Cut(from, "/")
	if (top == "core" || top == "router") && slices.Contains(impure, imported) {
		return false
	}
	roots, ruled := mayImport[from]
	if !ruled {
		roots, ruled = mayImport[top]
	}
	host, _, _ := strings.Cut(imported, "/")
	standard := host != "lowlat" && !strings.Contains(host, ".")
	return !ruled || standard || slices.ContainsFunc(roots, func(root string) bool { return strings.HasPrefix(imported, root) })
}
