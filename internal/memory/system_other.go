//go:build !linux

package memory

func limits(heap Heap) []Limit { return []Limit{machineLimit(heap.Used)} }

// ResourceLimits returns the limits that ulimit has set, which only Linux enforces.
func ResourceLimits() []Limit { return nil }

func adviseHugePages([]byte) {}
