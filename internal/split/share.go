// Package split divides the sources of an all-sources run among processes, so
// that each gets about equal work from sources that lie close together.
package split

// MaxShares is the greatest number of shares.
const MaxShares = 1 << 20

const (
	// regionSize is the number of vertices that Order no longer divides, and the
	// least that Share keeps together: several of a backend's batches.
	regionSize = 2048
	// maxRuns is enough runs in a share to even out cheap and costly regions.
	maxRuns = 16
)

// Share returns share k of n: a few runs of order, dealt back and forth so that
// a trend in cost along it cancels. The shares differ little in size, and
// together hold each element once.
func Share(order []uint32, k, n int) []uint32 {
	runs := max(1, min(len(order)/(n*regionSize), maxRuns)&^1)
	share := make([]uint32, 0, len(order)/n+runs)
	for run := range runs {
		place := run*n + k
		if run%2 == 1 {
			place = run*n + n - 1 - k
		}
		share = append(share, order[place*len(order)/(runs*n):(place+1)*len(order)/(runs*n)]...)
	}
	return share
}
