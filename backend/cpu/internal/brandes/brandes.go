// Package brandes is the CPU backend's fused form of [fastpath.Dependencies] (Brandes,
// "A Faster Algorithm for Betweenness Centrality", 2001).
//
// Each thread runs batches of eight searches that tend to reach vertices together. A
// vertex has a byte of lanes, and a cache line with a count of paths for each. On the way
// down, a batch lists the arcs of each level, keeps those that bring a lane to a vertex
// that has not seen it, and adds the counts along them. Those arcs are its trail. On the
// way back it reads only the trail. No loop branches on a degree or a lane.
//
// A search whose counts pass the range of a float is run again by [dependency.Wide].
package brandes

import (
	"cmp"
	"context"
	"errors"
	"math"
	"sync"

	"github.com/boolblas/boolblas/backend/cpu/internal/isa"
	"github.com/boolblas/boolblas/internal/dependency"
	"github.com/boolblas/boolblas/internal/fastpath"
	"github.com/boolblas/boolblas/internal/memory"
	"github.com/boolblas/boolblas/internal/parallel"
	"github.com/boolblas/boolblas/matrix"
)

// Graph is a square matrix, and what may be used to search it.
type Graph struct {
	// Matrix is stored in Order.
	Matrix    *matrix.Matrix
	Order     *matrix.Order
	MaxDegree int
	// DistancesTo gives each vertex's distance to a target, or -1, in the user's numbering.
	DistancesTo func(ctx context.Context, target uint32, distances []int32) error

	ISA     isa.Set
	Threads int
	// Budget is the most memory, in bytes.
	Budget int64
}

// job is one call of [Sum].
type job struct {
	Graph
	// stored is the request in storage order, without Sums and Arrivals.
	stored  fastpath.Dependencies
	workers []worker
	// blockSize and mostBlocks are those of each trail. With no blocks, there are no batches.
	blockSize, mostBlocks int
	// groups is set if the searches are to be grouped by their distances.
	groups bool

	mu   sync.Mutex
	done int
}

// worker is one thread's memory. It makes each part on first use.
type worker struct {
	batch *batch
	wide  *dependency.Wide
	// wideSinks is the job's request with Sums and Arrivals of the worker's own.
	wideSinks fastpath.Dependencies
}

const (
	// sharedBytes is the memory for each vertex that the threads share, and wideBytes
	// what each needs to search without a batch.
	sharedBytes = 2 * 8
	wideBytes   = dependency.WideBytes + 2*8
	// The searches from the landmarks need this for the transpose, their layouts and themselves.
	landmarkVertexBytes, landmarkArcBytes = 96, 4
	// searchBytes is the memory for each source.
	searchBytes = 4 + 2*8 + landmarks
)

// Sum runs d, whose indices are in the user's numbering.
func Sum(ctx context.Context, g Graph, d *fastpath.Dependencies) error {
	j := &job{Graph: g, stored: *d}
	if err := j.plan(); err != nil {
		return err
	}
	j.stored.Sources = make([]uint32, len(d.Sources))
	for k, source := range d.Sources {
		j.stored.Sources[k] = g.Order.New(source)
	}
	j.stored.Targets, j.stored.Copies = j.inOrder(d.Targets), j.inOrder(d.Copies)
	searches, err := j.group(ctx)
	if err != nil {
		return err
	}

	// A few sources are spread over the threads, in narrower batches.
	lanes := min(width, (len(searches)+len(j.workers)-1)/len(j.workers))
	err = parallel.Ranges(ctx, len(j.workers), len(searches), lanes, func(thread, lo, hi int) {
		if j.search(ctx, &j.workers[thread], searches[lo:hi]) == nil {
			j.report(hi - lo)
		}
	})
	if err = cmp.Or(err, ctx.Err()); err != nil {
		return err
	}
	for k := range j.workers {
		j.collect(&j.workers[k], d)
	}
	return nil
}

// plan fits the threads and their trails to the budget. A trail should have room for
// twice the arcs, which few batches pass. One that does is run again in halves.
func (j *job) plan() error {
	n, arcs := float64(j.Matrix.Rows()), float64(j.Matrix.Count())
	shared := sharedBytes*n + searchBytes*float64(len(j.stored.Sources))
	if err := memory.Check("counting paths", shared+wideBytes*n, j.Budget); err != nil {
		return err
	}
	j.blockSize = 2*j.longestChunk() + min(blockArcs, int(arcs))
	room, blockBytes := float64(j.Budget)-shared, float64(arcBytes*j.blockSize)
	fixed := (batchBytes+wideBytes)*n + 2*blockBytes
	each, landmarkRoom := fixed+2*arcBytes*arcs, landmarkVertexBytes*n+landmarkArcBytes*arcs
	j.groups = len(j.stored.Sources) >= leastGrouped && arcs > 0 && !j.limited() && room >= each+landmarkRoom
	if j.groups {
		room -= landmarkRoom
	}
	threads := min(room/each, float64(j.Threads))
	if threads < 1 && room < fixed+arcBytes*arcs {
		threads = min(room/(wideBytes*n), float64(j.Threads))
	} else {
		threads = float64(max(int(threads), 1))
		j.mostBlocks = int(min((room/threads-fixed)/blockBytes+1, 1<<30))
	}
	j.workers = make([]worker, min(int(threads), len(j.stored.Sources)))
	return nil
}

// limited reports whether the depth limit can end a search. Delays would then move it.
func (j *job) limited() bool { return j.stored.MaxDepth < j.Matrix.Rows()-1 }

func (j *job) longestChunk() int { return chunkArcs + j.MaxDegree + slack }

func (j *job) inOrder(numbers []float64) []float64 {
	if j.Order == nil {
		return numbers
	}
	stored := memory.Make[float64](len(numbers))
	for v, i := range j.Order.ToOld() {
		stored[v] = numbers[i]
	}
	return stored
}

// spareBatches keeps the memory from one call to the next, since a long job comes in parts.
var spareBatches sync.Pool

func (j *job) takeBatch() *batch {
	b, _ := spareBatches.Get().(*batch)
	if b == nil || len(b.counts) != j.Matrix.Rows() || b.trail.blockSize != j.blockSize || len(b.ends) < j.longestChunk()+slack {
		b = newBatch(j.Matrix.Rows(), j.longestChunk())
	}
	b.kernels, b.trail.blockSize, b.trail.mostBlocks = kernelsFor(j.ISA), j.blockSize, j.mostBlocks
	b.offsets, b.indices = j.Matrix.CSR()
	for v := range b.vertices {
		b.vertices[v] = vertex{targets: j.stored.Targets[v], copies: j.stored.Copies[v]}
	}
	return b
}

// search runs up to width searches. It fails only if ctx ends.
func (j *job) search(ctx context.Context, w *worker, searches []search) error {
	d, maxDepth := &j.stored, math.MaxInt
	if j.limited() {
		maxDepth = d.MaxDepth
	}
	starts := make([]start, 0, width)
	for _, s := range searches {
		starts = append(starts, start{d.Sources[s.number], s.delay, d.Weights[s.number]})
	}
	reach, overflowed, err := line{}, uint8(0), errLongTrail
	if j.mostBlocks > 0 {
		if w.batch == nil {
			w.batch = j.takeBatch()
		}
		reach, overflowed, err = w.batch.run(ctx, starts, maxDepth)
	}
	switch half := len(searches) / 2; {
	case errors.Is(err, errLongTrail) && half > 0:
		return cmp.Or(j.search(ctx, w, searches[:half]), j.search(ctx, w, searches[half:]))
	case errors.Is(err, errLongTrail):
		return j.searchWide(ctx, w, searches[0].number)
	}
	for lane, s := range searches {
		d.Reach[s.number] += reach[lane]
		if err == nil && overflowed>>lane&1 != 0 {
			err = j.searchWide(ctx, w, s.number)
		}
	}
	return err
}

func (j *job) searchWide(ctx context.Context, w *worker, k int) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	if w.wide == nil {
		w.wide, w.wideSinks = dependency.NewWide(j.Matrix), j.stored
		w.wideSinks.Sums, w.wideSinks.Arrivals = memory.Make[float64](j.Matrix.Rows()), memory.Make[float64](j.Matrix.Rows())
	}
	return w.wide.Add(ctx, &w.wideSinks, k)
}

func (j *job) report(sources int) {
	if j.stored.Progress == nil {
		return
	}
	j.mu.Lock()
	defer j.mu.Unlock()
	j.done += sources
	j.stored.Progress(j.done)
}

// collect adds a worker's sums to those of d, and gives its batch back.
func (j *job) collect(w *worker, d *fastpath.Dependencies) {
	for v, sum := range w.wideSinks.Sums {
		i := j.Order.Old(uint32(v))
		d.Sums[i] += sum
		d.Arrivals[i] += w.wideSinks.Arrivals[v]
	}
	if w.batch == nil {
		return
	}
	for v, x := range w.batch.vertices {
		i := j.Order.Old(uint32(v))
		d.Sums[i] += x.sum
		d.Arrivals[i] += x.arrivals
	}
	w.batch.offsets, w.batch.indices = nil, nil
	spareBatches.Put(w.batch)
}
