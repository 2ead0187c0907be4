//go:build !linux

package child

import "syscall"

// Tied asks for nothing: only Linux can stop a process when its parent dies.
func Tied() *syscall.SysProcAttr { return nil }
