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
	"github.com/boolblas/boolblas/internal/fastpath"
	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/matrix/reorder"
)

//go:embed kernels/kernels.ptx
var ptx string

// The optional interfaces that this backend has.
var (
	_ backend.Orderer    = (*Backend)(nil)
	_ backend.Calculator = (*Backend)(nil)
	_ backend.Fuser      = (*loaded)(nil)
	_ fastpath.Meeter    = (*loaded)(nil)
	_ backend.Reducer    = (*loaded)(nil)
	_ fastpath.Extras    = (*bitmaps)(nil)
	_ backend.Accepter   = (*table)(nil)
)

// Backend is one GPU. It serves many goroutines, whose operations take turns.
type Backend struct {
	device    Device
	options   Options
	context   *driver.Context
	timeSlice time.Duration

	eager, lazy, meet, multi, pack driver.Kernel

	// These are touched only in sessions.
	steps   stepQueue
	orders  orders
	spares  spares
	owned   arena
	barrier driver.Pointer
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
	b := &Backend{device: d, options: o.on(d), timeSlice: timeSlice, orders: orders{}}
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
	b.meet, b.multi, b.pack = s.Kernel("meet"), s.Kernel("multi"+cores), s.Kernel("pack")
	b.barrier = b.owned.filled(s, "the backend", 1, 0)
	b.steps = stepQueue{plain: s.Kernel("plainSteps" + cores), general: s.Kernel("steps" + cores), limit: maxSteps}
	b.steps.args = stepsArgs{
		barrier: b.barrier, tensorSearches: b.options.tensorSearches(),
		tallies: b.owned.filled(s, "the backend", tallyCount*int64(unsafe.Sizeof(stepTally{}))/4, 0),
	}
	if b.device.Watchdog {
		b.steps.limit = 1 // a launch of steps cannot yield
	}
}

// do runs short work that has no context.
func (b *Backend) do(work func(*driver.Session)) error {
	return b.context.Do(context.Background(), work)
}

// Name returns "cuda".
func (*Backend) Name() string { return "cuda" }

// Device describes the GPU.
func (b *Backend) Device() Device { return b.device }

// KernelTime waits for the device, and returns how long it has run kernels since
// the first call. That leaves out copies and all that the host does. From the first
// call on, each launch takes a few microseconds more.
func (b *Backend) KernelTime() (total time.Duration, err error) {
	err = b.do(func(s *driver.Session) {
		b.steps.flush(s)
		total = s.KernelTime()
	})
	return total, err
}

// Close frees the device. Matrices that are still open stop working, and Close
// reports them in its error.
func (b *Backend) Close() error {
	err := b.context.Release(func(s *driver.Session) {
		b.owned.free(s)
		b.steps.list.free(s)
		b.spares.free(s)
	})
	return errors.Join(err, b.context.Close())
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
