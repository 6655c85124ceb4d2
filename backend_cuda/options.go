package cuda

import (
	"cmp"
	"fmt"
	"math"

	"github.com/boolblas/boolblas/internal/errs"
)

// Options force the backend's choices. They affect speed alone, and the zero
// value leaves each to the backend. The order of the vertices and the direction
// of a step are forced through package semiring.
type Options struct {
	Updates   Updates
	Cores     Cores
	Switching Switching
	// Eta is η for [ByTrial] and [Always]. Zero means the paper's 10.
	Eta float64
	// BatchWidth is κ, the most searches that run at once: up to 256, which
	// zero means too. It is lowered when the device's memory is short.
	BatchWidth int
	// NoReindexing stores a batch's bits by vertex, without the paper's getVI.
	NoReindexing bool
	// NoSetTracking treats each slice set of a batch as active and dirty.
	NoSetTracking bool

	_ [0]func()
}

// Updates is the way in which a single search records the vertices it finds.
type Updates uint8

// The ways to update. A search that is told to pull is always lazy.
const (
	// AutoUpdates is Lazy if the update divergence is above 25,000, else Eager.
	AutoUpdates Updates = iota
	// Eager queues each vertex at once: the paper's Algorithm 2.
	Eager
	// Lazy marks vertices, and then sweeps the marks: Algorithm 3.
	Lazy
)

// Cores is what multiplies the slices with the frontier.
type Cores uint8

// The kinds of core.
const (
	// AutoCores is TensorCores on compute capability 8 and 9. Later GPUs have
	// no binary MMA, and get IntegerCores.
	AutoCores Cores = iota
	// TensorCores takes two MMAs for 128 slices.
	TensorCores
	// IntegerCores takes plain bit operations.
	IntegerCores
)

// Switching says how η is chosen. A lazy search pulls (Algorithm 4) on a level
// that has fewer than η unvisited vertices for each queued virtual slice set.
type Switching uint8

// The ways to choose η. The first two run trial searches before the first real
// one; if few searches are expected they run none, and never pull.
const (
	// Calibrated times each level both ways, and takes the η that saves most.
	Calibrated Switching = iota
	// ByTrial uses [Options.Eta] if that beats never pulling, as in the paper.
	ByTrial
	// Always uses [Options.Eta].
	Always
	// Never only pushes.
	Never
)

const (
	paperEta      = 10
	maxBatchWidth = 256
)

func (o Options) check() error {
	switch {
	case o.Updates > Lazy || o.Cores > IntegerCores || o.Switching > Never:
		return fmt.Errorf("%w: an unknown Updates, Cores or Switching", errs.Argument)
	case !(o.Eta >= 0 && o.Eta <= math.MaxFloat32):
		return fmt.Errorf("%w: Eta is %v; it must be finite and not negative", errs.Argument, o.Eta)
	case o.BatchWidth < 0 || o.BatchWidth > maxBatchWidth:
		return fmt.Errorf("%w: BatchWidth is %d; it must be 0 to %d", errs.Argument, o.BatchWidth, maxBatchWidth)
	}
	return nil
}

// on settles the defaults for a device.
func (o Options) on(d Device) Options {
	o.Eta, o.BatchWidth = cmp.Or(o.Eta, paperEta), cmp.Or(o.BatchWidth, maxBatchWidth)
	if d.Major >= 10 {
		o.Cores = cmp.Or(o.Cores, IntegerCores)
	}
	o.Cores = cmp.Or(o.Cores, TensorCores)
	return o
}
