package cuda

import (
	"context"
	_ "embed"
	"errors"
	"fmt"
	"time"
	"unsafe"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/backend_cuda/internal/driver"
	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/matrix/reorder"
)

//go:embed kernels/kernels.ptx
var ptx string

const (
	// timeSlice is how long a search runs before its kernel yields to the host.
	// The shortest display watchdog, Windows', allows 2 s.
	timeSlice = 100 * time.Millisecond
	// searchesToReorder is about the fewest that repay reordering: in the paper
	// it takes seconds to minutes, and saves milliseconds a search.
	searchesToReorder = 1000
)

// Backend is one GPU. It serves many goroutines, whose operations take turns.
type Backend struct {
	device    Device
	options   Options
	context   *driver.Context
	timeSlice time.Duration

	eager, lazy, multi, product driver.Kernel
	combine, count, insert      driver.Kernel

	owned          arena
	barrier, tally driver.Pointer
}

// Open prepares the GPU with an ordinal from [Devices], and checks its answers
// on a small graph. The first call on a machine takes a few seconds, while the
// driver compiles the kernels for its cache.
func Open(ordinal int, o Options) (*Backend, error) {
	b, err := openUnchecked(ordinal, o)
	if err != nil {
		return nil, err
	}
	if err := b.checkAnswers(); err != nil {
		return nil, errors.Join(fmt.Errorf("%w: %s failed the known-answer check: %w", ErrUnavailable, b.device.Name, err), b.Close())
	}
	return b, nil
}

func openUnchecked(ordinal int, o Options) (*Backend, error) {
	if err := o.check(); err != nil {
		return nil, err
	}
	library, devices, err := findDevices()
	if err != nil {
		return nil, err
	}
	if ordinal < 0 || ordinal >= len(devices) {
		return nil, fmt.Errorf("%w: there is no device %d; choose from 0 to %d", ErrUnavailable, ordinal, len(devices)-1)
	}
	d := describe(library, ordinal, devices[ordinal])
	if d.Unusable != nil {
		return nil, d.Unusable
	}
	b := &Backend{device: d, options: o.on(d), timeSlice: timeSlice}
	if b.context, err = library.Open(devices[ordinal]); err != nil {
		return nil, fmt.Errorf("%w: %w", ErrUnavailable, err)
	}
	if err := b.do(b.loadKernels); err != nil {
		return nil, errors.Join(fmt.Errorf("%w: %w", ErrUnavailable, err), b.Close())
	}
	return b, nil
}

func (b *Backend) loadKernels(s *driver.Session) {
	cores := "Tensor"
	if b.options.Cores == IntegerCores {
		cores = "Integer"
	}
	s.LoadModule(ptx)
	b.eager, b.lazy = s.Kernel("eager"+cores), s.Kernel("lazy"+cores)
	b.multi, b.product = s.Kernel("multi"+cores), s.Kernel("product"+cores)
	b.combine, b.count, b.insert = s.Kernel("combine"), s.Kernel("count"), s.Kernel("insert")
	b.barrier = b.owned.filled(s, "the backend", 1, 0)
	b.tally = b.owned.alloc(s, "the backend", int64(unsafe.Sizeof(productTally{})))
}

// do runs short work that has no context.
func (b *Backend) do(work func(*driver.Session)) error {
	return b.context.Do(context.Background(), work)
}

// Name returns "cuda".
func (*Backend) Name() string { return "cuda" }

// Device describes the GPU.
func (b *Backend) Device() Device { return b.device }

// Close frees the device. Matrices that are still open stop working, and Close
// reports them in its error.
func (b *Backend) Close() error {
	return errors.Join(b.context.Release(b.owned.free), b.context.Close())
}

// Order implements [backend.Orderer] with [reorder.Auto], unless too few
// searches are expected to repay it.
func (*Backend) Order(ctx context.Context, m *matrix.Matrix, hints backend.Hints) (*matrix.Order, error) {
	if !expects(hints, searchesToReorder) {
		return nil, nil
	}
	return reorder.Auto(ctx, m)
}

func expects(hints backend.Hints, searches int) bool {
	return hints.Searches == 0 || hints.Searches >= searches
}
