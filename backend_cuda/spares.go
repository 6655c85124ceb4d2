package cuda

import (
	"slices"

	"github.com/boolblas/boolblas/backend_cuda/internal/driver"
)

// spares is the memory of closed vectors and numbers. Reusing it avoids an allocation
// and the wait before a free, which take far longer than a step. Waiting steps may
// still use a spare, since its next owner's steps come after them.
//
// Package semiring could keep them instead, but by the collector's timing, which
// cannot see the device's memory and would make counts of work differ between runs.
type spares struct {
	blocks []spare
	words  int64
}

type spare struct {
	at    driver.Pointer
	words int64
}

// keep reports whether there was room for a block of that many 64-bit words.
func (all *spares) keep(at driver.Pointer, words int64) bool {
	if len(all.blocks) == spareCount || 8*(all.words+words) > spareBytes {
		return false
	}
	all.blocks = append(all.blocks, spare{at, words})
	all.words += words
	return true
}

// take returns a block of that size, or zero.
func (all *spares) take(words int64) driver.Pointer {
	k := slices.IndexFunc(all.blocks, func(b spare) bool { return b.words == words })
	if k < 0 {
		return 0
	}
	at := all.blocks[k].at
	all.blocks = slices.Delete(all.blocks, k, k+1)
	all.words -= words
	return at
}

func (all *spares) free(s *driver.Session) {
	for _, b := range all.blocks {
		s.Free(b.at)
	}
	*all = spares{}
}
