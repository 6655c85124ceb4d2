package memory

import "unsafe"

const (
	cacheLine = 64
	hugePage  = 2 << 20
)

// Number is an element that holds no pointer.
type Number interface {
	~int8 | ~uint8 | ~int16 | ~uint16 | ~int32 | ~uint32 | ~int64 | ~uint64
}

// Make is make([]T, n), starting on a cache line and, if large, backed by huge
// pages where the system offers them: traversals miss the TLB as often as the
// cache.
func Make[T Number](n int) []T {
	size := int(unsafe.Sizeof(T(0)))
	s := make([]T, n+cacheLine/size)
	skip := int(-uintptr(unsafe.Pointer(&s[0]))%cacheLine) / size
	if n*size >= hugePage {
		adviseHugePages(unsafe.Slice((*byte)(unsafe.Pointer(&s[0])), n*size))
	}
	return s[skip : skip+n : skip+n]
}
