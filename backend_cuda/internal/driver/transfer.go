package driver

import (
	"context"
	"unsafe"

	"github.com/boolblas/boolblas/internal/parallel"
)

const (
	// uploadPiece bounds one upload, in bytes, so that a long one can be cancelled.
	uploadPiece = 256 << 20
	// pinnedBytes is the size of each pinned buffer. PCIe 4 fills one in about
	// 0.2 ms, which is long beside the 10 µs that it takes to start a copy.
	pinnedBytes = 4 << 20
	// directBytes is the most that is copied without the pinned buffers. Below it,
	// their extra calls would cost more than the copy.
	directBytes = 16 << 10
	// copyGrain is the bytes that one thread copies out of a pinned buffer.
	copyGrain = 512 << 10
)

const streamNonBlocking = 1 // CUstream_flags

// pinnedBuffer is page-locked host memory, and the stream that fills it. That
// stream does not wait for kernels.
type pinnedBuffer struct {
	bytes  *byte
	stream uintptr
}

func (b *pinnedBuffer) open(s *Session) {
	if b.bytes == nil {
		s.call(memAllocHost, uintptr(unsafe.Pointer(&b.bytes)), pinnedBytes)
	}
	if b.stream == 0 {
		s.call(streamCreate, uintptr(unsafe.Pointer(&b.stream)), streamNonBlocking)
	}
}

// await waits for the buffer's copy, even if the session has failed.
func (b *pinnedBuffer) await(s *Session) { s.note(s.c.library.call(streamSynchronize, b.stream)) }

func (b *pinnedBuffer) close(s *Session) {
	if b.stream != 0 {
		s.call(streamDestroy, b.stream)
	}
	if b.bytes != nil {
		s.call(memFreeHost, uintptr(unsafe.Pointer(b.bytes)))
	}
}

// Wait returns when all kernels are done.
func (s *Session) Wait() { s.call(ctxSynchronize) }

// Receive shows use the bytes from an address on, piece by piece, while the next
// piece is on its way. A kernel may run meanwhile, so the caller must have waited
// for the one that wrote them. All pieces but the last are a multiple of 16 bytes.
func (s *Session) Receive(from Pointer, bytes int64, use func(offset int64, piece []byte)) {
	buffers := &s.c.pinned
	buffers[0].open(s)
	buffers[1].open(s)
	if !s.OK() {
		return
	}
	bufferAt := func(offset int64) *pinnedBuffer { return &buffers[offset/pinnedBytes%2] }
	request := func(offset int64) {
		if offset < bytes {
			b, size := bufferAt(offset), min(pinnedBytes, bytes-offset)
			s.call(memcpyDtoHAsync, uintptr(unsafe.Pointer(b.bytes)), uintptr(from.Plus(offset)), uintptr(size), b.stream)
		}
	}
	request(0)
	for offset := int64(0); offset < bytes; offset += pinnedBytes {
		request(offset + pinnedBytes)
		b := bufferAt(offset)
		b.await(s)
		if !s.OK() {
			bufferAt(offset + pinnedBytes).await(s)
			return
		}
		use(offset, unsafe.Slice(b.bytes, min(pinnedBytes, bytes-offset)))
	}
}

// Upload copies elements, which hold no Go pointer, to the device.
func Upload[T any](s *Session, to Pointer, elements []T) {
	for rest := bytesOf(elements); len(rest) > 0; to += uploadPiece {
		size := min(len(rest), uploadPiece)
		s.call(memcpyHtoD, uintptr(to), uintptr(unsafe.Pointer(&rest[0])), uintptr(size))
		rest = rest[size:]
	}
}

// Download waits for the kernels, and then fills elements from the device.
func Download[T any](s *Session, elements []T, from Pointer) {
	to := bytesOf(elements)
	if len(to) == 0 {
		return
	}
	if len(to) <= directBytes {
		s.call(memcpyDtoH, uintptr(unsafe.Pointer(&to[0])), uintptr(from), uintptr(len(to)))
		return
	}
	s.Wait()
	s.Receive(from, int64(len(to)), func(offset int64, piece []byte) {
		// One thread copies more slowly than the bus. The context cannot end.
		_ = parallel.Ranges(context.Background(), parallel.Workers(), len(piece), copyGrain, func(_, lo, hi int) {
			copy(to[offset+int64(lo):], piece[lo:hi])
		})
	})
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
