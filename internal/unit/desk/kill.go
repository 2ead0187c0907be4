package desk

import (
	"bytes"
	"slices"
)

var firmKilled = invalid("the operator has turned on the firm's kill switch")

// Killed lists, in order, the firms whose kill switch is on.
func (d *Desk) Killed() [][4]byte { return slices.Clone(d.killed) }

func (d *Desk) findKilled(firm [4]byte) (at int, on bool) {
	return slices.BinarySearchFunc(d.killed, firm, func(a, b [4]byte) int { return bytes.Compare(a[:], b[:]) })
}

// kill must not fail, so it allocates if the operator names more firms than there are ports.
func (d *Desk) kill(in *Input) {
	firm, on := [4]byte(in.Data[:]), in.Data[4] != 0
	switch at, was := d.findKilled(firm); {
	case on && !was:
		d.killed = slices.Insert(d.killed, at, firm)
	case was && !on:
		d.killed = slices.Delete(d.killed, at, at+1)
	}
	for i := range d.ports {
		if p := &d.ports[i]; p.known && p.firm == firm {
			if p.killed = on; on {
				d.revokeAll(p)
			}
		}
	}
}
