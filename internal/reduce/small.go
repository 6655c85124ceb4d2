package reduce

import (
	"context"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/internal/distsum"
	"github.com/boolblas/boolblas/internal/hostscan"
	"github.com/boolblas/boolblas/internal/parallel"
)

// smallSearches runs the searches of a call that touch few vertices on the host, and
// leaves the others to the backend.
type smallSearches struct {
	*run
	rows    hostscan.Rows
	blocked []uint32
	// limit is the most arcs that a small search reads.
	limit int64
}

// newSmallSearches returns nil if the call is not one to look for small searches in.
// A few searches with no depth limit are not: a backend is quick enough with those,
// and a look may need the transpose.
func (r *run) newSmallSearches() (*smallSearches, error) {
	limited := r.MaxDepth < r.n-1
	if !r.use.Small || r.Direction == backend.Pull || !limited && !r.repays(int64(len(r.Sources))) ||
		r.MaxMemory < smallBytes*int64(r.n) {
		return nil, nil
	}
	m := r.m
	if r.Transposed {
		m = m.Transpose()
	}
	var blocked backend.Entries
	if r.Blocked != nil {
		if err := r.Blocked.Entries(&blocked); err != nil {
			return nil, err
		}
	}
	return &smallSearches{r, hostscan.RowsOf(m), blocked.Indices, int64(r.n / smallShare)}, nil
}

func (s *smallSearches) searcher() *searcher { return s.searchers.get(s.rows, s.Transposed, s.blocked) }

// look tries some of the sources, evenly spread. It reports whether all are small, and
// read at most meanArcs on average.
func (s *smallSearches) look(with *searcher, sources []uint32, trials int, meanArcs int64) bool {
	trials = min(trials, len(sources))
	left := meanArcs * int64(trials)
	for k := range trials {
		source := sources[int64(2*k+1)*int64(len(sources))/int64(2*trials)]
		arcs, finished := with.search(source, s.MaxDepth, min(s.limit, left))
		if !finished {
			return false
		}
		left -= arcs
	}
	return true
}

// allowance is the number of arcs that the searches for sums may read on the host.
func (s *smallSearches) allowance() int64 {
	n := int64(s.n)
	return arcsPerVertex*n + rowsPerSource*int64(len(s.Sources))*(1+s.m.Count()/n)
}

// suitSums reports whether the host would be done with the sums before a backend.
func (s *smallSearches) suitSums() bool {
	if len(s.Sources) <= sumTrials { // a look would cost as much as the searches
		return true
	}
	searcher := s.searcher()
	defer s.searchers.put(searcher)
	return s.look(searcher, s.Sources, sumTrials, s.allowance()/int64(len(s.Sources)))
}

// sum adds the sums of the small searches, and returns the positions of the others.
// If it finds much more work than the look foretold, it leaves all the rest.
func (s *smallSearches) sum(ctx context.Context) (large []uint32, err error) {
	workers := int(min(int64(s.Threads), s.MaxMemory/(smallBytes*int64(s.n))))
	if s.ByTarget.Wanted() { // two searches may add to the same target
		workers = 1
	}
	searchers := make([]*searcher, workers)
	var arcsLeft atomic.Int64
	arcsLeft.Store(s.allowance())
	var mutex sync.Mutex
	done := 0
	report := progressUpTo(s.Progress, len(s.Sources), func(done int) int { return done })
	err = parallel.Ranges(ctx, workers, len(s.Sources), vertexGrain, func(worker, lo, hi int) {
		if searchers[worker] == nil {
			searchers[worker] = s.searcher()
		}
		skipped := s.sumRange(ctx, searchers[worker], lo, hi, &arcsLeft)
		mutex.Lock()
		defer mutex.Unlock()
		large = append(large, skipped...)
		done += hi - lo - len(skipped)
		if report != nil {
			report(done)
		}
	})
	for _, searcher := range searchers {
		if searcher != nil {
			s.searchers.put(searcher)
		}
	}
	return large, err
}

// sumRange is sum for positions lo to hi.
func (s *smallSearches) sumRange(ctx context.Context, with *searcher, lo, hi int, arcsLeft *atomic.Int64) (large []uint32) {
	// A search that fails costs its share of the call's allowance many times over,
	// so that a call of a few large searches soon stops trying.
	const failureCost = 16
	left, spent := arcsLeft.Load(), int64(0)
	for k := lo; k < hi; k++ {
		if spent > left {
			large = append(large, uint32(k))
			continue
		}
		arcs, finished := with.search(s.Sources[k], s.MaxDepth, s.limit)
		if finished {
			with.addSums(&s.Searches, k)
			spent += arcs
		} else {
			large = append(large, uint32(k))
			spent += failureCost * s.limit
		}
		if arcs > vertexGrain && ctx.Err() != nil {
			break
		}
	}
	arcsLeft.Add(-spent)
	return large
}

// inOrder serves a call that wants levels. It judges the sources a batch at a time, and
// gives each stretch of batches with large searches to the backend.
func (s *smallSearches) inOrder(ctx context.Context) error {
	searcher := s.searcher()
	defer s.searchers.put(searcher)
	total := len(s.Sources)
	batchEnd := func(first int) int { return min(first+batchSources, total) }
	for first := 0; first < total; {
		end := first
		for end < total && !s.look(searcher, s.Sources[end:batchEnd(end)], levelTrials, s.limit) && ctx.Err() == nil {
			end = batchEnd(end)
		}
		if end > first {
			if err := s.onBackend(first, end); err != nil {
				return err
			}
		}
		first = batchEnd(end)
		for k := end; k < first; k++ {
			if err := s.serve(ctx, searcher, k); err != nil {
				return err
			}
		}
	}
	return nil
}

// serve feeds each sink the search from position k.
func (s *smallSearches) serve(ctx context.Context, with *searcher, k int) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	if _, finished := with.search(s.Sources[k], s.MaxDepth, s.limit); !finished {
		return s.onBackend(k, k+1)
	}
	with.addSums(&s.Searches, k)
	with.paint()
	defer with.wipe()
	if s.Levels != nil {
		if err := s.Levels(k, with.levels); err != nil {
			return err
		}
	}
	if s.Visit != nil {
		with.sorted = append(with.sorted[:0], with.Queue...)
		slices.Sort(with.sorted)
		if err := s.Visit(k, with.sorted, with.levels); err != nil {
			return err
		}
	}
	if s.Progress != nil {
		s.Progress(k + 1)
	}
	return nil
}

// onBackend has the backend serve positions first to end.
func (s *smallSearches) onBackend(first, end int) error {
	whole := s.Visit.Through(s.Searches)
	part := whole
	part.Sources = whole.Sources[first:end]
	part.BySource = distsum.Slice(whole.BySource, first, end)
	part.Levels = func(k int, levels []int32) error { return whole.Levels(first+k, levels) }
	if whole.Progress != nil {
		part.Progress = func(done int) { whole.Progress(first + done) }
	}
	return s.Plain(part)
}
