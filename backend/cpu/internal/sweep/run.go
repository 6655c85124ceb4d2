package sweep

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sync"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/internal/parallel"
	"github.com/boolblas/boolblas/matrix"
)

const (
	// blockPlaces is how many rows are computed between visits to the sums.
	blockPlaces = 256
	// seedBytes is the memory for a batch's seeds, unless one source needs more.
	seedBytes = 16 << 20
	// sumBytes bounds the memory of a run for each vertex, and sourceBytes for
	// each source.
	sumBytes, sourceBytes = 48, 16
)

type source struct {
	place    uint32
	position int // in Searches.Sources
}

// run is what the workers of one call share.
type run struct {
	*plan
	searches backend.Searches
	order    *matrix.Order
	up, down *side
	sources  []source // by place

	// With each vertex a source once, the sums from a vertex are those into it in
	// the reversed graph, which are cheaper. That run is flipped.
	flipped bool
	// byLane is set if BySource has to be summed as such.
	byLane bool
	// classed is set if sources wait at the cells, in classes.
	classed bool

	// sums is ByTarget by place. It counts distances of 0 as reached, and lacks
	// the units of the quotients. Each block of places has a lock.
	sums      backend.Sums
	locks     []sync.Mutex
	quotients *quotients

	reporting sync.Mutex
	done      int
}

// batch is the sources that share one sweep.
type batch struct {
	sources []source
	seeds   int // the sources and their ancestors
}

func newRun(p *plan, s backend.Searches, order *matrix.Order) *run {
	r := &run{plan: p, searches: s, order: order, up: &p.sides[0], down: &p.sides[len(p.sides)-1]}
	everyVertex, undirected := r.sortSources(), r.up == r.down
	r.flipped = everyVertex && s.BySource.Wanted() && (undirected || !s.ByTarget.Wanted())
	r.byLane = s.BySource.Wanted() && !r.flipped
	if s.Transposed != r.flipped {
		r.up, r.down = r.down, r.up
	}
	return r
}

// sortSources reports whether each vertex is a source once.
func (r *run) sortSources() (everyVertex bool) {
	vertices := r.searches.Sources
	r.sources = make([]source, len(vertices))
	everyVertex = len(vertices) == len(r.place)
	for k := 0; everyVertex && k < len(vertices); k++ {
		place := r.place[r.order.New(vertices[k])]
		everyVertex, r.sources[place] = r.sources[place].place == 0, source{1, k}
	}
	if everyVertex {
		for place := range r.sources {
			r.sources[place].place = uint32(place)
		}
		return true
	}
	for k, v := range vertices {
		r.sources[k] = source{r.place[r.order.New(v)], k}
	}
	slices.SortFunc(r.sources, func(a, b source) int { return cmp.Compare(a.place, b.place) })
	return false
}

// cut groups the sources in order, so that a batch shares most of its ancestors.
func (r *run) cut(lanes, maxSeeds int) (batches []batch) {
	for rest := r.sources; len(rest) > 0; {
		seeds, count := int(r.depth[rest[0].place])+1, 1
		for ; count < min(lanes, len(rest)); count++ {
			more := 0
			for p := int32(rest[count].place); p > int32(rest[count-1].place); p = r.parent[p] {
				more++
			}
			if seeds+more > maxSeeds {
				break
			}
			seeds += more
		}
		batches, rest = append(batches, batch{rest[:count], seeds}), rest[count:]
	}
	return batches
}

func execute[T lane](ctx context.Context, r *run, k laneKernels[T], o Options) error {
	spare := o.MaxMemory - r.bytes() - sumBytes*int64(len(r.place)) - sourceBytes*int64(len(r.sources))
	rows := min(spare, math.MaxInt32) / int64(r.rowBytes) // offsets have 32 bits
	if rows < int64(r.down.rows+r.height) {
		return backend.ErrSkip
	}
	maxSeeds := max(r.height, min(seedBytes/int(r.rowBytes), int(rows)/o.Threads-r.down.rows))
	batches := r.cut(int(r.rowBytes)/laneBytes[T](), maxSeeds)
	seeds := slices.MaxFunc(batches, func(a, b batch) int { return a.seeds - b.seeds }).seeds
	r.makeSums(k.sumLimbs != nil)
	workers := make([]*worker[T], r.chooseWorkers(min(o.Threads, len(batches)), len(batches), seeds, spare, o.always))
	// Batches in a row meet the same classes, so a worker takes several.
	grain := len(batches)/(16*len(workers)) + 1
	err := parallel.Ranges(ctx, len(workers), len(batches), grain, func(w, lo, hi int) {
		if workers[w] == nil {
			workers[w] = newWorker(r, k, seeds)
		}
		for ; lo < hi && workers[w].sweep(ctx, batches[lo].sources); lo++ {
			r.report(len(batches[lo].sources))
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
		r.searches.Progress(len(r.sources))
	}
	return nil
}

// chooseWorkers returns how many workers fit in spare bytes, and sets r.classed.
// Classes need several batches to pay, and are then worth giving up threads for.
func (r *run) chooseWorkers(threads, batches, seeds int, spare int64, always bool) int {
	plain := int64(r.down.rows+seeds) * int64(r.rowBytes)
	layers := int64(r.down.layers*(r.down.rows+r.height)+r.height) * int64(r.rowBytes) // with their keys
	if r.quotients != nil {
		layers += r.down.offsetBytes(int(r.rowBytes) / 2)
	}
	fit := int(min(int64(threads), spare/(plain+layers+r.down.waitingBytes(r.rowBytes))))
	r.classed = r.narrow && !r.byLane && 4*fit >= threads && (batches >= 3*fit || always)
	if r.classed {
		return fit
	}
	return int(min(int64(threads), spare/plain))
}

// report counts searches as done. The last is so only when the sums are delivered.
func (r *run) report(searches int) {
	if r.searches.Progress == nil {
		return
	}
	r.reporting.Lock()
	defer r.reporting.Unlock()
	r.done += searches
	r.searches.Progress(min(r.done, len(r.sources)-1))
}

func (r *run) makeSums(withLimbs bool) {
	n, byTarget, bySource := len(r.place), r.searches.ByTarget, r.searches.BySource
	if byTarget.Harmonic != nil || bySource.Harmonic != nil {
		r.quotients = newQuotients(int(r.longest), withLimbs)
	}
	if !r.flipped {
		bySource = backend.Sums{}
	}
	if !byTarget.Wanted() && !bySource.Wanted() {
		return
	}
	r.sums = backend.Sums{Reached: make([]uint32, n), Farness: make([]uint64, n)}
	r.locks = make([]sync.Mutex, n/blockPlaces+1)
	if byTarget.Harmonic != nil || bySource.Harmonic != nil {
		r.sums.Harmonic = make([]backend.Harmonic, n)
	}
	if byTarget.Eccentricity != nil || bySource.Eccentricity != nil {
		r.sums.Eccentricity = make([]uint32, n)
	}
}

// deliver adds the sums by place to the caller's.
func (r *run) deliver() {
	if !r.sums.Wanted() {
		return
	}
	for _, s := range r.sources {
		r.sums.Reached[s.place]--
	}
	for place, v := range r.vertex {
		t := total{reached: r.sums.Reached[place], farness: r.sums.Farness[place]}
		if r.sums.Harmonic != nil {
			t.quotients = r.sums.Harmonic[place]
		}
		if r.sums.Eccentricity != nil {
			t.farthest = r.sums.Eccentricity[place]
		}
		t.addTo(&r.searches.ByTarget, int(r.order.Old(v)))
		if r.flipped {
			t.addTo(&r.searches.BySource, r.sources[place].position)
		}
	}
}

// total is one element of backend.Sums.
type total struct {
	reached, farthest uint32
	farness           uint64
	quotients         backend.Harmonic
}

func (t *total) addTo(s *backend.Sums, i int) {
	if s.Reached != nil {
		s.Reached[i] += t.reached
	}
	if s.Farness != nil {
		s.Farness[i] += t.farness
	}
	if s.Harmonic != nil {
		s.Harmonic[i] = s.Harmonic[i].Add(t.quotients).Add(backend.Harmonic{Fraction: uint64(t.reached)})
	}
	if s.Eccentricity != nil {
		s.Eccentricity[i] = max(s.Eccentricity[i], t.farthest)
	}
}
