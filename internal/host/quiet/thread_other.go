//go:build !linux

package quiet

type place struct{}

func currentPlace() (p place, ok bool) { return p, false }

func (*place) renewTurn() {}
