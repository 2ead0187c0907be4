package child

import "syscall"

// Tied has a process stopped by this one alone, and not by Ctrl-C as well, even when this one is killed outright.
func Tied() *syscall.SysProcAttr {
	return &syscall.SysProcAttr{Setpgid: true, Pdeathsig: syscall.SIGTERM}
}
