package memory

import (
	"os"
	"path/filepath"
	"syscall"
	"testing"
)

func TestCgroupLimitIsTheLowestOnThePath(t *testing.T) {
	root := t.TempDir()
	for file, text := range map[string]string{
		"memory.max": "max\n", "job/memory.max": "2000\n", "job/step/memory.max": "3000\n",
		"memory/old/memory.limit_in_bytes": "1000\n",
	} {
		path := filepath.Join(root, file)
		if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	for groups, want := range map[string]uint64{
		"0::/job/step\n": 2000, "0::/\n": ^uint64(0), "4:memory:/old\n1:cpu:/job\n": 1000, "": ^uint64(0),
	} {
		if got := cgroupLimit(root, groups); got != want {
			t.Errorf("%q: got %d, want %d", groups, got, want)
		}
	}
}

func TestDefaultBudgetFitsUnderUlimit(t *testing.T) {
	const room = 512 << 20
	use := readUsage()
	for resource, held := range map[int]int64{syscall.RLIMIT_DATA: use.data, syscall.RLIMIT_AS: use.addresses} {
		var before syscall.Rlimit
		if err := syscall.Getrlimit(resource, &before); err != nil {
			t.Fatal(err)
		}
		if err := syscall.Setrlimit(resource, &syscall.Rlimit{Cur: uint64(held + room), Max: before.Max}); err != nil {
			t.Skip("the limit cannot be set:", err)
		}
		heap, got, set := ReadHeap(), Budget(0), ResourceLimits()
		if err := syscall.Setrlimit(resource, &before); err != nil {
			t.Fatal(err)
		}
		if len(set) == 0 {
			t.Skip("limits have no effect here, as under an emulator")
		}
		if got < room/4 || got > room+heap.Free+heap.Released {
			t.Errorf("resource %d: a budget of %d bytes in a room of %d", resource, got, room)
		}
	}
}
