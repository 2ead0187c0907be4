package store

import (
	"strings"
	"testing"

	"lowlat/internal/exchange"
	"lowlat/internal/exchange/engine"
	"lowlat/internal/host/disk"
	"lowlat/internal/orderentry/boe3codec"
	"lowlat/wire/boe3"
)

func TestAFullDiskRefusesARiskReset(t *testing.T) {
	folder := disk.NewMemory()
	r := newRig(t, folder)
	var login engine.Input
	boe3codec.Login(&login, 1, exchange.Name{Username: [4]byte{'B', 'O', 'E', '3'}}, new(exchange.Profile))
	r.apply(login)
	folder.SetLimit(1)
	r.store.Maintain()
	var refusal string
	r.store.Overhear(exchange.ListenerFunc(func(e *exchange.Event) {
		if e.Kind == exchange.RiskReset && e.Code != 0 {
			refusal = string(e.Text)
		}
	}))
	r.apply(orderInput(1, &boe3.ResetRisk{RiskReset: [8]byte{'F'}}))
	if !strings.Contains(refusal, "its disk is full") {
		t.Errorf("the reset got %q", refusal)
	}
}
