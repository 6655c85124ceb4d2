package cuda

import (
	"iter"
	"unsafe"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/backend_cuda/internal/driver"
	"github.com/boolblas/boolblas/internal/distsum"
)

// padding is the place of a sum that belongs to no vertex.
const padding = -1

// allocateSums makes count elements for each of the sinks that is wanted.
func allocateSums(alloc func(bytes int64) driver.Pointer, sinks backend.Sums, count int64) sumsArg {
	array := func(wanted bool, size int64) driver.Pointer {
		if !wanted {
			return 0
		}
		return alloc(size * count)
	}
	return sumsArg{
		reached: array(sinks.Reached != nil, 4), farness: array(sinks.Farness != nil, 8),
		harmonic: array(sinks.Harmonic != nil, 16), eccentricity: array(sinks.Eccentricity != nil, 4),
	}
}

func (sums sumsArg) clear(s *driver.Session, count int64) {
	zero := func(array driver.Pointer, words int64) {
		if array != 0 {
			s.Fill(array, words*count, 0)
		}
	}
	zero(sums.reached, 1)
	zero(sums.farness, 2)
	zero(sums.harmonic, 4)
	zero(sums.eccentricity, 1)
}

// addTo adds the first count sums to the sinks, each at the next of places. They
// pass through a buffer of bounded size.
func (sums sumsArg) addTo(s *driver.Session, sinks *backend.Sums, count int, places iter.Seq[int]) {
	if !sinks.Wanted() {
		return
	}
	const piece = 1 << 16
	buffer := distsum.Like(*sinks, min(count, piece))
	i := 0
	for place := range places {
		if i%piece == 0 {
			downloadPiece(s, buffer.Reached, sums.reached, i, count)
			downloadPiece(s, buffer.Farness, sums.farness, i, count)
			downloadPiece(s, buffer.Harmonic, sums.harmonic, i, count)
			downloadPiece(s, buffer.Eccentricity, sums.eccentricity, i, count)
			if !s.OK() {
				return
			}
		}
		if place != padding {
			distsum.At(&buffer, i%piece).AddTo(sinks, place)
		}
		i++
	}
}

// downloadPiece fills buffer, as far as it can, from element first of an array of count.
func downloadPiece[T any](s *driver.Session, buffer []T, array driver.Pointer, first, count int) {
	var zero T
	driver.Download(s, buffer[:min(len(buffer), count-first)], array.Plus(int64(first)*int64(unsafe.Sizeof(zero))))
}
