package panel

import (
	"sync"
	"sync/atomic"
)

const (
	// maxStride is the number of words in the line of a full panel: a cache line.
	maxStride = 8
	// maxLanes is the number of lanes in a full panel.
	maxLanes = 64 * maxStride
)

// panel holds up to maxLanes lanes of a batch.
//
// Many goroutines may read a panel at once. Under mu, a reader may give it a table
// or tidy its list, neither of which disturbs another reader.
type panel struct {
	n     int
	count int64
	// live has each lane that is not empty, and perhaps others.
	live line
	// listed is the length of list after the last write.
	listed int

	// list has each vertex with a lane. While untidy, it also has repeats and
	// vertices that have lost their lanes. Read it through [work.source].
	list   []uint32
	untidy atomic.Bool
	// packed has a line for each of list, or is empty.
	packed []uint64
	table  atomic.Pointer[table]

	loans atomic.Int32
	mu    sync.Mutex
}

// size is at least the number of vertices with a lane.
func (p *panel) size() int { return int(min(int64(p.listed), p.count)) }

// isDense reports whether a pass over p's table beats following its list, which leads
// to scattered memory.
func (p *panel) isDense() bool { return len(p.packed) == 0 && p.size() > p.n/denseShare }

// reset empties p, at the cost of its list.
func (p *panel) reset() {
	if t := p.table.Load(); t != nil {
		t.release(p.list)
		p.table.Store(nil)
	}
	if p.loans.Load() != 0 {
		p.loans.Store(0)
	}
	if p.untidy.Load() {
		p.untidy.Store(false)
	}
	p.count, p.live, p.listed, p.list, p.packed = 0, line{}, 0, p.list[:0], p.packed[:0]
}

// source is a list of vertices and their lines.
type source struct {
	// list is nil for the vertices from 0 to size-1.
	list   []uint32
	size   int
	lines  []uint64
	layout layout
}

// layout tells which of a source's lines belongs to a vertex.
type layout uint8

const (
	byVertex layout = iota
	byPosition
	uniform // all have the first line
)

// rising and zeros are the places of a task's lines, where they are not its vertices.
var rising, zeros [grain]uint32

func init() {
	for k := range rising {
		rising[k] = uint32(k)
	}
}

func tasksFor(vertices int) int { return (vertices + grain - 1) / grain }

// vertices returns those of a task, perhaps in buffer.
func (s *source) vertices(task int, buffer []uint32) []uint32 {
	lo, hi := task*grain, min((task+1)*grain, s.size)
	if s.list != nil {
		return s.list[lo:hi]
	}
	buffer = buffer[:hi-lo]
	for k := range buffer {
		buffer[k] = uint32(lo + k)
	}
	return buffer
}

// places returns, for the vertices of a task, which of lines each has.
func (s *source) places(task, stride int, vertices []uint32) (places []uint32, lines []uint64) {
	switch s.layout {
	case byPosition:
		return rising[:len(vertices)], s.lines[task*grain*stride:]
	case uniform:
		return zeros[:len(vertices)], s.lines
	}
	return vertices, s.lines
}

// line returns that of the k-th listed vertex.
func (s *source) line(k, stride int) []uint64 {
	if s.layout == byVertex {
		k = int(s.list[k])
	}
	return s.lines[k*stride:][:stride]
}

// source returns each vertex of p once, with its line.
func (w *work) source(p *panel) source {
	if len(p.packed) > 0 || p.count == 0 {
		return source{p.list, len(p.list), p.packed, byPosition}
	}
	w.tidy(p)
	return source{p.list, len(p.list), p.table.Load().lines, byVertex}
}

// tidy drops the repeats and the empty vertices from p's list.
func (w *work) tidy(p *panel) {
	if !p.untidy.Load() {
		return
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	if !p.untidy.Load() {
		return
	}
	t, marks, kept := p.table.Load(), w.emptyMarks(p.n), p.list[:0]
	for _, v := range p.list {
		if marks[v] == 0 && !isEmpty(t.line(v)) {
			marks[v], kept = 1, append(kept, v)
		}
	}
	for _, v := range kept {
		marks[v] = 0
	}
	p.list = kept
	p.untidy.Store(false)
}

// index returns p's lines by vertex. They last until [work.endLoans].
func (w *work) index(p *panel) []uint64 {
	if t := p.table.Load(); t != nil {
		return t.lines
	}
	for _, l := range w.loans {
		if l.panel == p {
			return l.table.lines
		}
	}
	if p.listed > fewVertices && p.outgrowsLoans() {
		return w.keepTable(p).lines
	}
	t := w.tabulate(p)
	w.loans = append(w.loans, loan{p, t})
	return t.lines
}

// outgrowsLoans counts a loan, and reports whether p should keep the table.
func (p *panel) outgrowsLoans() bool {
	loans := p.loans.Add(1)
	return loans > mostLoans || loans > mostDenseLoans && p.listed > p.n/packedShare
}

// loan is a table that holds the lines of a packed panel.
type loan struct {
	panel *panel
	table *table
}

// endLoans must come before a write to any panel that was indexed.
func (w *work) endLoans() {
	for _, l := range w.loans {
		l.table.release(l.panel.list)
	}
	clear(w.loans)
	w.loans = w.loans[:0]
}

// keepTable returns p's table, and makes one if there is none.
func (w *work) keepTable(p *panel) *table {
	if t := p.table.Load(); t != nil {
		return t
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.table.Load() == nil {
		p.table.Store(w.tabulate(p))
	}
	return p.table.Load()
}

// tabulate copies the lines of a packed panel into a table.
func (w *work) tabulate(p *panel) *table {
	t := takeTable(p.n, w.stride)
	w.update(w.unite, t, w.source(p))
	return t
}

// edit returns the table of a panel that is about to change in place.
func (w *work) edit(p *panel) *table {
	t := w.keepTable(p)
	p.packed = p.packed[:0]
	return t
}

// edited follows a change in place. A list that is mostly stale is tidied, so that
// it cannot grow without end.
func (w *work) edited(p *panel) {
	if p.count == 0 {
		p.reset()
	} else if int64(len(p.list)) > 2*min(p.count, int64(p.n))+fewVertices {
		w.tidy(p)
	}
	p.listed = len(p.list)
}

func isEmpty(words []uint64) bool {
	var some uint64
	for _, word := range words {
		some |= word
	}
	return some == 0
}

func addLanes(dst *line, words []uint64) {
	for j, word := range words {
		dst[j] |= word
	}
}
