package cpu

import (
	"context"
	"errors"
	"fmt"

	"github.com/boolblas/boolblas/backend"
)

func newBatch(_ *Backend, _ backend.Space, width int) (backend.Vector, error) {
	return nil, fmt.Errorf("cpu: a batch of %d lanes: %w", width, errors.ErrUnsupported)
}

func (*loaded) multiplyBatch(context.Context, backend.Product) (backend.Kernel, error) {
	return "", fmt.Errorf("cpu: a product of batches: %w", errors.ErrUnsupported)
}
