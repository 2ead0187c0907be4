package server

import (
	"crypto/tls"
	"testing"

	"lowlat/internal/storage/cluster"
)

func TestGoroutinesOnAnOrdersWayAreLeftRoomToRun(t *testing.T) {
	for name, config := range map[string]Config{
		"BOE alone": {}, "FIX": {FIX: FIXConfig{Addr: anyPort}}, "TLS": {FIX: FIXConfig{Addr: anyPort, Certificate: new(tls.Certificate)}},
		"a link": {Venues: make([]VenueConfig, 1)}, "Raft": {Cluster: cluster.Config{Bind: anyPort}},
	} {
		config.BOE, config.Engine.Dedicated = anyPort, true
		if err := config.complete(); err != nil || config.Engine.Dedicated != (name == "BOE alone" || name == "FIX") {
			t.Errorf("%s: dedicated is %t, with %v", name, config.Engine.Dedicated, err)
		}
	}
}
