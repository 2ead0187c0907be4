package quiet

import (
	"fmt"
	"math"
	"os"

	"golang.org/x/sys/unix"
)

// lockMemory locks each page as it is first touched, so that reserved room still costs nothing.
func lockMemory() (unlock func(), err error) {
	if err := CanLockMemory(); err != nil {
		return nil, err
	}
	if err := unix.Mlockall(unix.MCL_CURRENT | unix.MCL_FUTURE | unix.MCL_ONFAULT); err != nil {
		return nil, fmt.Errorf("mlockall: %w", err)
	}
	return func() { _ = unix.Munlockall() }, nil
}

// CanLockMemory says why Process would leave memory unlocked, if it would. No finite limit is
// enough: it counts address space, touched or not, and a mapping beyond it would fail.
func CanLockMemory() error {
	var limit unix.Rlimit
	if err := unix.Getrlimit(unix.RLIMIT_MEMLOCK, &limit); err != nil {
		return fmt.Errorf("read the memlock limit: %w", err)
	}
	if limit.Cur == unix.RLIM_INFINITY || exemptFrom(limit.Cur) {
		return nil
	}
	return fmt.Errorf("the memlock limit is %d KiB: lift it with `ulimit -l unlimited`, "+
		"LimitMEMLOCK=infinity (systemd) or --ulimit memlock=-1 (Docker)", limit.Cur>>10)
}

// exemptFrom asks the kernel, because CAP_IPC_LOCK shows in a user namespace without counting there.
func exemptFrom(limitBytes uint64) bool {
	size := int(min(limitBytes, math.MaxInt/2)) + os.Getpagesize()
	mapping, err := unix.Mmap(-1, 0, size, unix.PROT_NONE, unix.MAP_PRIVATE|unix.MAP_ANON|unix.MAP_LOCKED)
	return err == nil && unix.Munmap(mapping) == nil
}
