package sweep

import (
	"context"
	"math"
	"slices"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/internal/memory"
	"github.com/boolblas/boolblas/internal/notice"
)

// worker is one thread's memory. It sweeps one batch at a time, and keeps classes of
// its own at each cell.
type worker[T lane] struct {
	*run
	kernels laneKernels[T]
	lanes   int
	layers  []*layer[T]
	waiting []*classTable[T] // by cell; nil until a class arrives

	batch []source
	seeds []seed // those that the descent has not passed yet, with the next one last
	// seedSteps holds, by depth, the step that will compute an ancestor's seed.
	seedSteps [][]uint32
	// seeded is scratch space for steps with their seeds added.
	seeded []uint32

	// What the rows of the current block add to their places.
	stats    [blockPlaces]rowStats
	harmonic [blockPlaces]backend.Harmonic
	limbs    [4]int32 // scratch space for sumLimbs

	columns   columnTotals
	merger    binMerger
	measuring measureScratch[T]
}

// layer is a set of rows, with a class in each lane. Layer 0 holds a batch, whose
// classes have one source each. Layer k serves the flush of a cell that is nested k
// deep, which can start while the layers above are part of the way down.
type layer[T lane] struct {
	rows  []T // the fixed rows, those of the steps, and then seeds or kept rows
	lanes int
	flags uint32 // for the relax kernel

	classes []class
	sources int   // in all classes
	offsets int64 // the sum over those sources
	// idle is the number of lanes that a short batch leaves empty. To the kernel they
	// look like sources that reach nothing.
	idle int

	keys []T // scratch space for classify

	histograms histograms // of the classes, if the run has measures
	kept       []uint32   // the places whose rows wait for sumKeptRows
}

func (l *layer[T]) row(k uint32) []T { return l.rows[int(k)*l.lanes:][:l.lanes] }

func newWorker[T lane](r *run, k laneKernels[T], seeds int) *worker[T] {
	lanes := int(r.rowBytes) / laneBytes[T]()
	w := &worker[T]{run: r, kernels: k, lanes: lanes, seedSteps: make([][]uint32, min(r.height, seeds))}
	top := w.addLayer(r.down.rows + seeds)
	top.classes = slices.Repeat([]class{{count: 1}}, lanes)
	fill(top.row(limitRow), T(r.limit))
	if r.sumColumns {
		w.columns = newColumnTotals(lanes, r.searches.BySource.Harmonic != nil)
	}
	if r.useClasses {
		w.waiting = make([]*classTable[T], len(r.down.cells))
		for range r.down.layers {
			w.addLayer(r.layerRows())
		}
	}
	if r.useClasses && len(r.measures) > 0 {
		top.histograms = singleSources(lanes)
		w.merger.counts = make([]uint16, r.limit)
	}
	return w
}

func (w *worker[T]) addLayer(rows int) *layer[T] {
	l := &layer[T]{rows: memory.Make[T](rows * w.lanes), lanes: w.lanes}
	fill(l.row(unreachedRow), unreached[T]())
	w.layers = append(w.layers, l)
	return l
}

// layerRows returns the number of rows in a layer for cells.
func (r *run) layerRows() int {
	if len(r.measures) > 0 {
		return r.down.rows + keptRows
	}
	return r.down.rows
}

// sharedBytes bounds the memory of the plan and the run, without the workers.
func (r *run) sharedBytes() int64 {
	return r.bytes() + sumBytes*int64(len(r.place)) + sourceBytes*int64(len(r.sources))
}

// classBytes bounds the memory that classes add to one worker.
func (r *run) classBytes() int64 {
	// A layer's keys have a row for each gate, and gates are ancestors.
	rows := r.down.layers*(r.layerRows()+r.height) + r.height
	bytes := int64(rows)*int64(r.rowBytes) + r.down.classTableBytes(r.rowBytes)
	if len(r.measures) > 0 {
		bytes += r.histogramBytes()
	}
	return bytes
}

// maxSeeds returns how many seeds a batch may have. It fails if not even one worker
// with one source fits the budget.
func (r *run) maxSeeds(o Options) (int, error) {
	rowBytes := int64(r.rowBytes)
	if int64(r.down.rows+r.height+keptRows)*rowBytes > math.MaxInt32 { // steps hold 32-bit offsets
		return 0, errUnsuitable
	}
	rows := min(o.MaxMemory-r.sharedBytes(), math.MaxInt32) / rowBytes
	if rows < int64(r.down.rows+r.height) {
		perWorker := int64(r.down.rows+r.height)*rowBytes + seedBytes + r.classBytes()
		return 0, memoryError{r.sharedBytes() + int64(o.Threads)*perWorker}
	}
	return max(r.height, min(seedBytes/int(rowBytes), int(rows)/o.Threads-r.down.rows)), nil
}

// chooseWorkers decides whether to use classes, and returns how many workers to run
// within the memory budget.
func (r *run) chooseWorkers(ctx context.Context, batches, seeds int, o Options) int {
	threads, spare := int64(min(o.Threads, batches)), o.MaxMemory-r.sharedBytes()
	plainBytes := int64(r.down.rows+seeds) * int64(r.rowBytes)
	plainWorkers := int(min(threads, spare/plainBytes))
	if r.sumColumns || !r.sums.Wanted() || !r.classesPossible() {
		return plainWorkers
	}
	for r.maxBins > fewestBins && threads*(plainBytes+r.classBytes()) > spare {
		r.maxBins /= 2
	}
	workerBytes := plainBytes + r.classBytes()
	workers := min(threads, spare/workerBytes)
	if classSpeedup*workers < threads {
		if int64(batches) >= classBatches*threads {
			budget := r.sharedBytes() + threads*(workerBytes+seedBytes)
			notice.Send(ctx, notice.Dropped{Shortcut: "the sharing of lanes in the elimination sweep", Budget: budget})
		}
		return plainWorkers
	}
	if int64(batches) < classBatches*workers && !o.always {
		return plainWorkers
	}
	r.useClasses = true
	return int(workers)
}
