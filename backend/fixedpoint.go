package backend

import (
	"context"
	"math"
)

const (
	// Unreached is the level of a vertex that a search did not reach.
	Unreached int32 = -1
	// NoVertex is the parent of a vertex that a search did not reach, and the
	// target of a search that has none.
	NoVertex uint32 = math.MaxUint32
	// NoLimit is the MaxDepth of a search that runs to its end.
	NoLimit = math.MaxInt32
)

// Fuser is a square [Matrix] that runs a whole fixed point itself.
type Fuser interface {
	FixedPoint(ctx context.Context, s Search) (Summary, error)
}

// EachFuser is a square [Matrix] that runs many fixed points itself.
type EachFuser interface {
	FixedPointEach(ctx context.Context, s Searches) error
}

// Walk is what all fixed points share. Each repeats
//
//	frontier⟨¬(visited ∨ Blocked), replace⟩ = frontier ∨.∧ A
//	visited = visited ∨ frontier
//
// until the frontier is empty or MaxDepth steps are done. Sources have level
// 0, blocked or not.
type Walk struct {
	// Sources is not empty, and may hold repeats.
	Sources []uint32
	// Blocked is nil, or has width 1 and applies to each search.
	Blocked    Vector
	Transposed bool
	// MaxDepth is from 0 to NoLimit.
	MaxDepth  int
	Direction Direction

	_ struct{}
}

// Search is one fixed point, whose first frontier is all of Sources. Each sink
// may be nil. One that is not is overwritten whole.
type Search struct {
	Walk
	// Target, unless it is NoVertex, ends the search once the level that holds
	// it is complete.
	Target uint32
	// Levels receives each vertex's level, or Unreached.
	Levels []int32
	// Parents receives a neighbour one level up, the vertex itself for a
	// source, or NoVertex.
	Parents []uint32
	// Visited, of width 1, receives the reached vertices. It may be Blocked.
	Visited Vector
	// Trace is called, in order and on the caller's goroutine, for each level
	// from 1 that holds a vertex.
	Trace func(Step)

	_ struct{}
}

// Step describes one level of a search.
type Step struct {
	Level int
	// Found is the number of vertices on the level.
	Found int
	// Kernel is the code that found them.
	Kernel Kernel

	_ struct{}
}

// Summary describes a finished search.
type Summary struct {
	// Reached counts the vertices that have a level, the sources among them.
	Reached int
	// Depth is the highest level.
	Depth int

	_ struct{}
}

// Searches is one fixed point for each of Sources, a repeated one too. The
// backend cuts them into batches that fit its memory.
type Searches struct {
	Walk
	// Levels, if not nil, is called for each position k of Sources in rising
	// order, never concurrently. The slice is valid until the call returns, and
	// is not to be changed. An error ends the operation and is returned.
	Levels func(k int, levels []int32) error
	// BySource has an element for each position of Sources, and sums over the
	// vertices that its search reaches.
	BySource Sums
	// ByTarget has an element for each vertex, and sums over the searches that
	// reach it.
	ByTarget Sums
	// Progress, if not nil, is told how many searches are done. Its calls never
	// overlap, the number never falls, and the last is len(Sources).
	Progress func(done int)

	_ struct{}
}

// Sums are sinks for distances d ≥ 1. A nil slice is not wanted. The others are
// added to, so that runs over disjoint sources add up; after an error they hold
// anything. All are integers, so no result depends on the order of the work.
type Sums struct {
	// Reached gains 1 for each distance.
	Reached []uint32
	// Farness gains d.
	Farness []uint64
	// Harmonic gains 1/d.
	Harmonic []Harmonic
	// Eccentricity is raised to d.
	Eccentricity []uint32

	_ struct{}
}

// Wanted reports whether any of the slices is not nil.
func (s Sums) Wanted() bool {
	return s.Reached != nil || s.Farness != nil || s.Harmonic != nil || s.Eccentricity != nil
}

// Add records count distances of d ≥ 1 in element i.
func (s Sums) Add(i int, d, count uint32) {
	if s.Reached != nil {
		s.Reached[i] += count
	}
	if s.Farness != nil {
		s.Farness[i] += uint64(d) * uint64(count)
	}
	if s.Harmonic != nil {
		s.Harmonic[i] = s.Harmonic[i].Add(Reciprocal(d).Times(uint64(count)))
	}
	if s.Eccentricity != nil && count > 0 {
		s.Eccentricity[i] = max(s.Eccentricity[i], d)
	}
}
