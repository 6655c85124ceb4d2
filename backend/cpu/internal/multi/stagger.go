package multi

import (
	"context"
	"math"

	"github.com/boolblas/boolblas/backend"
)

// Levels are owed in the caller's order, so nearby sources cannot be batched together. But
// a search from a remote source can start early, and one from a central source late. Then
// they still reach most vertices on the same level of the batch. A few reversed searches,
// from vertices called landmarks, show which sources are remote.

// chooseLandmarks spreads a few vertices over those that a typical search reached. It
// returns none if staggering would not pay.
func (c *call) chooseLandmarks(levels []int32, search backend.Summary) (landmarks []uint32) {
	if search.Depth < depthToStagger || c.Levels == nil || c.limited() {
		return nil
	}
	step := max(1, search.Reached/min(maxLandmarks, search.Depth/levelsPerLandmark))
	reached := 0
	for v, level := range levels {
		if level == backend.Unreached {
			continue
		}
		if reached%step == step/2 {
			landmarks = append(landmarks, uint32(v))
		}
		reached++
	}
	return landmarks
}

// remoteness says how much further than the mean source a source lies from the landmarks.
type remoteness struct {
	// excess is summed over the landmarks that the source reaches.
	excess    float32
	landmarks int32
}

func (r remoteness) levels() int { return int(math.Round(float64(r.excess) / float64(r.landmarks))) }

// measureRemoteness uses levels as its work space.
func (c *call) measureRemoteness(ctx context.Context, sources, landmarks []uint32, levels []int32) ([]remoteness, error) {
	measured := make([]remoteness, len(sources))
	for _, landmark := range landmarks {
		if _, err := c.search(ctx, landmark, true, c.Threads, levels); err != nil {
			return nil, err
		}
		var sum, count float64
		for _, source := range sources {
			if d := levels[source]; d != backend.Unreached {
				sum += float64(d)
				count++
			}
		}
		for k, source := range sources {
			if d := levels[source]; d != backend.Unreached {
				measured[k].excess += float32(float64(d) - sum/count)
				measured[k].landmarks++
			}
		}
	}
	return measured, nil
}

// startDelays returns the level on which to start each source of a batch. The most remote
// sources get no delay, nor do those that reach no landmark.
func startDelays(sources []remoteness) []uint8 {
	nearest, furthest := math.MaxInt32, math.MinInt32
	for _, r := range sources {
		if r.landmarks > 0 {
			nearest, furthest = min(nearest, r.levels()), max(furthest, r.levels())
		}
	}
	delays := make([]uint8, len(sources))
	for k, r := range sources {
		if r.landmarks > 0 {
			delays[k] = uint8(max(0, min(furthest, nearest+maxDelay)-r.levels()))
		}
	}
	return delays
}
