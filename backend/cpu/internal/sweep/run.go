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
	// the reversed graph, which are cheaper. That run is flipped. If the graph is
	// undirected it can be mirrored too: a batch stops at its own places, and each
	// distance counts for both ends.
	flipped, mirrored bool

	// sums is ByTarget by place. It counts distances of 0 as reached, and lacks
	// the units of the quotients. Each block of places has a lock.
	sums      backend.Sums
	locks     []sync.Mutex
	quotients *quotients

	reporting       sync.Mutex
	work, totalWork int64
}

// batch is the sources that share one sweep.
type batch struct {
	sources []source
	seeds   int   // the sources and their ancestors
	work    int64 // about how many rows it computes
}

func newRun(p *plan, s backend.Searches, order *matrix.Order) *run {
	r := &run{plan: p, searches: s, order: order, up: &p.sides[0], down: &p.sides[len(p.sides)-1]}
	everyVertex, undirected := r.sortSources(), r.up == r.down
	r.flipped = everyVertex && s.BySource.Wanted() && (undirected || !s.ByTarget.Wanted())
	r.mirrored = everyVertex && undirected && (r.flipped || s.ByTarget.Wanted()) &&
		s.BySource.Harmonic == nil && s.ByTarget.Harmonic == nil
	if s.Transpose != r.flipped {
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
// The batches with the most work come first.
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
		lo, _ := r.treeAt(rest[0].place)
		_, hi := r.treeAt(rest[count-1].place)
		if r.mirrored {
			hi = rest[count-1].place + 1
		}
		b := batch{rest[:count], seeds, int64(hi - lo)}
		batches, rest, r.totalWork = append(batches, b), rest[count:], r.totalWork+b.work
	}
	slices.SortStableFunc(batches, func(a, b batch) int { return cmp.Compare(b.work, a.work) })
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
	workers := make([]*worker[T], min(int64(o.Threads), spare/int64(r.rowBytes)/int64(r.down.rows+seeds)))
	r.makeSums(k.sumLimbs != nil)
	err := parallel.For(ctx, len(workers), len(batches), func(w, b int) {
		if workers[w] == nil {
			workers[w] = newWorker(r, k, seeds)
		}
		if workers[w].sweep(ctx, batches[b].sources) {
			r.report(batches[b].work)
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

// report counts searches as done in proportion to the work. The last is done
// only when the sums are delivered.
func (r *run) report(work int64) {
	if r.searches.Progress == nil {
		return
	}
	r.reporting.Lock()
	defer r.reporting.Unlock()
	r.work += work
	r.searches.Progress(int(float64(r.work) / float64(r.totalWork) * float64(len(r.sources)-1)))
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
