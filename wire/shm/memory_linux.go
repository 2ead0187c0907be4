package shm

import (
	"cmp"
	"errors"
	"fmt"
	"net"
	"os"
	"sync/atomic"
	"syscall"
	"unsafe"

	"golang.org/x/sys/unix"
)

var errUnsupported error

// ownerOnly sets the mode before the socket has a name, so that it is never open to others.
func ownerOnly(_, _ string, socket syscall.RawConn) error {
	var err error
	control := socket.Control(func(fd uintptr) { err = unix.Fchmod(int(fd), 0o600) })
	return cmp.Or(control, os.NewSyscallError("fchmod", err))
}

// newMemory makes a sealed file in memory, and maps it for writing.
func newMemory(k kind, capacity int) (*os.File, []byte, error) {
	fd, err := unix.MemfdCreate("lowlat-shm", unix.MFD_CLOEXEC|unix.MFD_ALLOW_SEALING)
	if err != nil {
		return nil, nil, os.NewSyscallError("memfd_create", err)
	}
	file, size := os.NewFile(uintptr(fd), "lowlat-shm"), k.memoryBytes(capacity)
	if err := file.Truncate(int64(size)); err != nil {
		return nil, nil, errors.Join(err, file.Close())
	}
	memory, err := mapShared(fd, size, unix.PROT_READ|unix.PROT_WRITE)
	if err != nil {
		return nil, nil, errors.Join(err, file.Close())
	}
	// A file that shrank would kill whoever touched the lost pages.
	seals := unix.F_SEAL_SHRINK | unix.F_SEAL_GROW | unix.F_SEAL_SEAL
	if k.readOnly {
		seals |= unix.F_SEAL_FUTURE_WRITE // spares the mapping above; since Linux 5.1
	}
	if _, err := unix.FcntlInt(uintptr(fd), unix.F_ADD_SEALS, seals); err != nil {
		unmap(memory)
		return nil, nil, errors.Join(os.NewSyscallError("seal", err), file.Close())
	}
	return file, memory, nil
}

// sendFile cannot block, since the socket's buffer is empty.
func sendFile(socket *net.UnixConn, hello []byte, file *os.File) error {
	_, _, err := socket.WriteMsgUnix(hello, unix.UnixRights(int(file.Fd())), nil)
	return err
}

func receiveMemory(socket *net.UnixConn, k kind) ([]byte, error) {
	hello, control := make([]byte, helloBytes), make([]byte, unix.CmsgSpace(4))
	n, controlBytes, _, _, err := socket.ReadMsgUnix(hello, control)
	if err != nil {
		return nil, err
	}
	var fds []int
	if messages, _ := unix.ParseSocketControlMessage(control[:controlBytes]); len(messages) > 0 {
		fds, _ = unix.ParseUnixRights(&messages[0]) // counted below
	}
	defer closeAll(fds...)
	capacity, err := k.parseHello(hello[:n])
	if err != nil {
		return nil, err
	}
	if len(fds) != 1 {
		return nil, fmt.Errorf("%d descriptors came with the hello, not 1", len(fds))
	}
	size := k.memoryBytes(capacity)
	if err := checkFile(fds[0], size); err != nil {
		return nil, err
	}
	if k.readOnly {
		return mapShared(fds[0], size, unix.PROT_READ)
	}
	return mapShared(fds[0], size, unix.PROT_READ|unix.PROT_WRITE)
}

func checkFile(fd, size int) error {
	if seals, err := unix.FcntlInt(uintptr(fd), unix.F_GET_SEALS, 0); err != nil || seals&unix.F_SEAL_SHRINK == 0 {
		return errors.New("the memory is not sealed against shrinking")
	}
	var file unix.Stat_t
	if err := unix.Fstat(fd, &file); err != nil {
		return os.NewSyscallError("fstat", err)
	}
	if file.Size < int64(size) {
		return fmt.Errorf("the memory is %d bytes long, not %d", file.Size, size)
	}
	return nil
}

func closeAll(fds ...int) {
	for _, fd := range fds {
		_ = unix.Close(fd) // a mapping needs no descriptor
	}
}

// mapShared takes the page faults now, not on the first lap.
func mapShared(fd, size, protection int) ([]byte, error) {
	memory, err := unix.Mmap(fd, 0, size, protection, unix.MAP_SHARED|unix.MAP_POPULATE)
	if err != nil {
		return nil, os.NewSyscallError("mmap", err)
	}
	_ = unix.Madvise(memory, unix.MADV_POPULATE_WRITE) // marks the pages dirty too, since Linux 5.14
	return memory, nil
}

// blank lets go of the shared pages, and in the same step leaves zeros at their addresses, which
// cost no memory. In a process that locks all its memory they would, so they are unlocked and dropped.
func blank(memory []byte) error {
	_, err := unix.MmapPtr(-1, 0, unsafe.Pointer(&memory[0]), uintptr(len(memory)),
		unix.PROT_READ|unix.PROT_WRITE, unix.MAP_FIXED|unix.MAP_PRIVATE|unix.MAP_ANONYMOUS|unix.MAP_NORESERVE)
	if err != nil {
		return os.NewSyscallError("mmap", err)
	}
	_ = unix.Munlock(memory) // if it mattered, the next call fails
	return os.NewSyscallError("madvise", unix.Madvise(memory, unix.MADV_DONTNEED))
}

// word is the only way to an atomic in memory that Go did not allocate.
func word(aligned []byte) *atomic.Uint64 { return (*atomic.Uint64)(unsafe.Pointer(&aligned[0])) }

func unmap(memory []byte) { _ = unix.Munmap(memory) } // fails only for nil

func yieldCore() { _, _, _ = unix.RawSyscall(unix.SYS_SCHED_YIELD, 0, 0, 0) }
