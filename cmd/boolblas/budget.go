package main

import (
	"errors"
	"fmt"
	"math"
	"os"
	"runtime"

	"github.com/boolblas/boolblas/cmd/boolblas/internal/garbage"
	"github.com/boolblas/boolblas/cmd/boolblas/internal/supervisor"
	"github.com/boolblas/boolblas/internal/memory"
	"github.com/boolblas/boolblas/internal/notice"
)

// What a backend holds for a graph beside its matrix, in bytes a vertex.
// docs/cpu.md has the details.
const (
	// layoutBytes covers the order, and the first neighbours or tiles of one side.
	layoutBytes = 48
	// searchBytes is enough of a budget for one search at a time.
	searchBytes = 32
)

// limitGarbage keeps garbage from taking the process beyond the budget, or
// beyond what the system allows.
func (a *app) limitGarbage() {
	if os.Getenv("GOMEMLIMIT") != "" {
		return
	}
	allowed := memory.Budget(0)
	if a.common.maxMemory > 0 {
		allowed = min(allowed, int64(a.common.maxMemory))
	}
	garbage.CollectAbove(allowed)
}

// plan returns the backends' budget for so many searches, and whether there is
// room for a reordered copy of the matrix.
func (s *session) plan(searches int) (budget int64, reorders bool, err error) {
	n := int64(s.Matrix.Rows())
	budget, reorders = int64(s.app.common.maxMemory), true
	if budget == 0 {
		budget, reorders, err = s.defaultBudget(searches)
	}
	// The results come out of the budget too, but never the room for one search.
	s.app.withheld = max(0, min(n*int64(s.resultBytes), budget-n*searchBytes))
	return budget - s.app.withheld, reorders, err
}

// defaultBudget leaves room for the forms of the graph that are still to be built.
func (s *session) defaultBudget(searches int) (budget int64, reorders bool, err error) {
	if before := memory.Tightest(); before.Held > before.Bytes/16 {
		runtime.GC() // reading leaves much garbage
	}
	limit := memory.Tightest()
	room := limit.Room()
	if searches != manySearches && searches < fewSearches {
		return memory.BudgetOf(room), true, nil
	}
	n := int64(s.Matrix.Rows())
	oneCopy := 4*s.Matrix.Count() + 8*n
	forms := oneCopy + n*layoutBytes
	if !s.Matrix.Symmetric() {
		forms *= 2
	}
	work := n * (searchBytes + int64(s.resultBytes))
	lacking := forms + work - room
	reorders = lacking <= 0 || s.app.common.reorder != "auto" || s.app.common.backend != "cpu"
	if !reorders {
		forms -= oneCopy
	}
	// The forms may be smaller than this guess, so only a hard limit refuses on it.
	if limit.Hard && forms+work > room {
		return 0, false, &memory.Shortage{What: "preparing the graph", Need: float64(forms + work), Budget: room}
	}
	if !reorders {
		s.app.notef("notice: the graph is not reordered, which may slow the run; %s", raiseLimit(float64(lacking)))
	}
	return memory.BudgetOf(max(room-forms, room/4)), reorders, nil
}

// noteDropped says, once for each shortcut, that the run goes without it.
func (a *app) noteDropped(d notice.Dropped) {
	if _, repeated := a.dropped.LoadOrStore(d.Shortcut, true); repeated || !a.leads() {
		return
	}
	a.progress.interject(fmt.Sprintf("notice: the memory budget rules out %s, so the run may be much slower; --max-memory %s would allow it",
		d.Shortcut, atLeast(float64(d.Budget+a.withheld))))
}

// explainShortage adds to an error of memory where the budget came from, and
// what would do.
func (a *app) explainShortage(err error) error {
	var shortage *memory.Shortage
	known := errors.As(err, &shortage)
	switch {
	case a.common.maxMemory > 0 && a.withheld > 0 && known:
		return fmt.Errorf("%w (set by --max-memory, less the results; %s would do)", err, atLeast(shortage.Need+float64(a.withheld)))
	case a.common.maxMemory > 0:
		return fmt.Errorf("%w (set by --max-memory)", err)
	case known:
		return fmt.Errorf("%w; %s", err, raiseLimit((shortage.Need-float64(shortage.Budget))/memory.BudgetShare))
	}
	return err
}

// raiseLimit says how high the tightest limit must be to leave so much more room.
func raiseLimit(more float64) string {
	limit := memory.Tightest()
	return fmt.Sprintf("that takes a limit of about %s, and the limit is %s (%s)",
		atLeast(float64(limit.Bytes)+more), atLeast(float64(limit.Bytes)), limit.Name)
}

// atLeast rounds a size up to a value that --max-memory takes.
func atLeast(bytes float64) string {
	if bytes > 10<<30 {
		return fmt.Sprintf("%.0fGiB", math.Ceil(bytes/(1<<30)))
	}
	return fmt.Sprintf("%.0fMiB", math.Ceil(bytes/(1<<20)))
}

// supervise runs the command in a child, and returns its exit status.
func supervise() int {
	limit := memory.Tightest()
	status, err := supervisor.Run(stopSignals())
	if errors.Is(err, supervisor.ErrExhausted) {
		err = fmt.Errorf("not enough memory: the run needs more than %s, which is the limit (%s)", memory.Format(float64(limit.Bytes)), limit.Name)
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "boolblas:", err)
		return exitFailure
	}
	return status
}
