package sweep

import (
	"cmp"
	"context"
	"slices"
	"sync"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/internal/parallel"
	"github.com/boolblas/boolblas/matrix"
)

// run is what the workers of one call share.
type run struct {
	*plan
	searches backend.Searches
	order    *matrix.Order
	up, down *direction // for the climb and for the descent
	sources  []source   // in order of place

	// limit is the greatest distance that counts, and limited is set if some distance
	// may be greater.
	limit   uint32
	limited bool

	// Sums by target are sums of rows. Sums by source are found in one of two ways:
	//   - sumColumns sums each lane. A lane must then hold one source, so there are no classes.
	//   - reversed sweeps the reversed graph from all vertices, and reads the sums of the rows
	//     at the caller's sources. That may be more batches, but allows classes.
	reversed, sumColumns bool
	// useClasses is set if batches leave classes at the cells. Otherwise each batch
	// descends to all places.
	useClasses bool
	// maxBins is the most bins of histograms that may wait at one cell.
	maxBins int

	// sums holds the sums of the rows, by place. Until deliver corrects them, they
	// count a source as reaching itself, and their harmonic sums are of quotients.
	sums  backend.Sums
	locks []sync.Mutex // one for each block of places

	quotients *quotients // nil if no harmonic sums are wanted
	measures  []measure  // the sums that classes need histograms for

	reporting sync.Mutex
	done      int // sources
}

type source struct {
	place    uint32
	position int // in Searches.Sources; used only with sumColumns
}

// batch is the sources that share a row.
type batch struct {
	sources []source
	seeds   int // an upper bound: the number of the sources and their ancestors
}

func newRun(p *plan, s backend.Searches, order *matrix.Order) *run {
	r := &run{plan: p, searches: s, order: order, maxBins: mostBins}
	r.up, r.down = &p.directions[0], &p.directions[len(p.directions)-1]
	r.limit = min(uint32(s.MaxDepth), p.longest)
	r.limited = r.limit < p.longest
	everyVertex := r.isEveryVertex(s.Sources)
	switch {
	case !s.BySource.Wanted():
	case s.ByTarget.Wanted(): // one run gives both only if they are the same
		r.reversed = everyVertex && r.undirected()
	default:
		r.reversed = everyVertex || r.classesPossible() && reverseShare*len(s.Sources) >= len(p.place)
	}
	r.sumColumns = s.BySource.Wanted() && !r.reversed
	// Transposing and reversing each swap the directions, so both together do not.
	if s.Transposed != r.reversed {
		r.up, r.down = r.down, r.up
	}
	r.listSources(everyVertex || r.reversed)
	return r
}

func (p *plan) undirected() bool { return len(p.directions) == 1 }

// classesPossible reports whether classes can give the sums of rows that are wanted.
// They cannot give the greatest distance within a limit.
func (r *run) classesPossible() bool {
	return r.narrow && (!r.limited || !wantsEccentricity(&r.searches))
}

func wantsEccentricity(s *backend.Searches) bool {
	return s.BySource.Eccentricity != nil || s.ByTarget.Eccentricity != nil
}

// placeOf returns the place of a vertex in the user's numbering.
func (r *run) placeOf(v uint32) uint32 { return r.place[r.order.New(v)] }

// isEveryVertex reports whether vertices lists each vertex once.
func (r *run) isEveryVertex(vertices []uint32) bool {
	if len(vertices) != len(r.place) {
		return false
	}
	listed := make([]bool, len(vertices))
	for _, v := range vertices {
		if listed[v] {
			return false
		}
		listed[v] = true
	}
	return true
}

func (r *run) listSources(everyVertex bool) {
	if everyVertex && !r.sumColumns {
		r.sources = make([]source, len(r.place))
		for place := range r.sources {
			r.sources[place].place = uint32(place)
		}
		return
	}
	r.sources = make([]source, len(r.searches.Sources))
	for k, v := range r.searches.Sources {
		r.sources[k] = source{r.placeOf(v), k}
	}
	slices.SortFunc(r.sources, func(a, b source) int { return cmp.Compare(a.place, b.place) })
}

// cutBatches groups the sources in order of place, so that those of a batch share
// most of their ancestors.
func (r *run) cutBatches(lanes, maxSeeds int) (batches []batch) {
	for rest := r.sources; len(rest) > 0; {
		seeds, count := int(r.depth[rest[0].place])+1, 1
		for ; count < min(lanes, len(rest)); count++ {
			// An ancestor that is not after the previous source is that one's too.
			more := 0
			for p := int32(rest[count].place); p > int32(rest[count-1].place); p = r.parent[p] {
				more++
			}
			if seeds+more > maxSeeds {
				break
			}
			seeds += more
		}
		batches = append(batches, batch{rest[:count], seeds})
		rest = rest[count:]
	}
	return batches
}

// execute sweeps all batches, flushes the classes that still wait, and delivers the sums.
func execute[T lane](ctx context.Context, r *run, k laneKernels[T], o Options) error {
	maxSeeds, err := r.maxSeeds(o)
	if err != nil {
		return err
	}
	batches := r.cutBatches(int(r.rowBytes)/laneBytes[T](), maxSeeds)
	largest := slices.MaxFunc(batches, func(a, b batch) int { return a.seeds - b.seeds })
	r.makeSums(k.sumLimbs != nil)
	count := r.chooseWorkers(ctx, len(batches), largest.seeds, o) // also sets useClasses and maxBins
	workers := make([]*worker[T], count)
	share := len(batches)/(sharesPerWorker*len(workers)) + 1
	err = parallel.Ranges(ctx, len(workers), len(batches), share, func(w, lo, hi int) {
		if workers[w] == nil {
			workers[w] = newWorker(r, k, largest.seeds)
		}
		for _, b := range batches[lo:hi] {
			workers[w].sweep(ctx, b.sources)
			if ctx.Err() != nil {
				return
			}
			r.report(len(b.sources))
		}
	})
	if err != nil {
		return err
	}
	err = parallel.For(ctx, len(workers), len(workers), func(_, w int) {
		if workers[w] != nil {
			workers[w].flushAll(ctx)
		}
	})
	if err != nil {
		return err
	}
	r.deliver()
	if r.searches.Progress != nil {
		r.searches.Progress(len(r.searches.Sources))
	}
	return nil
}

// report counts sources as done. It holds the last one back until the sums are delivered.
func (r *run) report(sources int) {
	if r.searches.Progress == nil {
		return
	}
	r.reporting.Lock()
	defer r.reporting.Unlock()
	r.done += sources
	asked := len(r.searches.Sources) // a reversed run may have another number
	r.searches.Progress(min(int(int64(r.done)*int64(asked)/int64(len(r.sources))), asked-1))
}
