package cuda

import (
	"context"

	"golang.org/x/sync/semaphore"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/backend_cuda/internal/driver"
	"github.com/boolblas/boolblas/internal/memory"
	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/matrix/bvss"
)

// loaded is a [backend.Matrix]. Load uploads A's slice sets. Those of Aᵀ, and
// the in-edges of either, follow when an operation first needs them.
type loaded struct {
	b       *Backend
	options Options
	host    *matrix.Matrix
	layout  backend.Layout

	preparing         *semaphore.Weighted
	forward, backward side

	// These are touched only in sessions.
	owned   arena
	scratch [scratchKinds]scratch
}

// The uses of scratch memory.
const (
	forQueues = iota
	forBitmaps
	forSources
	forLevels
	forPackedLevels
	forParents
	forUserParents
	forControl
	forTrace
	// These two are zero between steps.
	forResult
	forSums
	scratchKinds
)

// side is the matrix or its transpose: edges from one space to another.
type side struct {
	transposed bool
	from, to   backend.Space

	hasSlices bool
	slices    slicesArg
	virtuals  int64
	lazy      bool

	hasInEdges   bool
	inEdges      inEdgesArg
	inEdgeMemory arena

	hasEta bool
	eta    float32
}

// Load implements [backend.Backend].
func (b *Backend) Load(ctx context.Context, m *matrix.Matrix, layout backend.Layout) (backend.Matrix, error) {
	l, err := b.load(ctx, m, layout, b.options)
	if err != nil {
		return nil, err
	}
	return l, nil
}

func (b *Backend) load(ctx context.Context, m *matrix.Matrix, layout backend.Layout, o Options) (*loaded, error) {
	stored := layout.Slices
	layout.Slices = nil // the device's copy is enough
	l := &loaded{
		b: b, options: o, host: m, layout: layout, preparing: semaphore.NewWeighted(1),
		forward:  side{from: layout.Rows, to: layout.Cols},
		backward: side{from: layout.Cols, to: layout.Rows, transposed: true},
	}
	if err := l.uploadSlices(ctx, &l.forward, stored); err != nil {
		return nil, err
	}
	return l, b.do(func(*driver.Session) {
		b.orders.hold(layout.Rows.Order)
		b.orders.hold(layout.Cols.Order)
	})
}

func (l *loaded) Close() error {
	return l.b.context.Release(func(s *driver.Session) {
		l.b.steps.flush(s)
		if !s.OK() {
			return // the steps still wait, and may use the matrix
		}
		l.owned.free(s)
		l.forward.inEdgeMemory.free(s)
		l.backward.inEdgeMemory.free(s)
		for use := range l.scratch {
			l.scratch[use].free(s)
		}
		l.b.releaseOrder(s, l.layout.Rows.Order)
		l.b.releaseOrder(s, l.layout.Cols.Order)
	})
}

// prepare returns a side that is ready for steps in a direction.
func (l *loaded) prepare(ctx context.Context, transpose bool, direction backend.Direction) (side, error) {
	if err := l.preparing.Acquire(ctx, 1); err != nil {
		return side{}, err
	}
	defer l.preparing.Release(1)
	d := &l.forward
	if transpose && !l.mirrored() {
		d = &l.backward
	}
	var err error
	if !d.hasSlices {
		err = l.uploadSlices(ctx, d, nil)
	}
	if err == nil && direction == backend.Pull {
		err = l.uploadInEdges(ctx, d)
	}
	if err == nil && direction == backend.Auto && !d.hasEta {
		d.eta, err = l.chooseEta(ctx, d)
		d.hasEta = err == nil
	}
	return *d, err
}

// square reports whether rows and columns are stored alike, as a search needs.
func (l *loaded) square() bool {
	return l.layout.Rows.Len == l.layout.Cols.Len && l.layout.Rows.Order == l.layout.Cols.Order
}

// mirrored reports whether the stored matrix is its own transpose.
func (l *loaded) mirrored() bool { return l.square() && l.host.Symmetric() }

// oriented returns the host's matrix or its transpose.
func (l *loaded) oriented(transposed bool) (*matrix.Matrix, error) {
	if !transposed || l.host.Symmetric() {
		return l.host, nil
	}
	if err := l.checkCopy("the transposed matrix", l.host.Cols()); err != nil {
		return nil, err
	}
	return l.host.Transpose(), nil
}

// renumbered returns the host's matrix or its transpose in the spaces' orders.
func (l *loaded) renumbered(ctx context.Context, transposed bool, rows, cols backend.Space) (*matrix.Matrix, error) {
	m, err := l.oriented(transposed)
	if err == nil && (rows.Order != nil || cols.Order != nil) {
		err = l.checkCopy("the renumbered matrix", rows.Len)
	}
	if err != nil {
		return nil, err
	}
	return m.Permute(ctx, rows.Order, cols.Order)
}

func (l *loaded) checkCopy(what string, rows int) error {
	return memory.Check(what, 4*float64(l.host.Count())+8*float64(rows), l.layout.MaxMemory)
}

func (l *loaded) buildSlices(ctx context.Context, d *side) (*bvss.Matrix, error) {
	var (
		m     *matrix.Matrix
		order *matrix.Order
		err   error
	)
	if l.square() { // Build renumbers without a copy
		m, err = l.oriented(d.transposed)
		order = d.from.Order
	} else {
		m, err = l.renumbered(ctx, d.transposed, d.from, d.to)
	}
	if err != nil {
		return nil, err
	}
	return bvss.Build(ctx, m, order, bvss.Options{MaxMemory: l.layout.MaxMemory})
}

// uploadSlices builds the slice sets unless they are given.
func (l *loaded) uploadSlices(ctx context.Context, d *side, sets *bvss.Matrix) (err error) {
	if sets == nil {
		if sets, err = l.buildSlices(ctx, d); err != nil {
			return err
		}
	}
	arrays := sets.Arrays()
	d.virtuals = int64(len(arrays.VirtualToReal))
	d.lazy = l.options.Updates == Lazy || l.options.Updates == AutoUpdates && sets.UpdateDivergence() > lazyDivergence
	err = l.b.build(ctx, &l.owned, func(s *driver.Session, a *arena) {
		const what = "the matrix"
		d.slices = slicesArg{
			realPtrs: upload(s, a, what, arrays.RealPtrs), virtualToReal: upload(s, a, what, arrays.VirtualToReal),
			offsets: upload(s, a, what, arrays.Offsets), rowIDs: upload(s, a, what, arrays.RowIDs),
			masks: upload(s, a, what, arrays.Masks),
		}
	})
	d.hasSlices = err == nil
	return err
}

func (l *loaded) uploadInEdges(ctx context.Context, d *side) error {
	if d.hasInEdges {
		return nil
	}
	reversed, err := l.renumbered(ctx, !d.transposed, d.to, d.from)
	if err != nil {
		return err
	}
	offsets, indices := reversed.CSR()
	err = l.b.build(ctx, &d.inEdgeMemory, func(s *driver.Session, a *arena) {
		const what = "the list of in-edges"
		d.inEdges = inEdgesArg{upload(s, a, what, offsets), upload(s, a, what, indices)}
	})
	d.hasInEdges = err == nil
	return err
}

func (l *loaded) freeInEdges(d *side) error {
	d.hasInEdges, d.inEdges = false, inEdgesArg{}
	return l.b.context.Release(d.inEdgeMemory.free)
}

// warps is the most that have work: one for each VSS, or each word of a pull.
func (d *side) warps() int64 {
	return max(d.virtuals, wordsFor(d.to.Len), wordsFor(d.from.Len)/8)
}
