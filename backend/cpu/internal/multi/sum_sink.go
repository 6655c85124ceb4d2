package multi

import (
	"math/bits"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/internal/reuse"
)

// sumSink turns what a batch finds into sums. For the sums of a target it counts the fresh
// lanes of that vertex, and for those of a source it counts the vertices in that lane.
type sumSink struct {
	kernels *kernels
	level   uint32
	threads []sumSpace

	// byTarget is nil if it is not wanted.
	byTarget *targetSums
	// weights[i] is each lane's number of sources that lie i arcs before its seed. It is
	// written in binary, with a line for each digit and the highest first.
	weights [maxOffset + 1][]line

	// Lane k is element positions[k] of bySource. Positions is nil if that is not wanted.
	bySource  backend.Sums
	positions []uint32
}

// sumSpace is where one thread counts.
type sumSpace struct {
	vertexCounts [chunk]uint32
	// laneCounts is for the current level, and laneBytes for one chunk of it.
	laneCounts [width]uint32
	laneBytes  [8]line
}

// setWeights takes searches lo to hi of [backend.WeightedSearches.Weights].
func (s *sumSink) setWeights(weights [][]uint32, lo, hi int) {
	if weights == nil {
		s.weights[0] = append(s.weights[0][:0], allLanes)
		return
	}
	for offset, row := range weights {
		var anyBits uint32
		for _, weight := range row[lo:hi] {
			anyBits |= weight
		}
		digits := reuse.Zeroed(s.weights[offset], bits.Len32(anyBits))
		for lane, weight := range row[lo:hi] {
			for ; weight != 0; weight &= weight - 1 {
				setLane(&digits[len(digits)-1-bits.TrailingZeros32(weight)], lane)
			}
		}
		s.weights[offset] = digits
	}
}

func (s *sumSink) begin(level uint32, _ *line) error {
	s.setLevel(level)
	return nil
}

func (s *sumSink) setLevel(level uint32) {
	if level != s.level {
		s.endLevel()
		s.level = level
	}
}

// takesTallies reports whether all that is wanted is the number and the sum of the distances
// into each target, from one source in each lane.
func (s *sumSink) takesTallies() bool {
	return s.positions == nil && s.byTarget != nil && s.byTarget.plain
}

func (s *sumSink) take(thread int, found []uint32, fresh []line) {
	space := &s.threads[thread]
	if s.byTarget != nil {
		for offset, digits := range s.weights {
			if len(digits) > 0 {
				s.kernels.weigh(fresh, digits, space.vertexCounts[:])
				s.byTarget.record(found, space.vertexCounts[:], s.level+uint32(offset))
			}
		}
	}
	if s.positions != nil {
		s.kernels.countLanes(fresh, &space.laneBytes)
		space.addLaneBytes()
	}
}

// addLaneBytes adds laneBytes, which is laid out as countLanesGo says, to laneCounts.
func (s *sumSpace) addLaneBytes() {
	for b := range s.laneBytes {
		for w, bytes := range &s.laneBytes[b] {
			for lane := 64*w + b; bytes != 0; lane += 8 {
				s.laneCounts[lane] += uint32(uint8(bytes))
				bytes >>= 8
			}
		}
	}
}

// endLevel moves the level's counts into bySource.
func (s *sumSink) endLevel() {
	for t := range s.threads {
		counts := s.threads[t].laneCounts[:len(s.positions)]
		for lane, count := range counts {
			if count > 0 {
				s.bySource.Add(int(s.positions[lane]), s.level, count)
			}
		}
		clear(counts)
	}
}
