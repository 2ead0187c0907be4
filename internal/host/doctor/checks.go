package doctor

// exam is a machine, and the CPUs that its hot threads would run on.
type exam struct {
	Machine
	hot cpuList
}

var checks = []struct {
	name string
	run  func(exam) Finding
}{
	{"cpus", exam.cpuSet},
	{"quota", exam.quota},
	{"isolation", exam.isolation},
	{"timer tick", exam.tick},
	{"siblings", exam.siblings},
	{"interrupts", exam.interrupts},
	{"governor", exam.governor},
	{"idle states", exam.idleStates},
	{"huge pages", exam.hugePages},
	{"swap", exam.swap},
	{"locked memory", exam.lockedMemory},
	{"open files", exam.openFiles},
	{"clock source", exam.clockSource},
	{"virtualisation", exam.virtualisation},
	{"busy polling", exam.busyPolling},
}
