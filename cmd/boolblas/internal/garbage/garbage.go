// Package garbage keeps the process from growing for garbage alone.
//
// By default Go lets the heap double between collections. A fixed soft limit
// would prevent that, but it would have to be known how large the graph's forms
// will be: under too low a limit the collector never rests. So the limit follows
// the live heap. Collections are cheap here, as the arrays hold no pointers.
package garbage

import (
	"runtime"
	"runtime/debug"
	"sync"
	"sync/atomic"

	"github.com/boolblas/boolblas/internal/memory"
)

// The garbage that may always pile up is a share of the floor, within these bounds.
const (
	leastSlack = 4 << 20
	mostSlack  = 16 << 20
	slackShare = 8
)

var (
	floor atomic.Int64
	start sync.Once
)

// CollectAbove has garbage collected at once when the process is above so many
// bytes. A later call replaces the number.
func CollectAbove(bytes int64) {
	floor.Store(bytes)
	setLimit()
	start.Do(followCollections)
}

func setLimit() {
	bytes, live := floor.Load(), memory.ReadHeap().Live
	slack := min(max(bytes/slackShare, leastSlack), mostSlack)
	live += live / 30 // the runtime aims 3% below its limit
	debug.SetMemoryLimit(max(bytes, live+slack))
}

// followCollections sets the limit anew after each collection, which it learns
// of by the end of an object that nothing refers to.
func followCollections() {
	runtime.AddCleanup(new(*byte), func(struct{}) {
		followCollections()
		setLimit()
	}, struct{}{})
}
