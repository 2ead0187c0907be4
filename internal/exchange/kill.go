package exchange

import (
	"bytes"
	"slices"
)

var firmKilled = invalid("the operator has turned on the firm's kill switch")

// Killed lists, in order, the firms whose kill switch is on.
func (x *Exchange) Killed() []Firm { return slices.Clone(x.killed) }

func (x *Exchange) findKilled(firm Firm) (at int, on bool) {
	return slices.BinarySearchFunc(x.killed, firm, func(a, b Firm) int { return bytes.Compare(a[:], b[:]) })
}

// kill must not fail, so it allocates if the operator names more firms than there are ports.
func (x *Exchange) kill(firm Firm, on bool) {
	switch at, was := x.findKilled(firm); {
	case on && !was:
		x.killed = slices.Insert(x.killed, at, firm)
	case was && !on:
		x.killed = slices.Delete(x.killed, at, at+1)
	}
	for i := range x.ports {
		if p := &x.ports[i]; p.Known && p.Firm == firm {
			p.Killed = on
			if on {
				x.revokeAll(p)
			}
		}
	}
}
