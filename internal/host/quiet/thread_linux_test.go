package quiet

import (
	"runtime"
	"slices"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"lowlat/internal/host/cpu"
)

// pinnedHot makes the test's goroutine a hot one, on a CPU that no other thread is pinned to.
func pinnedHot(t *testing.T) *Hot {
	t.Helper()
	procs := runtime.GOMAXPROCS(minProcs)
	t.Cleanup(func() { runtime.GOMAXPROCS(procs) })
	runtime.LockOSThread()
	if len(cpu.Allowed()) < 2 || cpu.Pin(slices.Max(cpu.Allowed())) != nil {
		t.Skip("needs two CPUs, and leave to pin a thread")
	}
	hot := Thread()
	t.Cleanup(func() {
		hot.place.unpinHeirs()
		hot.place.unpin(hot.place.thread)
	})
	return hot
}

func threadsOn(set unix.CPUSet) []int {
	return slices.DeleteFunc(everyThread(), func(thread int) bool {
		var its unix.CPUSet
		return unix.SchedGetaffinity(thread, &its) != nil || its != set
	})
}

func renewNow(hot *Hot) {
	hot.renewed = time.Now().Add(-renewAfter)
	hot.Idle()
}

func TestThePinFollowsTheGoroutineToAnotherThread(t *testing.T) {
	hot := pinnedHot(t)
	release := make(chan struct{})
	defer close(release)
	first := hot.place.thread
	for try := 0; try < 200 && hot.place.thread == first; try++ {
		go func() { // runs next, and so takes the pinned thread for itself
			runtime.LockOSThread()
			defer runtime.UnlockOSThread()
			<-release
		}()
		renewNow(hot)
	}
	if hot.place.thread == first {
		t.Fatal("the goroutine never lost its thread")
	}
	if got := threadsOn(hot.place.hot); slices.Contains(got, first) || !slices.Contains(got, unix.Gettid()) {
		t.Errorf("threads %v are pinned after a move from %d to %d", got, first, unix.Gettid())
	}
}

func TestAThreadThatInheritedThePinIsFreed(t *testing.T) {
	hot := pinnedHot(t)
	if err := unix.SchedSetaffinity(otherThread(), &hot.place.hot); err != nil {
		t.Fatal(err)
	}
	hot.place.unpinHeirs()
	if got, want := threadsOn(hot.place.hot), []int{unix.Gettid()}; !slices.Equal(got, want) {
		t.Errorf("threads %v are pinned, want only %v", got, want)
	}
}

// otherThread is the oldest besides the caller's, which is one that the runtime keeps.
func otherThread() int {
	return slices.Min(slices.DeleteFunc(everyThread(), func(thread int) bool { return thread == unix.Gettid() }))
}

func TestIdleAllocatesNothing(t *testing.T) {
	hot := pinnedHot(t)
	if allocs := testing.AllocsPerRun(1000, func() { renewNow(hot) }); allocs != 0 {
		t.Errorf("%v allocations a renewal", allocs)
	}
}

func TestCollectionsFinishBesideAHotThread(t *testing.T) {
	hot := pinnedHot(t)
	collected := make(chan struct{})
	go func() {
		defer close(collected)
		for range 5 {
			runtime.GC()
		}
	}()
	for deadline := time.Now().Add(time.Minute); time.Now().Before(deadline); hot.Idle() {
		select {
		case <-collected:
			return
		default:
		}
	}
	t.Error("the collections did not finish")
}
