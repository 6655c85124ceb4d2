package algorithms

import (
	"context"
	"crypto/sha256"
	"encoding/binary"

	"golang.org/x/sys/cpu"

	"github.com/boolblas/boolblas/internal/parallel"
	"github.com/boolblas/boolblas/internal/word"
	"github.com/boolblas/boolblas/matrix"
)

// hashBlock is the number of elements that are hashed in one task. It is part of the
// stored form.
const hashBlock = 1 << 16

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
	return hashes, parallel.Ranges(ctx, parallel.Workers(), len(values), hashBlock, func(_, lo, hi int) {
		block := word.Cast[byte](values[lo:hi])
		if cpu.IsBigEndian {
			block, _ = binary.Append(nil, binary.LittleEndian, values[lo:hi]) // fixed sizes: no error
		}
		hash := sha256.Sum256(block)
		copy(hashes[lo/hashBlock*sha256.Size:], hash[:])
	})
}
