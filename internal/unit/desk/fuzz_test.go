package desk

import (
	"encoding/binary"
	"math/rand/v2"
	"testing"

	"lowlat/wire/boe"
)

// FuzzInputs reads its bytes as Inputs: each is a kind, a port, a length of 16 bits, and the Data.
func FuzzInputs(f *testing.F) {
	for seed := range uint64(16) {
		r, random := newFlowRig(f), rand.New(rand.NewPCG(seed, 5))
		var script []byte
		for range 5 * (seed + 1) {
			in := randomInput(random, r.desk)
			r.apply(in.Kind, in.Port, in.Data[:in.Len])
			script = append(binary.LittleEndian.AppendUint16(append(script, byte(in.Kind), byte(in.Port)), in.Len), in.Data[:in.Len]...)
		}
		f.Add(script)
	}
	f.Fuzz(func(t *testing.T, script []byte) {
		r := newFlowRig(t)
		for len(script) >= 4 {
			kind, port := InputKind(script[0])%(Kill+1), Port(int(script[1])%len(flowProfiles))
			size := min(int(binary.LittleEndian.Uint16(script[2:]))%(MaxInputBytes+1), len(script)-4)
			data := script[4:][:size]
			if script = script[4+size:]; kind == Login || r.desk.ports[port].barred {
				r.loginAs(port, flowProfiles[port]) // the gateway makes a Login, not the client
			}
			if kind != Login {
				r.apply(kind, port, data).checkOutputs()
			}
		}
		r.reopen(holding(16).Config)
	})
}

// checkOutputs wants every frame to decode, and a record for every open order.
func (r *rig) checkOutputs() {
	for _, out := range r.outputs {
		if out.Kind != Sequenced && out.Kind != Unsequenced {
			continue
		}
		if _, err := boe.Decode(out.Data[:out.Len]); err != nil {
			r.Fatalf("%v: %x", err, out.Data[:out.Len])
		}
	}
	var counted int
	for i := range r.desk.ports {
		counted += int(r.desk.ports[i].open)
	}
	if records, open := r.desk.orders.records.Len()-r.desk.orders.standIns, r.desk.engine.Len(); records != open || counted != open {
		r.Fatalf("%d records and a count of %d for %d open orders", records, counted, open)
	}
}
