package cpu

import (
	"math"

	"github.com/boolblas/boolblas/backend/cpu/internal/kernel"
	"github.com/boolblas/boolblas/internal/memory"
)

// compactRows is a second copy of rows that are short and local, as those of road
// networks and meshes are. Their searches wait on memory, and this form has less
// to fetch. See kernel.Apart for the layout.
type compactRows struct {
	width   int // 0 if the rows do not suit
	records []int16
}

// span returns the width that v's row needs, which is too much if it has a
// neighbour that a record cannot name.
func (a *adjacency) span(v uint32) int {
	row := a.row(v)
	if len(row) <= kernel.MaxWidth {
		for _, u := range row {
			if step := int64(u) - int64(v); step == 0 || max(step, -step) > math.MaxInt16 {
				return math.MaxInt
			}
		}
	}
	return len(row)
}

// compactWidth returns the least width that holds nine rows in ten and most of
// the edges, judging by a sample, or 0.
func (a *adjacency) compactWidth() int {
	stride := uint32(a.rows()/1024) | 1
	for width := kernel.MinWidth; width <= kernel.MaxWidth; width *= 2 {
		var rows, fitting, edges int
		for v := uint32(0); v < uint32(a.rows()); v += stride {
			if rows++; a.span(v) <= width {
				fitting, edges = fitting+1, edges+a.degree(v)
			}
		}
		if 10*fitting >= 9*rows && 4*float64(edges)*float64(stride) >= 3*float64(len(a.indices)) && edges > 0 {
			return width
		}
	}
	return 0
}

func (a *adjacency) buildCompact() {
	width := a.compactWidth()
	if width == 0 {
		return
	}
	records := memory.Make[int16](a.rows() * width)
	a.eachRow(func(v uint32) {
		record := records[int(v)*width:]
		if a.span(v) > width {
			record[0] = kernel.Apart
			return
		}
		for k, u := range a.row(v) {
			record[k] = int16(u - v)
		}
	})
	a.compact = compactRows{width, records}
}

// pushCompact is pushRows on compact records.
func (s *stepper) pushCompact(w *worker, frontier []uint32) {
	c := &s.along.compact
	for len(frontier) > 0 {
		rows := min(len(frontier), blockVertices/c.width)
		n, left := s.b.kernels.ExpandCompact(frontier[:rows], c.records, c.width, w.vertices, s.ownersOf(w), w.apart[:])
		if s.admit(w, n); left > 0 {
			s.pushRows(w, w.apart[:left])
		}
		if frontier = frontier[rows:]; len(frontier) > 0 && s.ctx.Err() != nil {
			return
		}
	}
}
