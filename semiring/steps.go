package semiring

import (
	"context"
	"errors"
	"io"
	"math/bits"
	"slices"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/internal/memory"
)

// stepper runs fixed points from single products, for a backend that does not
// fuse them.
type stepper struct {
	matrix  backend.Matrix
	walk    backend.Walk
	product backend.Product // frontier⟨¬visited, replace⟩ = frontier·A
	blocked backend.Entries // in each lane
	owned   []io.Closer
}

func (st *stepper) open(s *Space, width int) error {
	var vectors [2]backend.Vector
	for k := range vectors {
		v, err := s.backend.NewVector(s.stored(), width)
		if err != nil {
			return err
		}
		vectors[k], st.owned = v, append(st.owned, v)
	}
	st.product = backend.Product{
		Write: backend.Write{Mask: vectors[1], Complement: true, Replace: true},
		Out:   vectors[0], In: vectors[0], Transposed: st.walk.Transposed, Direction: st.walk.Direction,
	}
	if st.walk.Blocked == nil {
		return nil
	}
	err := st.walk.Blocked.Entries(&st.blocked)
	st.blocked.Lanes = slices.Repeat([]uint64{^uint64(0) >> (64 - width)}, len(st.blocked.Indices))
	return err
}

func (st *stepper) close(err *error) {
	for _, c := range st.owned {
		*err = errors.Join(*err, c.Close())
	}
}

// run searches from start, and shows visit each level that is not empty, from
// level 0, until it returns false.
func (st *stepper) run(ctx context.Context, start backend.Entries,
	visit func(level int, found backend.Entries, kernel Kernel) bool,
) error {
	frontier, visited := st.product.Out, st.product.Mask
	if err := errors.Join(frontier.Clear(), frontier.Insert(start), visited.Clear(), visited.Insert(st.blocked)); err != nil {
		return err
	}
	var found backend.Entries
	var kernel Kernel
	for level := 0; ; level++ {
		found.Indices, found.Lanes = found.Indices[:0], found.Lanes[:0]
		err := frontier.Entries(&found)
		if err != nil || len(found.Indices) == 0 || !visit(level, found, kernel) || level == st.walk.MaxDepth {
			return err
		}
		if err = errors.Join(ctx.Err(), visited.Combine(backend.Combination{A: visited, B: frontier})); err != nil {
			return err
		}
		if kernel, err = st.matrix.Multiply(ctx, st.product); err != nil {
			return err
		}
	}
}

func searchBySteps(ctx context.Context, space *Space, m backend.Matrix, s backend.Search) (summary Summary, err error) {
	st := stepper{matrix: m, walk: s.Walk}
	defer st.close(&err)
	if err = st.open(space, 1); err != nil {
		return summary, err
	}
	if s.Parents != nil {
		parents, err := space.backend.NewValues(space.stored(), 1, NoVertex)
		if err != nil {
			return summary, err
		}
		st.product.Semiring, st.product.Values, st.owned = backend.AnyParent, parents, append(st.owned, parents)
	}
	if s.Visited != nil {
		if err = s.Visited.Clear(); err != nil {
			return summary, err
		}
	}
	fill(s.Levels, Unreached)
	var failed error
	sources := slices.Clone(s.Sources) // they may share memory with Parents
	start := laneEntries(sources, 1, func(int) int { return 0 })
	err = st.run(ctx, start, func(level int, found backend.Entries, kernel Kernel) bool {
		summary.Reached, summary.Depth = summary.Reached+len(found.Indices), level
		if s.Levels != nil {
			for _, v := range found.Indices {
				s.Levels[v] = int32(level)
			}
		}
		if s.Trace != nil && level > 0 {
			s.Trace(Step{Level: level, Found: len(found.Indices), Kernel: kernel})
		}
		if s.Visited != nil {
			failed = s.Visited.Combine(backend.Combination{A: s.Visited, B: st.product.Out})
		}
		return failed == nil && !slices.Contains(found.Indices, s.Target)
	})
	if err = errors.Join(err, failed); err != nil || s.Parents == nil {
		return summary, err
	}
	err = st.product.Values.Read(0, s.Parents)
	for _, v := range sources {
		s.Parents[v] = v
	}
	return summary, err
}

func searchEachBySteps(ctx context.Context, space *Space, m backend.Matrix, s backend.Searches, maxMemory int64) (err error) {
	n, width := space.Len(), min(len(s.Sources), 64)
	var levels []int32
	if s.Levels != nil {
		if err = memory.Check("the levels of one search", 4*float64(n), maxMemory); err != nil {
			return err
		}
		width = int(min(int64(width), maxMemory/(4*int64(n))))
		levels = make([]int32, width*n)
	}
	st := stepper{matrix: m, walk: s.Walk}
	defer st.close(&err)
	if err = st.open(space, width); err != nil {
		return err
	}
	for first := 0; first < len(s.Sources); first += width {
		sources := s.Sources[first:min(first+width, len(s.Sources))]
		fill(levels, Unreached)
		start := laneEntries(sources, width, func(k int) int { return k })
		err = st.run(ctx, start, func(level int, found backend.Entries, _ Kernel) bool {
			recordLevel(s, first, level, found, levels, n)
			return true
		})
		for k := 0; err == nil && s.Levels != nil && k < len(sources); k++ {
			if err = ctx.Err(); err == nil {
				err = s.Levels(first+k, levels[k*n:(k+1)*n:(k+1)*n])
			}
		}
		if err != nil {
			return err
		}
		if s.Progress != nil {
			s.Progress(first + len(sources))
		}
	}
	return nil
}

// recordLevel feeds the sinks one level of the searches from source first on.
func recordLevel(s backend.Searches, first, level int, found backend.Entries, levels []int32, n int) {
	var perLane [64]uint32
	for k, v := range found.Indices {
		if level > 0 {
			s.ByTarget.Add(int(v), uint32(level), uint32(bits.OnesCount64(found.Lanes[k])))
		}
		for lanes := found.Lanes[k]; lanes != 0; lanes &= lanes - 1 {
			lane := bits.TrailingZeros64(lanes)
			perLane[lane]++
			if levels != nil {
				levels[lane*n+int(v)] = int32(level)
			}
		}
	}
	for lane, count := range perLane {
		if level > 0 && count > 0 {
			s.BySource.Add(first+lane, uint32(level), count)
		}
	}
}

func fill[T any](s []T, value T) {
	for i := range s {
		s[i] = value
	}
}
