package multi

import (
	"context"
	"slices"
	"sync"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/internal/distsum"
	"github.com/boolblas/boolblas/internal/parallel"
)

// sumJob runs the batches of one call for sums. Each worker has a batch and sums by target
// of its own, so workers share nothing until their sums are merged at the end.
type sumJob struct {
	*Engine
	backend.WeightedSearches
	rules *rules
	// Search k starts from seeds[k], in storage order, and is element positions[k] of BySource.
	seeds, positions []uint32

	graph *graph
	// banded is set if batches should try to run as bands.
	banded bool
}

// worker runs one batch after another.
type worker struct {
	batch *batch
	sink  sumSink
}

// workerBytes is the memory of one worker on a graph of n vertices.
func workerBytes(n int, s *backend.WeightedSearches) float64 {
	return float64(n)*batchBytes + targetSumsBytes(n, s)
}

// run starts as many workers as there are threads, batches and room for, and divides the threads
// among them. A band uses only one of its worker's threads.
func (j *sumJob) run(ctx context.Context) error {
	j.graph = j.graphOf(j.Transposed)
	batches := (len(j.seeds) + width - 1) / width
	var count int
	count, j.banded = j.countWorkers(batches)
	workers := make([]*worker, count)

	var progress sync.Mutex
	done := 0
	err := parallel.For(ctx, len(workers), batches, func(k, task int) {
		if workers[k] == nil {
			workers[k] = j.newWorker(threadsOf(k, count, j.Threads))
		}
		lo, hi := task*width, min(len(j.seeds), (task+1)*width)
		// A batch fails only if ctx ends, which For reports.
		if j.runBatch(ctx, workers[k], lo, hi) != nil || j.Progress == nil {
			return
		}
		progress.Lock()
		defer progress.Unlock()
		done += hi - lo
		j.Progress(done)
	})
	if err != nil {
		return err
	}
	workers = slices.DeleteFunc(workers, func(w *worker) bool { return w == nil })
	if j.ByTarget.Wanted() {
		err = parallel.Ranges(ctx, j.Threads, j.graph.n, vertexGrain, func(_, lo, hi int) { j.merge(workers, lo, hi) })
	}
	for _, w := range workers {
		w.batch.release()
		if w.sink.byTarget != nil {
			j.graph.targetSums.Put(w.sink.byTarget)
		}
	}
	return err
}

// countWorkers also decides on bands. A band has one thread, but it is so much faster that
// it pays even if some threads stay idle.
func (j *sumJob) countWorkers(batches int) (count int, bands bool) {
	fitting := func(bytes float64) int { return min(batches, j.Threads, int(float64(j.MaxMemory)/bytes)) }
	bytes := workerBytes(j.graph.n, &j.WeightedSearches)
	plain, banded := max(1, fitting(bytes)), fitting(bytes+j.graph.bandBytes())
	if bandSpeedup*banded >= plain && j.graph.suitsBands(j.rules) {
		return banded, true
	}
	return plain, false
}

// threadsOf returns a worker's share of the threads. The shares differ by at most 1.
func threadsOf(worker, workers, threads int) int { return (threads + worker) / workers }

func (j *sumJob) newWorker(threads int) *worker {
	w := &worker{batch: j.graph.takeBatch(j.rules, threads)}
	w.sink = sumSink{kernels: &j.kernels, bySource: j.BySource, threads: make([]sumSpace, threads)}
	if j.ByTarget.Wanted() {
		w.sink.byTarget = j.graph.takeTargetSums(&j.WeightedSearches)
	}
	return w
}

// runBatch runs searches lo to hi.
func (j *sumJob) runBatch(ctx context.Context, w *worker, lo, hi int) error {
	w.sink.setWeights(j.Weights, lo, hi)
	if j.BySource.Wanted() {
		w.sink.positions = j.positions[lo:hi]
	}
	defer w.sink.endLevel()
	if j.banded {
		if ran, err := w.batch.runBand(ctx, j.seeds[lo:hi], &w.sink); ran || err != nil {
			return err
		}
	}
	within := j.graph.whole
	if j.Components != nil {
		within = j.graph.indexComponents(j.Components, j.Order).scope(j.Components, j.Sources[lo:hi])
	}
	return w.batch.run(ctx, j.seeds[lo:hi], nil, within, &w.sink)
}

// merge adds the workers' sums for stored vertices lo to hi to ByTarget.
func (j *sumJob) merge(workers []*worker, lo, hi int) {
	for v := uint32(lo); v < uint32(hi); v++ {
		first := j.Order.Old(v)
		slots := uint32(1)
		if j.Slots != nil {
			first, slots = j.Slots[v], j.Slots[v+1]-j.Slots[v]
		}
		for beyond := range slots {
			var total distsum.Total
			for _, w := range workers {
				w.sink.byTarget.addTo(&total, v, beyond)
			}
			total.AddTo(&j.ByTarget, int(first+beyond))
		}
	}
}
