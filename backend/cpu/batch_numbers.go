package cpu

import (
	"context"

	"github.com/boolblas/boolblas/backend"
)

// Package semiring computes on the numbers of a batch on the host.

func (*Backend) newBatchNumbers(backend.Space, int, backend.Type, backend.Word) (backend.Numbers, error) {
	return nil, backend.ErrSkip
}

func (*Backend) computeBatch(backend.Computation) error { return backend.ErrSkip }

func (*Backend) compareBatch(backend.Comparison) error { return backend.ErrSkip }

func (*Backend) reduceBatch(backend.Reduction) error { return backend.ErrSkip }

func (*loaded) multiplyBatchNumbers(context.Context, backend.NumberProduct) (backend.Kernel, error) {
	return "", backend.ErrSkip
}
