//go:build !linux

package wirebench

// confine does nothing: only Linux binds a thread to a CPU.
func confine(int) {}
