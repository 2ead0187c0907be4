package quiet

import (
	"os"
	"runtime"
	"strconv"
	"sync"
	_ "unsafe" // for go:linkname

	"golang.org/x/sys/unix"

	"lowlat/internal/host/cpu"
)

// goyield is runtime.Gosched, except that it queues the goroutine where it is and wakes no other
// thread to come and take it. The runtime keeps the name for outside use (go.dev/issue/67401).
//
//go:linkname goyield runtime.goyield
func goyield()

// place is the thread that a hot goroutine runs on, its CPUs, and those of an ordinary thread.
type place struct {
	thread        int
	hot, ordinary unix.CPUSet
}

func currentPlace() (p place, ok bool) {
	p.thread = unix.Gettid()
	for _, core := range cpu.Allowed() {
		p.ordinary.Set(core)
	}
	// Setting it too shows that the system lets a move do so.
	ok = unix.SchedGetaffinity(0, &p.hot) == nil && unix.SchedSetaffinity(0, &p.hot) == nil
	return p, ok
}

// renewTurn passes through the scheduler, which restarts its 10 ms clock. A locked thread would
// sleep there until another handed its goroutine back; an unlocked one takes it straight up again.
// Now and then the scheduler does something else with the pinned thread, and that is put right
// afterwards: unpinning it beforehand would cost as much as the preemption does.
func (p *place) renewTurn() {
	threads := threadCount()
	runtime.UnlockOSThread()
	goyield()
	runtime.LockOSThread()
	if thread := unix.Gettid(); thread != p.thread {
		p.moveTo(thread)
	}
	if threadCount() != threads {
		p.unpinHeirs()
	}
}

func threadCount() int {
	n, _ := runtime.ThreadCreateProfile(nil)
	return n
}

// repinning is held to change a thread's CPUs, since one hot goroutine may land on the thread that another left.
var repinning sync.Mutex

func (p *place) moveTo(thread int) {
	repinning.Lock()
	defer repinning.Unlock()
	p.unpin(p.thread)
	p.thread = thread
	_ = unix.SchedSetaffinity(0, &p.hot) // fails only if the CPU has since been taken from the process
}

// unpinHeirs frees any thread that the pinned one started, and that so inherited its CPU.
func (p *place) unpinHeirs() {
	repinning.Lock()
	defer repinning.Unlock()
	for _, thread := range everyThread() {
		if thread != p.thread {
			p.unpin(thread)
		}
	}
}

func (p *place) unpin(thread int) {
	var set unix.CPUSet
	if unix.SchedGetaffinity(thread, &set) == nil && set == p.hot {
		_ = unix.SchedSetaffinity(thread, &p.ordinary)
	}
}

func everyThread() (threads []int) {
	entries, _ := os.ReadDir("/proc/self/task")
	for _, entry := range entries {
		if thread, err := strconv.Atoi(entry.Name()); err == nil {
			threads = append(threads, thread)
		}
	}
	return threads
}
