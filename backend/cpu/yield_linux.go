package cpu

import "golang.org/x/sys/unix"

// yieldCore lets another thread have this core. A virtual machine often wakes a
// helper on its caller's core, where the one would spin while the other waits.
func yieldCore() { _, _, _ = unix.RawSyscall(unix.SYS_SCHED_YIELD, 0, 0, 0) }
