package reduce

import (
	"context"
	"errors"
	"maps"
	"sync"
	"sync/atomic"

	"golang.org/x/sync/semaphore"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/internal/hostscan"
	"github.com/boolblas/boolblas/internal/reuse"
	"github.com/boolblas/boolblas/matrix"
)

// Of returns the analysis that a *semiring.Matrix keeps. Package semiring sets it,
// because it cannot be imported from here.
var Of func(loaded any) *Analysis

// Analysis keeps what has been learnt about one square matrix. It does each piece of
// work once, on first use, and serves many goroutines at once.
type Analysis struct {
	m *matrix.Matrix
	// served counts the sources of all calls for sums so far.
	served atomic.Int64
	deep   func() bool

	folds      cache[Rules, *Fold]
	reductions cache[*Fold, *Reduction]
	cores      cache[*Reduction, backend.Core]
	searchers  searcherPool
	censuses   reuse.Pool[census]
}

// New returns an analysis of m that has done no work yet.
func New(m *matrix.Matrix) *Analysis {
	a := &Analysis{m: m}
	a.deep = sync.OnceValue(func() bool { return hostscan.Deep(a.Graph().BothWays()...) })
	return a
}

// Graph returns the matrix and its transpose.
func (a *Analysis) Graph() hostscan.Graph { return hostscan.GraphOf(a.m) }

// Deep is [hostscan.Deep] of the graph.
func (a *Analysis) Deep() bool { return a.deep() }

// Rules say what to fold.
type Rules struct {
	// Transposed reverses each arc first.
	Transposed bool
	// TreeHeight is that of the tallest hanging tree to fold. Zero folds none.
	TreeHeight uint8
	Twins      bool
}

// ForSums are the rules by which distance sums are folded, unless a backend
// asks for less.
var ForSums = Rules{TreeHeight: maxHeight, Twins: true}

// Fold folds and groups the vertices. The result depends only on the matrix and the rules.
func (a *Analysis) Fold(ctx context.Context, rules Rules, threads int) (*Fold, error) {
	m := a.m
	if m.Symmetric() {
		rules.Transposed = false
	}
	if rules.Transposed {
		m = m.Transpose()
	}
	f, err := a.folds.get(ctx, rules, func() (*Fold, error) { return newFold(ctx, m, rules, a.Deep(), threads) })
	if f == nil && err == nil { // too little folds
		return a.Fold(ctx, Rules{Transposed: rules.Transposed}, threads)
	}
	return f, err
}

// Reduce is Fold, and also builds the core.
func (a *Analysis) Reduce(ctx context.Context, rules Rules, threads int) (*Reduction, error) {
	f, err := a.Fold(ctx, rules, threads)
	if err != nil {
		return nil, err
	}
	return a.reductions.get(ctx, f, func() (*Reduction, error) { return newReduction(ctx, f, threads) })
}

// Adopt takes over the folds of an earlier analysis of the same matrix. No other call on
// either may be running.
func (a *Analysis) Adopt(earlier *Analysis) { a.folds.values = maps.Clone(earlier.folds.values) }

// Matrix returns the matrix that is analysed.
func (a *Analysis) Matrix() *matrix.Matrix { return a.m }

// Close frees the cores that were loaded on a backend, and forgets the rest. No call of Run
// may be running or follow, but those of Fold and Reduce may.
func (a *Analysis) Close() error {
	var err error
	for _, core := range a.cores.drain() {
		err = errors.Join(err, core.Close())
	}
	a.folds.drain()
	a.reductions.drain()
	a.searchers.idle = nil
	return err
}

// cache holds values that the first caller builds. Unlike with sync.Once, a build
// that fails is tried again, and a caller that waits for one can be cancelled.
type cache[K comparable, V any] struct {
	start  sync.Once
	lock   *semaphore.Weighted
	values map[K]V
}

func (c *cache[K, V]) semaphore() *semaphore.Weighted {
	c.start.Do(func() { c.lock = semaphore.NewWeighted(1) })
	return c.lock
}

// drain empties the cache and returns what it held, unless a build is running.
func (c *cache[K, V]) drain() (values map[K]V) {
	if c.semaphore().TryAcquire(1) {
		values, c.values = c.values, nil
		c.lock.Release(1)
	}
	return values
}

func (c *cache[K, V]) get(ctx context.Context, key K, build func() (V, error)) (value V, err error) {
	if err := c.semaphore().Acquire(ctx, 1); err != nil {
		return value, err
	}
	defer c.lock.Release(1)
	if known, ok := c.values[key]; ok {
		return known, nil
	}
	built, err := build()
	if err != nil {
		return value, err
	}
	if c.values == nil {
		c.values = map[K]V{}
	}
	c.values[key] = built
	return built, nil
}
