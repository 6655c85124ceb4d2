package cpu

import (
	"fmt"
	"slices"
	"sync"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/backend/cpu/internal/isa"
	"github.com/boolblas/boolblas/backend/cpu/internal/kernel"
	"github.com/boolblas/boolblas/backend/cpu/internal/numeric"
	"github.com/boolblas/boolblas/internal/errs"
	"github.com/boolblas/boolblas/internal/parallel"
)

// Backend is the CPU backend. It holds no resources, and serves any number of
// matrices and goroutines.
type Backend struct {
	threads int
	isa     isa.Set
	without Shortcut
	storage Storage
	err     error

	kernels      *kernel.Set
	pool         *workerPool
	costs        costs
	numeric      *numeric.Set
	calculations sync.Pool
}

// Option configures a [Backend]. A wrong one makes Load fail.
type Option func(*Backend)

// maxThreads is far above any machine, and keeps a typing error from allocating.
const maxThreads = 1 << 14

// New returns a CPU backend.
func New(options ...Option) *Backend {
	b := &Backend{threads: parallel.Workers(), isa: isa.Best(), storage: AutoStorage, costs: measuredCosts}
	for _, option := range options {
		if option != nil {
			option(b)
		}
	}
	b.kernels, b.pool = kernel.For(b.isa), newWorkerPool(b.threads)
	b.numeric = numeric.For(b.isa)
	return b
}

// WithThreads sets the most threads that one operation uses. The default, and
// the meaning of 0, is GOMAXPROCS, which also governs loading.
func WithThreads(n int) Option {
	return func(b *Backend) {
		if n < 0 || n > maxThreads {
			b.err = fmt.Errorf("cpu: %w: %d threads; give 0 to %d", errs.Argument, n, maxThreads)
		} else if n > 0 {
			b.threads = n
		}
	}
}

// Instructions names a set of kernels.
type Instructions string

// The sets of kernels.
const (
	PureGo Instructions = "go"
	AVX2   Instructions = "avx2"
	AVX512 Instructions = "avx512"
	NEON   Instructions = "neon"
)

// Available lists the sets of kernels that can run here, from the slowest. The
// last is the default.
func Available() []Instructions {
	var names []Instructions
	for _, set := range isa.Available() {
		names = append(names, Instructions(set.String()))
	}
	return names
}

// WithInstructions chooses one of the [Available] sets of kernels.
func WithInstructions(set Instructions) Option {
	return func(b *Backend) {
		if k := slices.Index(Available(), set); k >= 0 {
			b.isa = isa.Available()[k]
		} else {
			b.err = fmt.Errorf("cpu: %w: the %q kernels cannot run here; these can: %v", errs.Argument, set, Available())
		}
	}
}

// Shortcut is a set of ways to get the same distance sums with less work.
type Shortcut uint32

// The shortcuts. All are in use by default, where they pay.
const (
	// SplitComponents searches each component apart.
	SplitComponents Shortcut = 1 << iota
	// FoldTrees derives the sums of a hanging tree from those of its root.
	FoldTrees
	// FoldTwins searches once for vertices with the same neighbours.
	FoldTwins
	// GroupSources puts nearby sources in one batch.
	GroupSources
	// EliminationSweep replaces searches by sweeps over an elimination tree, on
	// graphs with small separators.
	EliminationSweep

	// AllShortcuts is each of them, and any that a later release adds.
	AllShortcuts = ^Shortcut(0)
)

// Without switches shortcuts off, to measure what they give.
func Without(s Shortcut) Option { return func(b *Backend) { b.without |= s } }

func (b *Backend) uses(s Shortcut) bool { return b.without&s == 0 }

// Storage names the form of the matrix that the pushes of a single vector read.
type Storage string

// The forms of storage.
const (
	// AutoStorage is bit tiles where the graph suits them, and otherwise CSR.
	AutoStorage Storage = "auto"
	// CSR is compressed sparse rows.
	CSR Storage = "csr"
	// BVSS is the BLEST paper's slice sets, which are here to be measured: they
	// have won on no graph so far. They serve only (∨, ∧) along the edges, as a
	// slice does not say which of its vertices is the parent.
	BVSS Storage = "bvss"
)

// WithStorage chooses a form of storage.
func WithStorage(s Storage) Option {
	return func(b *Backend) {
		if b.storage = s; s != AutoStorage && s != CSR && s != BVSS {
			b.err = fmt.Errorf("cpu: %w: unknown storage %q", errs.Argument, s)
		}
	}
}

// Name returns "cpu".
func (*Backend) Name() string { return "cpu" }

// Threads returns the most threads that one operation uses.
func (b *Backend) Threads() int { return b.threads }

// Instructions returns the set of kernels in use.
func (b *Backend) Instructions() Instructions { return Instructions(b.isa.String()) }

// NewVector implements [backend.Backend].
func (b *Backend) NewVector(s backend.Space, width int) (backend.Vector, error) {
	if width > 1 {
		return newBatch(b, s, width)
	}
	return &bitVector{set: newSet(s.Len), b: b, space: s}, nil
}
