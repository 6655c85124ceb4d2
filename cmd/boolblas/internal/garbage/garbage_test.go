package garbage

import (
	"runtime"
	"testing"
	"time"

	"github.com/boolblas/boolblas/internal/memory"
)

func awaitLimit(t *testing.T, low, high int64) {
	t.Helper()
	var limit int64
	for deadline := time.Now().Add(time.Minute); time.Now().Before(deadline); time.Sleep(time.Millisecond) {
		runtime.GC()
		limit = memory.ReadHeap().Limit
		if low <= limit && limit <= high {
			return
		}
	}
	t.Fatalf("the limit stays at %d, not from %d to %d", limit, low, high)
}

func TestLimitFollowsTheLiveHeapAboveItsFloor(t *testing.T) {
	const lowest, live = 64 << 20, 256 << 20
	CollectAbove(lowest)
	awaitLimit(t, lowest, lowest)
	array := memory.Make[byte](live)
	awaitLimit(t, live, live+live/4)
	runtime.KeepAlive(array)
	awaitLimit(t, lowest, lowest)
}
