package cpu

import (
	"runtime"
	"slices"
	"testing"
)

func TestPinBindsTheThreadAndLeavesAllowedAlone(t *testing.T) {
	runtime.LockOSThread()
	before := Allowed()
	last := before[len(before)-1]
	if err := Pin(last); err != nil {
		t.Skipf("this system refuses pinning: %v", err)
	}
	if got := affinity(); !slices.Equal(got, []int{last}) {
		t.Errorf("the thread may run on %v, want only %d", got, last)
	}
	if got := Allowed(); !slices.Equal(got, before) {
		t.Errorf("Allowed() = %v after pinning, was %v", got, before)
	}
}

func TestPinRefusesACPUThatDoesNotExist(t *testing.T) {
	runtime.LockOSThread()
	for _, core := range []int{-1, 1 << 20} {
		if Pin(core) == nil {
			t.Errorf("Pin(%d) succeeded", core)
		}
	}
}
