package reduce

import (
	"context"
	"slices"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/internal/fastpath"
	"github.com/boolblas/boolblas/internal/notice"
	"github.com/boolblas/boolblas/internal/parallel"
)

// sumDirectly serves s by the backend's own method for deep graphs, or returns backend.ErrSkip.
func (r *run) sumDirectly(ctx context.Context, s backend.Searches) error {
	if _, ok := r.Backend.(fastpath.DirectSummer); !ok || !r.Deep() {
		return backend.ErrSkip
	}
	prepared, err := r.prepared()
	if err != nil {
		return err
	}
	if direct, ok := prepared.(fastpath.DirectSummer); ok {
		return direct.SumDirectly(ctx, s)
	}
	return backend.ErrSkip
}

// sumFolded serves s from searches on the core, or returns backend.ErrSkip.
//
// A fold gives sums by target. Those by source are the sums by target of searches from
// all vertices in the reversed graph, which are less work if its core has fewer
// vertices than s has sources.
func (r *run) sumFolded(ctx context.Context, s backend.Searches) error {
	reversed := s.BySource.Wanted()
	switch {
	case !r.use.Trees && !r.use.Twins, s.Blocked != nil, reversed == s.ByTarget.Wanted():
		return backend.ErrSkip
	case reversed && len(s.Sources) < r.n/reversalShare:
		return backend.ErrSkip
	}
	arcBytes := 4 * r.m.Count() * int64(len(r.Graph().BothWays()))
	left, err := r.spend(ctx, "folding trees and twins", (foldBytes+groupBytes)*int64(r.n)+arcBytes, s)
	if err != nil {
		return err
	}
	rules := Rules{Transposed: s.Transposed != reversed, Twins: r.use.Twins}
	if r.use.Trees {
		rules.TreeHeight = maxHeight
	}
	fold, err := r.Fold(ctx, rules, r.Threads)
	if err != nil {
		return err
	}
	if fold.Nodes == nil || reversed && len(fold.Vertices) > len(s.Sources) {
		return backend.ErrSkip
	}
	reduction, err := r.Reduce(ctx, rules, r.Threads)
	if err != nil {
		return err
	}

	c := r.censuses.Get()
	if c == nil {
		c = new(census)
	}
	defer r.censuses.Put(c)
	sources, sums, targets := s.Sources, &s.ByTarget, r.n
	if reversed {
		sources, sums, targets = AllVertices(r.n), &s.BySource, len(s.Sources)
	}
	c.count(reduction, sources, *sums, s.MaxDepth)
	if err := r.searchCore(ctx, c, s, left); err != nil {
		return err
	}
	err = parallel.Ranges(ctx, r.Threads, targets, vertexGrain, func(_, lo, hi int) {
		for i := lo; i < hi; i++ {
			v := uint32(i)
			if reversed {
				v = s.Sources[i]
			}
			c.unfold(v).AddTo(sums, i)
		}
	})
	if err == nil {
		finish(s)
	}
	return err
}

// searchCore fills c.sums.
func (r *run) searchCore(ctx context.Context, c *census, s backend.Searches, maxMemory int64) error {
	seeds, weights := c.weigh(r.sequence(c.Reduction))
	if len(seeds) == 0 {
		return nil
	}
	core, err := r.cores.get(ctx, c.Reduction, func() (backend.Core, error) {
		return r.Backend.LoadCore(ctx, c.Core, c.Transpose)
	})
	if err != nil {
		return err
	}
	total := len(s.Sources)
	return core.SumWeighted(ctx, backend.WeightedSearches{
		Walk:    backend.Walk{Sources: seeds, MaxDepth: s.MaxDepth, Direction: s.Direction},
		Weights: weights, Slots: c.slots, ByTarget: c.sums,
		Components: r.components(c.Reduction), MaxMemory: maxMemory,
		Progress: progressUpTo(s.Progress, total, func(done int) int { return int(int64(done) * int64(total) / int64(len(seeds))) }),
	})
}

// sumGrouped serves s on the whole graph, with the sources in a good order, or returns
// backend.ErrSkip.
func (r *run) sumGrouped(ctx context.Context, s backend.Searches) error {
	if !r.use.Components && !r.use.Nearby {
		return backend.ErrSkip
	}
	left, err := r.spend(ctx, "grouping nearby sources", groupBytes*int64(r.n), s)
	if err != nil {
		return err
	}
	whole, err := r.Reduce(ctx, Rules{Transposed: s.Transposed}, r.Threads)
	if err != nil {
		return err
	}
	rank := whole.rank
	if !r.use.Components || !r.use.Nearby {
		rank = inverse(r.sequence(whole))
	}
	keys := make([]uint64, 0, len(s.Sources))
	for position, v := range s.Sources {
		if len(whole.Core.Row(v)) > 0 {
			keys = append(keys, uint64(rank[v])<<32|uint64(position))
		}
	}
	slices.Sort(keys)
	positions := make([]uint32, len(keys))
	for k, key := range keys {
		positions[k] = uint32(key)
	}
	prepared, err := r.prepared()
	if err != nil {
		return err
	}
	return selected(s, positions, func(s backend.Searches) error {
		return prepared.SumWeighted(ctx, backend.WeightedSearches{
			Walk: s.Walk, BySource: s.BySource, ByTarget: s.ByTarget,
			Components: r.components(whole), MaxMemory: left, Progress: s.Progress,
		})
	})
}

// spend returns the budget that is left for the backend after a shortcut that takes so
// many bytes. If that is too little, it tells the listener and returns backend.ErrSkip.
func (r *run) spend(ctx context.Context, shortcut string, bytes int64, s backend.Searches) (left int64, err error) {
	const listBytes = 20 // for each source, to sort them
	bytes += listBytes * int64(len(s.Sources))
	if s.BySource.Wanted() {
		bytes += 32 * int64(len(s.Sources))
	}
	if need := bytes + r.use.VertexBytes*int64(r.n); need > r.MaxMemory {
		notice.Send(ctx, notice.Dropped{Shortcut: shortcut, Budget: need})
		return 0, backend.ErrSkip
	}
	return r.MaxMemory - bytes, nil
}

// sequence returns the order in which the core's vertices fill batches.
func (r *run) sequence(of *Reduction) []uint32 {
	order := of.nearby
	switch {
	case r.use.Nearby && r.use.Components:
		return of.Sequence
	case !r.use.Nearby:
		order = AllVertices(len(order))
		if of.Vertices != nil {
			slices.SortFunc(order, func(x, y uint32) int { return int(of.Vertices[x]) - int(of.Vertices[y]) })
		}
	}
	if r.use.Components {
		return of.byComponent(order)
	}
	return order
}

func (r *run) components(of *Reduction) []uint32 {
	if !r.use.Components || of.componentCount == 1 {
		return nil
	}
	return of.Components
}
