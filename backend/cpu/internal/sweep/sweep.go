package sweep

import (
	"context"
	"errors"
	"sync"
	"sync/atomic"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/backend/cpu/internal/isa"
	"github.com/boolblas/boolblas/internal/hostscan"
	"github.com/boolblas/boolblas/internal/notice"
	"github.com/boolblas/boolblas/matrix"
)

// Options configure a [Sweeper].
type Options struct {
	// Order leads from the user's numbering to the matrix's.
	Order     *matrix.Order
	Threads   int
	ISA       isa.Set
	MaxMemory int64

	// For tests. If always is set, Run sweeps even where that does not pay. If wide is
	// set, lanes have 32 bits even where 16 would do.
	always, wide bool
}

// Sweeper serves one square matrix, for any number of goroutines.
type Sweeper struct {
	m       *matrix.Matrix
	options Options
	deep    func() bool
	plan    atomic.Pointer[plan]

	// planning is a lock that a context can interrupt. It guards the fields below.
	planning chan struct{}
	asked    int64 // the searches asked for so far
	retryAt  int64 // how many justify the next attempt at a plan
	refusal  error // why no attempt can succeed
}

// New returns a Sweeper for m. It does no work yet.
func New(m *matrix.Matrix, o Options) *Sweeper {
	return &Sweeper{
		m: m, options: o, planning: make(chan struct{}, 1), retryAt: planSearches,
		deep: sync.OnceValue(func() bool { return hostscan.Deep(hostscan.GraphOf(m).BothWays()...) }),
	}
}

// Run adds the searches to the sums of s. If it cannot, or if searching would be
// faster, it returns backend.ErrSkip and has written nothing. It makes a plan once
// the calls so far add up to enough searches to repay it.
func (sw *Sweeper) Run(ctx context.Context, s backend.Searches) error {
	if s.Levels != nil || s.Blocked != nil || s.Direction != backend.Auto {
		return backend.ErrSkip
	}
	searches := sw.searchesSaved(&s)
	if searches < sweepSearches && !sw.options.always {
		return backend.ErrSkip
	}
	p, err := sw.planFor(ctx, searches)
	if err != nil {
		return decline(ctx, err)
	}
	r, k := newRun(p, s, sw.options.Order), kernelsFor(sw.options.ISA)
	if p.narrow {
		return decline(ctx, execute(ctx, r, k.narrow, sw.options))
	}
	return decline(ctx, execute(ctx, r, k.wide, sw.options))
}

// decline turns each reason not to sweep into backend.ErrSkip, and passes other
// errors on. If more memory would help, it tells the caller's listener.
func decline(ctx context.Context, err error) error {
	if short, ok := errors.AsType[memoryError](err); ok {
		notice.Send(ctx, notice.Dropped{Shortcut: "the elimination sweep", Budget: short.budget})
		return backend.ErrSkip
	}
	if errors.Is(err, errTooSlow) || errors.Is(err, errUnsuitable) {
		return backend.ErrSkip
	}
	return err
}

// searchesSaved returns how many searches of the whole graph cost as much as s. It
// returns 0 if they reach so little that searching is cheaper than any sweep.
func (sw *Sweeper) searchesSaved(s *backend.Searches) int64 {
	n, sources := int64(sw.m.Rows()), int64(len(s.Sources))
	limited := int64(s.MaxDepth) < n-1
	// With no limit, the size of a search matters only to whether a plan is made.
	if !limited && (sources < planSearches || sw.plan.Load() != nil) {
		return sources
	}
	// A small call with a limit is declined even if there is a plan: sampling its balls
	// would cost too much of what its searches do.
	if sources < planSearches || !sw.deep() {
		return 0
	}
	ball := sw.sampleBall(s)
	least := min(smallBall, n/wholeShare)
	// Guess whether the run will use classes; newRun and chooseWorkers decide. The guess
	// is too hopeful for 32-bit lanes, and for most calls that want both kinds of sums.
	rowSumsOnly := !s.BySource.Wanted() || sources*reverseShare >= n
	expectClasses := rowSumsOnly && !wantsEccentricity(s)
	if limited && !expectClasses {
		least = max(least, n/plainShare)
	}
	if ball < least {
		return 0
	}
	return min(sources, sources*ball*wholeShare/n)
}

// sampleBall returns the mean number of vertices that a few of the searches reach. It
// stops counting at the size that costs as much as the whole graph.
func (sw *Sweeper) sampleBall(s *backend.Searches) int64 {
	m := sw.m
	if s.Transposed {
		m = m.Transpose()
	}
	search := hostscan.NewBFS(hostscan.RowsOf(m))
	whole, total := m.Rows()/wholeShare+1, 0
	for k := range int64(sampleBalls) {
		source := s.Sources[(2*k+1)*int64(len(s.Sources))/(2*sampleBalls)]
		search.Add(sw.options.Order.New(source))
		for depth := 0; depth < s.MaxDepth && len(search.Frontier()) > 0 && len(search.Queue) < whole; depth++ {
			search.Step()
		}
		total += len(search.Queue)
		search.Rewind(0)
	}
	return int64(total / sampleBalls)
}

// planFor returns the plan. If there is none yet, it counts the searches, and tries
// to make one if they are enough.
func (sw *Sweeper) planFor(ctx context.Context, searches int64) (*plan, error) {
	select {
	case sw.planning <- struct{}{}:
		defer func() { <-sw.planning }()
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	if p := sw.plan.Load(); p != nil {
		return p, nil
	}
	sw.asked += searches
	switch {
	case sw.refusal != nil:
		return nil, sw.refusal
	case sw.options.always:
	case sw.asked < sw.retryAt:
		return nil, errTooSlow
	case !sw.deep():
		return nil, errUnsuitable
	}
	p, err := newPlan(ctx, sw.m, sw.asked, sw.options)
	switch {
	case err == nil:
		sw.plan.Store(p)
	case errors.Is(err, errTooSlow):
		// Until about freeCost/searchCost searches the time allowed does not grow, so
		// wait for twice as many.
		sw.retryAt = max(retryGrowth*sw.asked, 2*freeCost/searchCost)
	case ctx.Err() == nil:
		sw.refusal = err
	}
	return p, err
}
