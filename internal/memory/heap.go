package memory

import "runtime/metrics"

// Heap is the Go runtime's account of its memory, in bytes.
type Heap struct {
	// Used is all that the runtime cannot hand out, garbage included.
	Used int64
	// Live is Used without the objects that the last collection did not mark.
	Live int64
	// Free and Released can be handed out again. Free pages are still resident.
	Free, Released int64
	// Limit is the program's own soft limit, from GOMEMLIMIT or debug.SetMemoryLimit.
	Limit int64
}

// ReadHeap returns the current figures. It does not stop other goroutines.
func ReadHeap() Heap {
	samples := []metrics.Sample{
		{Name: "/memory/classes/total:bytes"},
		{Name: "/memory/classes/heap/free:bytes"},
		{Name: "/memory/classes/heap/released:bytes"},
		{Name: "/memory/classes/heap/objects:bytes"},
		{Name: "/gc/heap/live:bytes"},
		{Name: "/gc/gomemlimit:bytes"},
	}
	metrics.Read(samples)
	value := func(k int) int64 { return int64(samples[k].Value.Uint64()) }
	total, free, released, objects, marked, limit := value(0), value(1), value(2), value(3), value(4), value(5)
	used := total - free - released
	return Heap{Used: used, Live: used - objects + marked, Free: free, Released: released, Limit: limit}
}
