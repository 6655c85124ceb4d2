package driver

import (
	"errors"
	"fmt"
	"unsafe"

	"github.com/boolblas/boolblas/internal/errs"
	"github.com/boolblas/boolblas/internal/memory"
)

// Pointer is an address on the device.
type Pointer uint64

// Plus returns the address that many bytes on.
func (p Pointer) Plus(bytes int64) Pointer { return p + Pointer(bytes) }

// Alloc returns memory that holds anything, or zero for no bytes and on
// failure. what names it in an error.
func (s *Session) Alloc(what string, bytes int64) Pointer {
	if bytes == 0 || !s.OK() {
		return 0
	}
	var p Pointer
	err := s.c.library.call(memAlloc, uintptr(unsafe.Pointer(&p)), uintptr(bytes))
	if err == nil {
		s.c.allocated[p] = struct{}{}
		return p
	}
	var free, total uint64
	if errors.Is(err, errs.Memory) &&
		s.c.library.call(memGetInfo, uintptr(unsafe.Pointer(&free)), uintptr(unsafe.Pointer(&total))) == nil {
		err = fmt.Errorf("%w on the GPU: %s needs %s more, and %s of %s is free; %s", errs.Memory, what,
			memory.Format(float64(bytes)), memory.Format(float64(free)), memory.Format(float64(total)), remedies[outOfMemory])
	}
	s.note(err)
	return 0
}

// FreeBytes returns how much of the device's own memory is free.
func (s *Session) FreeBytes() int64 {
	var free, total uint64
	s.call(memGetInfo, uintptr(unsafe.Pointer(&free)), uintptr(unsafe.Pointer(&total)))
	return int64(free)
}

// Free releases p, unless it is zero, once the kernels that may use it are done.
func (s *Session) Free(p Pointer) {
	if p == 0 {
		return
	}
	delete(s.c.allocated, p)
	s.note(s.c.library.call(ctxSynchronize))
	s.note(s.c.library.call(memFree, uintptr(p)))
}

// Fill sets that many 32-bit words to value.
func (s *Session) Fill(p Pointer, words int64, value uint32) {
	if words > 0 {
		s.call(memsetD32, uintptr(p), uintptr(value), uintptr(words))
	}
}
