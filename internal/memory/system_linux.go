package memory

import (
	"os"
	"path"
	"strconv"
	"strings"
	"syscall"
	"unsafe"

	host "github.com/pbnjay/memory"
)

func systemLimit() int64 {
	limit := host.TotalMemory()
	for _, resource := range []int{syscall.RLIMIT_AS, syscall.RLIMIT_DATA} {
		var r syscall.Rlimit
		if syscall.Getrlimit(resource, &r) == nil {
			limit = min(limit, r.Cur)
		}
	}
	groups, _ := os.ReadFile("/proc/self/cgroup") // no file, no container limit
	return int64(min(limit, cgroupLimit("/sys/fs/cgroup", string(groups))))
}

// cgroupLimit returns the lowest memory limit on the process's control groups
// and their ancestors, in either version of the hierarchy.
func cgroupLimit(root, groups string) uint64 {
	limit := ^uint64(0)
	for line := range strings.Lines(groups) {
		fields := strings.SplitN(strings.TrimSpace(line), ":", 3)
		if len(fields) != 3 {
			continue
		}
		mount, file := root, "memory.max"
		if strings.Contains(fields[1], "memory") {
			mount, file = path.Join(root, "memory"), "memory.limit_in_bytes"
		} else if fields[1] != "" {
			continue
		}
		for group := path.Clean("/" + fields[2]); ; group = path.Dir(group) {
			text, _ := os.ReadFile(path.Join(mount, group, file)) // absent or "max": no limit
			if n, err := strconv.ParseUint(strings.TrimSpace(string(text)), 10, 64); err == nil {
				limit = min(limit, n)
			}
			if group == "/" {
				break
			}
		}
	}
	return limit
}

func adviseHugePages(b []byte) {
	skip := int(-uintptr(unsafe.Pointer(&b[0])) % uintptr(os.Getpagesize()))
	_ = syscall.Madvise(b[skip:], syscall.MADV_HUGEPAGE) // only a hint
}
