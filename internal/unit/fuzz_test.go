package unit

import (
	"encoding/binary"
	"math/rand/v2"
	"slices"
	"testing"

	"lowlat/internal/exchange"
	"lowlat/internal/exchange/engine"
	"lowlat/wire/boe"
)

// FuzzInputs reads its bytes as Inputs: each is a kind, a port, a length of 16 bits, and the Data.
func FuzzInputs(f *testing.F) {
	for seed := range uint64(16) {
		r, random := newFlowRig(f), rand.New(rand.NewPCG(seed, 5))
		var script []byte
		for range 5 * (seed + 1) {
			in := randomInput(random, r.unit)
			r.apply(in.Kind, in.Port, in.Data[:in.Len])
			script = append(binary.LittleEndian.AppendUint16(append(script, byte(in.Kind), byte(in.Port)), in.Len), in.Data[:in.Len]...)
		}
		f.Add(script)
	}
	f.Fuzz(func(t *testing.T, script []byte) {
		r := newFlowRig(t)
		barred := map[exchange.Port]bool{}
		for len(script) >= 4 {
			kind, port := engine.InputKind(script[0])%(engine.Scripted+1), exchange.Port(int(script[1])%len(flowProfiles))
			size := min(int(binary.LittleEndian.Uint16(script[2:]))%(engine.MaxInputBytes+1), len(script)-4)
			data := script[4:][:size]
			if script = script[4+size:]; kind == engine.Login || barred[port] {
				r.loginAs(port, flowProfiles[port]) // the gateway makes a engine.Login, not the client
			}
			if kind == engine.Scripted {
				port = exchange.OperatorPort
			}
			if kind != engine.Login {
				r.apply(kind, port, data).checkOutputs()
			}
			barred[port] = slices.ContainsFunc(r.outputs, func(out engine.Output) bool { return out.Kind == engine.Violation })
		}
		r.reopen(holding(16).Config)
	})
}

// checkOutputs wants every frame to decode, and a record for every open order.
func (r *rig) checkOutputs() {
	for _, out := range r.outputs {
		if out.Kind != engine.Sequenced && out.Kind != engine.Unsequenced {
			continue
		}
		if _, err := boe.Decode(out.Data[:out.Len]); err != nil {
			r.Fatalf("%v: %x", err, out.Data[:out.Len])
		}
	}
	r.checkRecords()
}
