package cuda

import (
	"context"
	"unsafe"

	"github.com/boolblas/boolblas/backend_cuda/internal/driver"
	"github.com/boolblas/boolblas/internal/parallel"
)

// packing is the form in which levels come from the device: in the fewest bytes
// that hold the highest, and one too high, so that 0 stands for Unreached.
type packing struct {
	n, levelBytes int64
}

// packingFor is levelBits in kernels/levels.cuh.
func packingFor(n int, highest uint32) packing {
	switch {
	case highest < 0xFF:
		return packing{int64(n), 1}
	case highest < 0xFFFF:
		return packing{int64(n), 2}
	}
	return packing{int64(n), 4}
}

// rowBytes is the size of one search's levels, in whole words.
func (p packing) rowBytes() int64 { return (p.n*p.levelBytes + 3) / 4 * 4 }

// receive fills levels from a row whose kernel has been waited for.
func (p packing) receive(s *driver.Session, levels []int32, row driver.Pointer) {
	s.Receive(row, p.rowBytes(), func(offset int64, piece []byte) {
		rest := levels[offset/p.levelBytes:]
		switch p.levelBytes {
		case 1:
			widen[uint8](rest, piece)
		case 2:
			widen[uint16](rest, piece)
		default:
			widen[uint32](rest, piece)
		}
	})
}

// widen runs on all threads, since one writes levels more slowly than they arrive.
func widen[T uint8 | uint16 | uint32](levels []int32, piece []byte) {
	count := min(len(levels), len(piece)/int(unsafe.Sizeof(T(0))))
	packed := unsafe.Slice((*T)(unsafe.Pointer(&piece[0])), count)
	// The context cannot end.
	_ = parallel.Ranges(context.Background(), parallel.Workers(), count, widenGrain, func(_, lo, hi int) {
		to := levels[lo:hi]
		for i, level := range packed[lo:hi] {
			to[i] = int32(level) - 1
		}
	})
}
