package cuda

import "time"

// None of these has been tuned on a GPU.
const (
	// timeSlice is how long a search runs before its kernel yields to the host.
	// The shortest display watchdog, Windows', allows 2 s.
	timeSlice = 100 * time.Millisecond
	// traceCapacity is the most levels that one launch records.
	traceCapacity = 4096

	// lazyDivergence is the update divergence, in vertex numbers, above which the
	// paper is lazy.
	lazyDivergence = 25_000
	// searchesToReorder is about the fewest that repay reordering: in the paper
	// it takes seconds to minutes, and saves milliseconds a search.
	searchesToReorder = 1000

	// paperEta is the paper's η, in unvisited vertices for each queued VSS.
	paperEta = 10
	// highestEta bounds calibration. Above it a pull would scan twice as many
	// vertices as the queue has slices.
	highestEta = 256
	// trials is the number of sources that are tried, as in the paper.
	trials = 3
	// searchesToTry is about the fewest that repay the trials and the upload of
	// the in-edges.
	searchesToTry = 32

	// maxBatchWidth is the paper's κ, in searches.
	maxBatchWidth = 256
	// watchdogBatchWidth is κ on a GPU with a watchdog. A level cannot yield, and
	// with one word a vertex it is about four times shorter.
	watchdogBatchWidth = 64
	// tensorSearches is the most active searches in a word of 64 for which two MMAs
	// each take fewer warp instructions than the table, counted on the stand-in.
	tensorSearches = 3

	// listPiece bounds a list that goes to or comes from the device, in 64-bit words.
	listPiece = 1 << 20
	// spareBytes and spareCount bound the closed vectors that are kept for new ones:
	// enough for the vectors of a traversal, and under 1% of a GPU's memory.
	spareBytes, spareCount = 64 << 20, 32
	// widenGrain is the levels that one thread widens: some tens of microseconds.
	widenGrain = 1 << 17
)
