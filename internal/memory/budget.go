// Package memory decides what fits, and allocates the large arrays.
package memory

import (
	"fmt"
	"math"
	"sync"

	"github.com/boolblas/boolblas/internal/errs"
)

// unknownLimit stands in where the system does not tell its memory.
const unknownLimit = 8 << 30

// Budget returns requested if it is positive, and otherwise the default:
// three quarters of what the machine, container or process may use.
func Budget(requested int64) int64 {
	if requested > 0 {
		return requested
	}
	return defaultBudget()
}

var defaultBudget = sync.OnceValue(func() int64 {
	limit := systemLimit()
	if limit <= 0 {
		limit = unknownLimit
	}
	return limit / 4 * 3
})

// Check returns an errs.Memory that names what, unless need bytes fit in
// Budget(budget). Need is a float so that a product of sizes cannot wrap.
func Check(what string, need float64, budget int64) error {
	if budget = Budget(budget); need > float64(budget) {
		return fmt.Errorf("%w: %s needs %s, and the budget is %s",
			errs.Memory, what, Format(need), Format(float64(budget)))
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
