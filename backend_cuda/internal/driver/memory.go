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

// copyPiece bounds one copy, so that a long one can be cancelled.
const copyPiece = 256 << 20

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

// Upload copies elements, which hold no Go pointer, to the device.
func Upload[T any](s *Session, to Pointer, elements []T) {
	for rest := bytesOf(elements); len(rest) > 0; to += copyPiece {
		size := min(len(rest), copyPiece)
		s.call(memcpyHtoD, uintptr(to), uintptr(unsafe.Pointer(&rest[0])), uintptr(size))
		rest = rest[size:]
	}
}

// Download waits for the kernels, and then fills elements from the device.
func Download[T any](s *Session, elements []T, from Pointer) {
	for rest := bytesOf(elements); len(rest) > 0; from += copyPiece {
		size := min(len(rest), copyPiece)
		s.call(memcpyDtoH, uintptr(unsafe.Pointer(&rest[0])), uintptr(from), uintptr(size))
		rest = rest[size:]
	}
}

// Read is Download for one element. It gives zero on failure.
func Read[T any](s *Session, from Pointer) T {
	var element [1]T
	Download(s, element[:], from)
	return element[0]
}

func bytesOf[T any](elements []T) []byte {
	var zero T
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(elements))), len(elements)*int(unsafe.Sizeof(zero)))
}
