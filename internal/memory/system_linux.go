package memory

import (
	"fmt"
	"math"
	"os"
	"path"
	"strconv"
	"strings"
	"sync"
	"syscall"
	"unsafe"
)

// runtimeReserve is kept free under a hard limit, as the Go runtime maps its heap
// in steps of 4 MiB, and its own tables beside that.
const runtimeReserve = 8 << 20

func limits(heap Heap) []Limit {
	use := readUsage()
	resident := max(heap.Used, use.resident-heap.Free) // the second counts C libraries too
	all := append(resourceLimits(heap, use), machineLimit(resident))
	if bytes := containerLimit(); bytes < math.MaxInt64 {
		all = append(all, shared(Limit{Name: "the container", Bytes: int64(bytes), Held: resident}))
	}
	return all
}

// ResourceLimits returns the limits that ulimit has set. They count mapped
// memory, whether or not it was touched.
func ResourceLimits() []Limit { return resourceLimits(ReadHeap(), readUsage()) }

func resourceLimits(heap Heap, use usage) (set []Limit) {
	add := func(resource int, name string, held int64) {
		var r syscall.Rlimit
		if syscall.Getrlimit(resource, &r) == nil && r.Cur < math.MaxInt64 {
			set = append(set, Limit{Name: name, Bytes: int64(r.Cur), Held: held + runtimeReserve, Hard: true})
		}
	}
	reusable := heap.Free + heap.Released
	add(syscall.RLIMIT_DATA, "ulimit -d", max(heap.Used, use.data-reusable))
	add(syscall.RLIMIT_AS, "ulimit -v", max(heap.Used, use.addresses-reusable))
	return set
}

// usage is the kernel's account of the process, in bytes.
type usage struct{ addresses, resident, data int64 }

// readUsage returns zeros where there is no /proc.
func readUsage() usage {
	text, _ := os.ReadFile("/proc/self/statm")
	var addresses, resident, files, code, unused, data int64
	_, _ = fmt.Sscan(string(text), &addresses, &resident, &files, &code, &unused, &data)
	page := int64(os.Getpagesize())
	return usage{addresses * page, (resident - files) * page, data * page}
}

var containerLimit = sync.OnceValue(func() uint64 {
	groups, _ := os.ReadFile("/proc/self/cgroup") // no file, no container limit
	return cgroupLimit("/sys/fs/cgroup", string(groups))
})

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
