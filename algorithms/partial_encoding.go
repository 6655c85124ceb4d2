package algorithms

import (
	"context"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	"github.com/bits-and-blooms/bitset"

	"github.com/boolblas/boolblas/internal/checked"
	"github.com/boolblas/boolblas/internal/parallel"
	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/semiring"
	"github.com/boolblas/boolblas/vector"
)

// docs/scale.md describes the stored form.
const (
	partialMagic   = "BBCLOSE\n"
	partialVersion = 1
	// hashBlock is the number of elements that are hashed in one task. It is
	// part of the stored form.
	hashBlock = 1 << 16
)

// fingerprint identifies a matrix: the SHA-256 of the SHA-256 of each block of
// its offsets and then of its indices.
type fingerprint [sha256.Size]byte

func fingerprintOf(ctx context.Context, m *matrix.Matrix) (fingerprint, error) {
	offsets, indices := m.CSR()
	first, err := hashBlocks(ctx, offsets)
	if err != nil {
		return fingerprint{}, err
	}
	second, err := hashBlocks(ctx, indices)
	return sha256.Sum256(append(first, second...)), err
}

func hashBlocks[T int64 | uint32](ctx context.Context, values []T) ([]byte, error) {
	hashes := make([]byte, (len(values)+hashBlock-1)/hashBlock*sha256.Size)
	buffers := make([][]byte, parallel.Workers())
	return hashes, parallel.Ranges(ctx, len(buffers), len(values), hashBlock, func(worker, lo, hi int) {
		buffers[worker], _ = binary.Append(buffers[worker][:0], binary.LittleEndian, values[lo:hi]) // fixed sizes: no error
		hash := sha256.Sum256(buffers[worker])
		copy(hashes[lo/hashBlock*sha256.Size:], hash[:])
	})
}

// WriteTo stores p, with a version and checksums, in a form that each later
// release reads. It takes 12 bytes a vertex, or 28 with harmonic sums.
func (p *PartialCloseness) WriteTo(w io.Writer) (int64, error) {
	if err := p.checkShape(); err != nil {
		return 0, err
	}
	out := checked.NewWriter(w, partialMagic, partialVersion)
	out.Value(p.task)
	out.Checksum()
	checked.WriteSlice(out, p.Sources.BitSet().Words())
	checked.WriteSlice(out, p.Sums.Reached)
	checked.WriteSlice(out, p.Sums.Farness)
	words := make([]uint64, 0, 2*len(p.Sums.Harmonic))
	for _, h := range p.Sums.Harmonic {
		words = append(words, h.Whole, h.Fraction)
	}
	checked.WriteSlice(out, words)
	out.Checksum()
	return out.Result()
}

// ReadPartialCloseness reads what [PartialCloseness.WriteTo] wrote, and nothing
// beyond it. Memory grows with the data that r holds, not with what it claims.
func ReadPartialCloseness(r io.Reader) (*PartialCloseness, error) {
	in := checked.NewReader(r, partialMagic, partialVersion, "a partial closeness")
	var p PartialCloseness
	in.Value(&p.task)
	if err := in.Checksum(); err != nil {
		return nil, err
	}
	if p.task.Vertices > vector.MaxLen {
		return nil, fmt.Errorf("the data is damaged: it claims %d vertices", p.task.Vertices)
	}
	n := int(p.task.Vertices)
	sources := checked.ReadSlice[uint64](in, (n+63)/64)
	p.Sums.Reached = checked.ReadSlice[uint32](in, n)
	p.Sums.Farness = checked.ReadSlice[uint64](in, n)
	if p.task.Harmonic {
		words := checked.ReadSlice[uint64](in, 2*n)
		p.Sums.Harmonic = make([]semiring.Harmonic, len(words)/2)
		for v := range p.Sums.Harmonic {
			p.Sums.Harmonic[v] = semiring.Harmonic{Whole: words[2*v], Fraction: words[2*v+1]}
		}
	}
	err := in.Checksum()
	if err != nil {
		return nil, err
	}
	if n%64 != 0 && sources[n/64]>>(n%64) != 0 {
		return nil, errors.New("the data is damaged: a source is out of range")
	}
	if p.Sources, err = vector.FromBitSet(bitset.FromWithLength(uint(n), sources)); err != nil {
		return nil, err
	}
	return &p, nil
}
