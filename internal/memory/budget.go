// Package memory decides what fits, and allocates the large arrays.
//
// A limit is what the system allows the whole process. A budget is what one step
// of the work may use, beside what the process holds already.
package memory

import (
	"fmt"
	"math"
	"runtime"

	"github.com/boolblas/boolblas/internal/errs"
)

const (
	// BudgetShare is the part of the room under the tightest limit that the
	// default budget takes. The rest is for garbage and the runtime.
	BudgetShare = 0.75
	// leastBudget keeps the default above zero, which would mean "not set".
	leastBudget = 1 << 20
)

// Budget returns requested if it is positive, and otherwise the default: three
// quarters of the room under the tightest limit. The default shrinks as the
// process grows, so a job should ask once, before it allocates.
func Budget(requested int64) int64 {
	if requested > 0 {
		return requested
	}
	limit := Tightest()
	if limit.Room() < limit.Bytes/8 { // much of what is held may be garbage
		runtime.GC()
		limit = Tightest()
	}
	return BudgetOf(limit.Room())
}

// BudgetOf returns the default budget for so many bytes of room.
func BudgetOf(room int64) int64 { return max(leastBudget, int64(BudgetShare*float64(room))) }

// Shortage is the error of a step that does not fit. It is an errs.Memory.
type Shortage struct {
	What   string
	Need   float64
	Budget int64
}

func (s *Shortage) Error() string {
	return fmt.Sprintf("%v: %s needs %s, and the budget is %s", errs.Memory, s.What, Format(s.Need), Format(float64(s.Budget)))
}

func (*Shortage) Unwrap() error { return errs.Memory }

// Check returns a [Shortage] that names what, unless need bytes fit in
// Budget(budget). Need is a float so that a product of sizes cannot wrap.
func Check(what string, need float64, budget int64) error {
	if budget <= 0 && need <= leastBudget { // spares small steps the system calls
		return nil
	}
	budget = Budget(budget)
	if need > float64(budget) {
		return &Shortage{what, need, budget}
	}
	return nil
}

// Format writes a number of bytes for a person.
func Format(bytes float64) string {
	units := []string{"KiB", "MiB", "GiB", "TiB", "PiB", "EiB"}
	if bytes < 1024 {
		return fmt.Sprintf("%.0f B", bytes)
	}
	power := min(int(math.Log2(bytes)/10), len(units))
	return fmt.Sprintf("%.1f %s", math.Ldexp(bytes, -10*power), units[power-1])
}
