package memory

import (
	"runtime"
	"unsafe"
)

const (
	cacheLine = 64
	hugePage  = 2 << 20
)

// Number is an element that holds no pointer.
type Number interface {
	~int8 | ~uint8 | ~int16 | ~uint16 | ~int32 | ~uint32 | ~int64 | ~uint64 | ~float32 | ~float64
}

// Make is make([]T, n), starting on a cache line and, if large, backed by huge
// pages where the system offers them: traversals miss the TLB as often as the
// cache.
func Make[T Number](n int) []T {
	size := int(unsafe.Sizeof(T(0)))
	if n*size >= hugePage {
		makeRoom(int64(n * size))
	}
	s := make([]T, n+cacheLine/size)
	skip := int(-uintptr(unsafe.Pointer(&s[0]))%cacheLine) / size
	if n*size >= hugePage {
		adviseHugePages(unsafe.Slice((*byte)(unsafe.Pointer(&s[0])), n*size))
	}
	return s[skip : skip+n : skip+n]
}

// makeRoom collects garbage if so many more bytes would pass the program's soft
// limit. The runtime would collect only after it had grown the heap for them.
func makeRoom(bytes int64) {
	if heap := ReadHeap(); bytes > heap.Limit-heap.Used {
		runtime.GC()
	}
}
