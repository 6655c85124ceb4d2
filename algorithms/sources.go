package algorithms

import (
	"context"
	"errors"
	"fmt"
	"weak"

	"github.com/bits-and-blooms/bitset"

	"github.com/boolblas/boolblas/internal/checked"
	"github.com/boolblas/boolblas/internal/errs"
	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/semiring"
	"github.com/boolblas/boolblas/vector"
)

// This file keeps the books of a partial result: which graph, and which sources.

// checkFingerprint refuses a matrix that is not the graph of a part. It remembers
// the last that passed.
func checkFingerprint(ctx context.Context, m *matrix.Matrix, want fingerprint, passed *weak.Pointer[matrix.Matrix]) error {
	if err := checkSquare(m); err != nil || m == passed.Value() {
		return err
	}
	got, err := fingerprintOf(ctx, m)
	if err != nil {
		return err
	}
	if got != want {
		return fmt.Errorf("%w: the matrix is not the graph of this part", semiring.ErrForeign)
	}
	*passed = weak.Make(m)
	return nil
}

// newSources returns sources as a set, unless one is repeated or is done already.
func newSources(done *vector.Vector, sources []uint32) (*vector.Vector, error) {
	if err := errs.CheckIndices("source", sources, done.Len()); err != nil {
		return nil, err
	}
	fresh, _ := vector.New(done.Len()) // the length of a vector
	for _, v := range sources {
		if done.Has(v) || fresh.Has(v) {
			return nil, fmt.Errorf("%w: source %d would be counted twice", semiring.ErrArgument, v)
		}
		_ = fresh.Set(v, true) // in range
	}
	return fresh, nil
}

// uniteSources adds more to done, unless they share a source.
func uniteSources(done, more *vector.Vector) error {
	if shared := done.BitSet().IntersectionCardinality(more.BitSet()); shared > 0 {
		return fmt.Errorf("%w: %d sources would be counted twice", semiring.ErrArgument, shared)
	}
	done.BitSet().InPlaceUnion(more.BitSet())
	return nil
}

func checkComplete(done *vector.Vector) error {
	if missing := done.Len() - done.Count(); missing > 0 {
		return fmt.Errorf("%w: %d of %d sources are missing", semiring.ErrArgument, missing, done.Len())
	}
	return nil
}

// readSources reads a set of sources. If the data ends early, the set is empty and
// the reader keeps the error.
func readSources(in *checked.Reader, vertices uint32) (*vector.Vector, error) {
	if vertices > vector.MaxLen {
		return nil, fmt.Errorf("the data is damaged: it claims %d vertices", vertices)
	}
	n := int(vertices)
	words := checked.ReadSlice[uint64](in, (n+63)/64)
	if len(words) < (n+63)/64 {
		return vector.New(0)
	}
	if n%64 != 0 && words[n/64]>>(n%64) != 0 {
		return nil, errors.New("the data is damaged: a source is out of range")
	}
	return vector.FromBitSet(bitset.FromWithLength(uint(n), words))
}
