package multi

import (
	"context"
	"math"

	"github.com/boolblas/boolblas/backend"
)

// Levels are owed in the caller's order, so nearby sources cannot be batched
// together. But a source that lies far from everything can start early and a
// central one late, and then their searches still arrive together.

const (
	// Staggering pays from this depth, where a batch visits each vertex many times.
	depthToStagger = 12
	maxLandmarks   = 8
	maxDelay       = 31
)

// chooseLandmarks spreads a few vertices over those that a typical search reached.
func (c *call) chooseLandmarks(levels []int32, search backend.Summary) (landmarks []uint32) {
	if search.Depth < depthToStagger || c.Levels == nil || c.limited() {
		return nil
	}
	step := max(1, search.Reached/min(maxLandmarks, search.Depth/4))
	skip := step / 2
	for v, level := range levels {
		if level == backend.Unreached {
			continue
		}
		if skip--; skip < 0 {
			landmarks, skip = append(landmarks, uint32(v)), step-1
		}
	}
	return landmarks
}

// lead says how much further than usual a source lies from the landmarks that
// it reaches.
type lead struct {
	sum       float32
	landmarks int32
}

func (l lead) levels() int { return int(math.Round(float64(l.sum) / float64(l.landmarks))) }

func (c *call) measureLeads(ctx context.Context, sources, landmarks []uint32, levels []int32) ([]lead, error) {
	leads := make([]lead, len(sources))
	for _, landmark := range landmarks {
		if _, err := c.search(ctx, landmark, true, c.Threads, levels); err != nil {
			return nil, err
		}
		var sum, count float64
		for _, source := range sources {
			if d := levels[source]; d != backend.Unreached {
				sum, count = sum+float64(d), count+1
			}
		}
		for k, source := range sources {
			if d := levels[source]; d != backend.Unreached {
				leads[k] = lead{leads[k].sum + float32(float64(d)-sum/count), leads[k].landmarks + 1}
			}
		}
	}
	return leads, nil
}

// delaysFor returns the level on which to start each source of a batch.
func delaysFor(leads []lead) []uint8 {
	nearest, furthest := math.MaxInt32, math.MinInt32
	for _, l := range leads {
		if l.landmarks > 0 {
			nearest, furthest = min(nearest, l.levels()), max(furthest, l.levels())
		}
	}
	delays := make([]uint8, len(leads))
	for k, l := range leads {
		if l.landmarks > 0 {
			delays[k] = uint8(max(0, min(furthest, nearest+maxDelay)-l.levels()))
		}
	}
	return delays
}
