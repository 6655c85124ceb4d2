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
	// BatchWidth is κ, the most searches that run at once: up to 256. Zero means
	// 256, or 64 on a GPU with a watchdog. It is lowered when the device's memory is short.
	BatchWidth int
	// NoReindexing stores a batch's bits by vertex, without the paper's getVI.
	NoReindexing bool
	// NoSetTracking treats each slice set of a batch as active and dirty.
	NoSetTracking bool
	// NoFolding searches the whole graph from each source, as the paper does. Without
	// it, sums of distances are found on what is left when trees and twins are folded.
	NoFolding bool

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
	// AutoCores is TensorCores on compute capability 8 and 9, except where several
	// searches of a batch share a slice set. Later GPUs have no binary MMA, and get
	// IntegerCores.
	AutoCores Cores = iota
	// TensorCores takes two MMAs for 128 slices and each search, as in the paper.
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
	if d.Watchdog {
		o.BatchWidth = cmp.Or(o.BatchWidth, watchdogBatchWidth)
	}
	o.Eta, o.BatchWidth = cmp.Or(o.Eta, paperEta), cmp.Or(o.BatchWidth, maxBatchWidth)
	if d.Major >= 10 {
		o.Cores = cmp.Or(o.Cores, IntegerCores)
	}
	return o
}

// tensorSearches is the most active searches in a word of 64 that MMAs multiply.
func (o Options) tensorSearches() uint32 {
	if o.Cores == TensorCores {
		return 64
	}
	return tensorSearches
}
