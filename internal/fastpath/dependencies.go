package fastpath

import "context"

// DependencyFuser is a square [backend.Matrix] that runs Brandes's two sweeps itself.
type DependencyFuser interface {
	SumDependencies(ctx context.Context, d Dependencies) error
}

// Dependencies is one search along the edges for each of Sources, on a graph whose
// vertices may each stand for several. From the source s, of weight w, it computes
//
//	σ(v) = Σ p(u)·σ(u) over the edges u→v from the level above, and σ(s) = 1
//	c(v) = Targets[v]/σ(v) + Copies[v]·Σ c(x) over the edges v→x to the level below
//
// where p(u) is Copies[u], but p(s) is 1. Then for each reached v other than s,
//
//	Sums[v] += w·Copies[v]·σ(v)·Σ c(x) over the same edges v→x
//
// With all weights 1, that is the share of the shortest paths from s that have v
// inside, summed over the targets. A count σ may be far beyond the range of a
// float64, and the sums must still be right to rounding.
//
// No slice is nil. All but Sums hold whole numbers below 2⁵³.
type Dependencies struct {
	// Sources is not empty, and may hold repeats. Those that are close in the list
	// tend to be close in the graph.
	Sources []uint32
	// Weights has an element for each of Sources, from 1 to 2³¹.
	Weights []float64
	// Targets and Copies have an element for each vertex, from 1 to 2³¹: how many
	// ends of paths it stands for, and how many ways through.
	Targets, Copies []float64
	// MaxDepth, from 0 to NoLimit, is the last level of each search.
	MaxDepth int

	// The sinks are added to. After an error they hold anything.

	// Sums has an element for each vertex.
	Sums []float64
	// Reach has an element for each of Sources, and gains the Targets of each
	// other vertex that its search reaches.
	Reach []float64
	// Arrivals has an element for each vertex, and gains the weight of each search
	// from another vertex that reaches it.
	Arrivals []float64
	// Progress is as in [backend.Searches].
	Progress func(done int)
}
