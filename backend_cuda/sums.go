package cuda

import (
	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/backend_cuda/internal/driver"
)

// padding is the place of a sum that belongs to no vertex.
const padding = -1

// allocateSums makes count elements for each of the sinks that is wanted.
func allocateSums(s *driver.Session, a *arena, sinks backend.Sums, count int64) sumsArg {
	array := func(wanted bool, size int64) driver.Pointer {
		if !wanted {
			return 0
		}
		return a.alloc(s, "the sums of distances", size*count)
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

// addTo adds each element i below count to element place(i) of the sinks.
func (sums sumsArg) addTo(s *driver.Session, sinks backend.Sums, count int, place func(i int) int) {
	merge(s, sums.reached, sinks.Reached, count, place, func(a, b uint32) uint32 { return a + b })
	merge(s, sums.farness, sinks.Farness, count, place, func(a, b uint64) uint64 { return a + b })
	merge(s, sums.harmonic, sinks.Harmonic, count, place, backend.Harmonic.Add)
	merge(s, sums.eccentricity, sinks.Eccentricity, count, place, func(a, b uint32) uint32 { return max(a, b) })
}

func merge[T any](s *driver.Session, array driver.Pointer, sink []T, count int, place func(int) int, add func(a, b T) T) {
	if array == 0 {
		return
	}
	downloadEach(s, array, count, func(i int, element T) {
		if at := place(i); at != padding {
			sink[at] = add(sink[at], element)
		}
	})
}
