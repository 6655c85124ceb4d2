package memory

import (
	"os"
	"path/filepath"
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
