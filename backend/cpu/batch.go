package cpu

import (
	"sync"
	"sync/atomic"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/backend/cpu/internal/panel"
	"github.com/boolblas/boolblas/internal/fastpath"
	"github.com/boolblas/boolblas/internal/memory"
)

// batch is a vector of several lanes. It is stored by vertex, so that lanes that
// meet at a vertex share its edges, or as a bitVector for each lane, which is faster
// where they seldom meet. Products choose the form, and other operations follow.
type batch struct {
	b     *Backend
	space backend.Space
	width int
	costs *batchCosts

	// A form that is not in forms is empty. A reader that needs one builds it under
	// mu, and leaves the other alone. A writer keeps only the one that it writes.
	forms  atomic.Uint32
	mu     sync.Mutex
	panels *panel.Batch
	lanes  *laneSet // nil until it is needed

	history history
	// converted counts the bits that readers have moved to panels since a product last looked.
	converted atomic.Int64
}

// form is a way to store a batch.
type form = uint32

const (
	byVertex form = 1 << iota
	byLane
)

func newBatch(b *Backend, s backend.Space, width int) (backend.Vector, error) {
	// A batch that receives products needs a second table for them.
	if err := memory.Check("the batch", 2*float64(s.Len)*float64(panel.TableBytes(width)), 0); err != nil {
		return nil, err
	}
	w := &batch{b: b, space: s, width: width, costs: &measuredBatchCosts, panels: panel.New(b.machine(), s.Len, width)}
	w.forms.Store(byVertex)
	return w, nil
}

func (b *Backend) machine() panel.Machine {
	return panel.Machine{Set: b.isa, Threads: b.threads, Pool: (*panelPool)(b.pool), Share: panelShare * b.costs.share}
}

// panelPool lends a backend's threads to package panel.
type panelPool workerPool

func (p *panelPool) Run(do func(worker, task int), tasks int) {
	(*workerPool)(p).run(taskFunc(do), tasks)
}

type taskFunc func(worker, task int)

func (f taskFunc) do(worker, task int) { f(worker, task) }

func (w *batch) has(f form) bool { return w.forms.Load()&f != 0 }

// read makes sure that w has form f.
func (w *batch) read(f form) *batch {
	if w.has(f) {
		return w
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	switch {
	case w.has(f):
	case f == byLane:
		w.laneSet().copyFrom(w.panels)
	default:
		w.lanes.copyTo(w.panels)
		w.converted.Add(min(w.lanes.count, w.lanes.transposeMoves()))
	}
	w.forms.Or(f)
	return w
}

// write leaves w in form f alone. It must follow the reads of an operation's inputs.
// Unless keep is set, w may lose its bits.
func (w *batch) write(f form, keep bool) *batch {
	if keep {
		w.read(f)
	}
	if w.forms.Load() == f {
		return w
	}
	if f == byLane {
		w.laneSet()
		w.panels.Clear()
	} else {
		w.lanes.clear()
	}
	w.forms.Store(f)
	return w
}

func (w *batch) count() int64 {
	if w.has(byVertex) {
		return w.panels.Count()
	}
	return w.lanes.count
}

func overwrites(write *backend.Write) bool {
	return !write.Accumulate && (write.Mask == nil || write.Replace)
}

// panelMask returns a mask of either width in the form that package panel takes.
func panelMask(mask backend.Vector, complement bool) panel.Mask {
	switch u := mask.(type) {
	case nil:
		return panel.Mask{}
	case *batch:
		return panel.Mask{Batch: u.read(byVertex).panels, Complement: complement}
	}
	return panel.Mask{Narrow: (*narrowMask)(mask.(*bitVector)), Complement: complement}
}

// ownsMask is false for a mask that another backend has wrapped.
func ownsMask(mask backend.Vector) bool {
	switch mask.(type) {
	case nil, *batch, *bitVector:
		return true
	}
	return false
}

// narrowMask is a vector as the mask of each lane.
type narrowMask bitVector

func (m *narrowMask) Bitmap() []uint64 { return m.bitmap }

func (m *narrowMask) Len() int { return m.count }

func (m *narrowMask) AppendTo(dst []uint32) []uint32 { return m.appendMembers(m.b.kernels, dst) }

// writePanels readies w and the mask for a write by vertex.
func (w *batch) writePanels(write *backend.Write) (*panel.Batch, panel.Write) {
	mask := panelMask(write.Mask, write.Complement)
	return w.write(byVertex, !overwrites(write)).panels, panel.Write{Mask: mask, Replace: write.Replace, Accumulate: write.Accumulate}
}

func (w *batch) Combine(c backend.Combination) error {
	x, y := c.A.(*batch), c.B.(*batch)
	operands := w.operandsOf(&c.Write, x, y)
	if operands.price(byLane)+w.lanesPrice() < operands.price(byVertex) {
		w.combineLanes(c)
		return nil
	}
	x.read(byVertex)
	y.read(byVertex)
	out, write := w.writePanels(&c.Write)
	out.Combine(write, c.Operator, x.panels, y.panels)
	return nil
}

func (w *batch) Fill(write backend.Write) error {
	if !ownsMask(write.Mask) {
		return backend.ErrSkip
	}
	out, how := w.writePanels(&write)
	out.Fill(how)
	return nil
}

func (w *batch) Insert(e backend.Entries) error {
	if w.has(byVertex) {
		w.write(byVertex, true).panels.Insert(e.Indices, e.Lanes, w.space.Order.ToNew())
	} else {
		w.lanes.insert(e, w.space.Order)
	}
	return nil
}

func (w *batch) Remove(e backend.Entries) error {
	w.write(byVertex, true).panels.Remove(e.Indices, e.Lanes, w.space.Order.ToNew())
	return nil
}

func (w *batch) Clear() error {
	w.write(byVertex, false).panels.Clear()
	w.history = history{}
	w.converted.Store(0)
	return nil
}

func (w *batch) Count() (int64, error) { return w.count(), nil }

func (w *batch) CountLanes(counts []int) error {
	if !w.has(byLane) {
		w.panels.CountLanes(counts)
		return nil
	}
	for k, lane := range w.lanes.vectors {
		counts[k] = lane.count
	}
	return nil
}

func (w *batch) Has(lane int, i uint32) (bool, error) {
	if w.has(byLane) {
		return w.lanes.vectors[lane].Has(0, i)
	}
	return w.panels.Has(lane, w.space.Order.New(i)), nil
}

func (w *batch) Entries(e *backend.Entries) error {
	start := len(e.Indices)
	e.Indices, e.Lanes = w.read(byVertex).panels.AppendEntries(e.Indices, e.Lanes)
	w.rename(e.Indices[start:])
	return nil
}

func (w *batch) AppendIndices(dst []uint32) ([]uint32, error) {
	start := len(dst)
	dst = w.read(byVertex).panels.AppendVertices(dst)
	w.rename(dst[start:])
	return dst, nil
}

// rename turns vertices into the user's indices.
func (w *batch) rename(vertices []uint32) {
	if names := w.space.Order.ToOld(); names != nil {
		for k, v := range vertices {
			vertices[k] = names[v]
		}
	}
}

func (w *batch) First(from uint32) (uint32, error) {
	return w.read(byVertex).panels.First(from, w.space.Order.ToNew(), w.space.Order.ToOld()), nil
}

func (*batch) Accepts(f backend.Feature) bool {
	return f == backend.NarrowMask || f == fastpath.Reuse || f == fastpath.Collected
}

func (*batch) Close() error { return nil }
