// Package backendtest is the conformance suite for backends: one call to
// [Check] compares a backend with a model of the contract in package backend.
//
// Cases are drawn from a seed and have names such as "vector/12", whose first
// word is the part of the contract that they cover:
//
//	known       small cases with written answers
//	storage     Insert, Entries, Has, Count and Clear
//	vector      chains of products and element-wise operations on vectors
//	batch       the same on batches
//	extras      reading a frontier, Unset, Fill and the reuse of what was closed
//	numbers     chains of operations on numbers beside the bits of vectors
//	lanes       the same beside batches
//	loop        a search that is written as a loop of single steps
//	search      FixedPoint
//	each        FixedPointEach
//	peel        Peel
//	paths       SumDependencies
//	matrix      the operations that return a matrix, and products with the result
//	subvector   extract, assign, fill, diagonal and reduce
//	large       a graph on which a backend is likely to start threads
//	cancel      contexts that end, and callbacks that fail
//	concurrent  one matrix and many goroutines
//	long        a path of 100,000 vertices; run only if [Options.Only] names it,
//	            as it needs steps whose cost does not grow with the graph
package backendtest

import (
	"context"
	"errors"
	"fmt"
	"hash/fnv"
	"math"
	"math/rand/v2"
	"runtime/debug"
	"slices"
	"strings"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/semiring"
)

// Options are the options of [Check]. The zero value runs the usual suite.
type Options struct {
	// Seed chooses the random cases.
	Seed uint64
	// Effort scales the number of random cases; each part runs at least one.
	// Zero means 1, which tries each combination of a product's options, and
	// takes about a second on a fast backend.
	Effort float64
	// Only lists the parts, such as "search", or the single cases, such as
	// "search/12", to run. Empty means all but "long". A case depends only on
	// its name and the seed.
	Only []string
	// Progress is told how many cases are done, of how many.
	Progress func(done, total int)

	_ [0]func()
}

// part is a family of cases, of which an Effort of 1 runs count.
type part struct {
	name  string
	count int
	run   func(*trial)
}

var parts = []part{
	{"known", 0, checkKnown},
	{"storage", 24, checkStorage},
	{"vector", productModes / chainProducts, checkVectorChain},
	{"batch", productModes / chainProducts, checkBatchChain},
	{"extras", 24, checkExtras},
	{"numbers", 40, checkNumbers},
	{"lanes", 30, checkBatchNumbers},
	{"loop", 24, checkLoop},
	{"search", 48, checkSearch},
	{"each", 48, checkEach},
	{"peel", 14, checkPeel},
	{"paths", dependencyCases, checkDependencies},
	{"matrix", 2 * writeModes, checkMatrix},
	{"subvector", 2 * writeModes, checkSubvector},
	{"large", 2, checkLarge},
	{"cancel", 4, checkCancel},
	{"concurrent", 3, checkConcurrent},
	{"long", 0, checkLong}, // last, as it is not run by default
}

const (
	maxFailures = 5
	maxEffort   = 10_000
)

// Check returns nil if b conforms. Otherwise its error describes the first few
// cases that failed, each under a name that [Options.Only] accepts. A panic on
// the calling goroutine is a failure too. If ctx ends, Check returns its error.
func Check(ctx context.Context, b backend.Backend, o Options) error {
	if b == nil {
		return fmt.Errorf("backendtest: %w: a nil backend", semiring.ErrArgument)
	}
	trials, err := o.plan()
	if err != nil {
		return fmt.Errorf("backendtest: %w: %w", semiring.ErrArgument, err)
	}
	var failures []error
	for done, t := range trials {
		t.ctx, t.backend = ctx, b
		err := t.attempt(t.part.run)
		if ctx.Err() != nil {
			return errors.Join(append(failures, ctx.Err())...)
		}
		if err != nil {
			failures = append(failures, fmt.Errorf("backend %s fails case %s with seed %d: %w", b.Name(), t.name(), o.Seed, err))
		}
		if len(failures) == maxFailures {
			break
		}
		if o.Progress != nil {
			o.Progress(done+1, len(trials))
		}
	}
	return errors.Join(failures...)
}

func (o Options) plan() (trials []trial, _ error) {
	if !(o.Effort >= 0 && o.Effort <= maxEffort) {
		return nil, fmt.Errorf("an effort of %v is outside 0 to %d", o.Effort, maxEffort)
	}
	if o.Effort == 0 {
		o.Effort = 1
	}
	var names []string
	for _, p := range parts {
		names = append(names, p.name)
	}
	if len(o.Only) == 0 {
		o.Only = names[:len(names)-1]
	}
	for _, wanted := range o.Only {
		name, _, single := strings.Cut(wanted, "/")
		at := slices.Index(names, name)
		if at < 0 {
			return nil, fmt.Errorf("no part is named %q; there are %s", name, strings.Join(names, ", "))
		}
		t := trial{part: parts[at], seed: o.Seed}
		if single {
			if _, err := fmt.Sscanf(wanted, name+"/%d", &t.number); err != nil || t.number < 0 || t.name() != wanted {
				return nil, fmt.Errorf("no case is named %q", wanted)
			}
			trials = append(trials, t)
			continue
		}
		for t.number = range max(1, int(math.Ceil(float64(t.part.count)*o.Effort))) {
			trials = append(trials, t)
		}
	}
	return trials, nil
}

// trial is one running case. Like a testing.T, it ends at its first failure.
type trial struct {
	*rand.Rand
	ctx     context.Context
	backend backend.Backend
	part    part
	number  int
	seed    uint64
	fork    int // tells apart the goroutines of one case

	setting string   // the operands
	steps   []string // what was done to them
	closers []func() error
}

// failure is the panic that ends a trial.
type failure struct{ error }

func (t *trial) name() string { return fmt.Sprintf("%s/%d", t.part.name, t.number) }

// attempt runs do, and frees what it made.
func (t *trial) attempt(do func(*trial)) error {
	hash := fnv.New64a()
	fmt.Fprint(hash, t.name(), "/", t.fork)
	t.Rand = rand.New(rand.NewPCG(t.seed, hash.Sum64()))
	err := caught(func() error { do(t); return nil })
	if err != nil {
		const shown = 4
		story := append([]string{t.setting}, t.steps[max(0, len(t.steps)-shown):]...)
		err = fmt.Errorf("%w\n\tgiven %s", err, strings.Join(story, "\n\tafter "))
	}
	for _, closer := range slices.Backward(t.closers) {
		err = errors.Join(err, caught(closer))
	}
	return err
}

func caught(do func() error) (err error) {
	defer func() {
		switch r := recover().(type) {
		case nil:
		case failure:
			err = r.error
		default:
			err = fmt.Errorf("panic: %v\n%s", r, debug.Stack())
		}
	}()
	return do()
}

func (t *trial) failf(format string, args ...any) { panic(failure{fmt.Errorf(format, args...)}) }

func (t *trial) must(err error) {
	if err != nil {
		panic(failure{err})
	}
}

// step records what is about to be done, for the report of a failure.
func (t *trial) step(format string, args ...any) {
	t.steps = append(t.steps, fmt.Sprintf(format, args...))
}

func (t *trial) oneIn(n int) bool { return t.IntN(n) == 0 }

// inTurn walks through choices as the case number rises, from where the seed says.
func inTurn[T any](t *trial, choices ...T) T {
	return choices[(uint64(t.number)+t.seed)%uint64(len(choices))]
}

func pick[T any](t *trial, choices ...T) T { return choices[t.IntN(len(choices))] }

func expectEqual[T comparable](t *trial, what string, got, want []T) {
	if len(got) != len(want) {
		t.failf("%s has %d elements, want %d", what, len(got), len(want))
	}
	for i := range want {
		if got[i] != want[i] {
			t.failf("%s[%d] is %v, want %v", what, i, got[i], want[i])
		}
	}
}
