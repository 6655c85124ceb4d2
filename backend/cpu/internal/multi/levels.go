package multi

import (
	"context"
	"errors"
	"math/bits"

	"github.com/boolblas/boolblas/internal/memory"
	"github.com/boolblas/boolblas/internal/parallel"
)

const (
	// maxPlanes is the most that expand reads: a byte for each level.
	maxPlanes = 8
	// verticesToRelay is the length of levels from which writing them takes longer
	// than waking the next thread.
	verticesToRelay = 1 << 17
)

var errTooDeep = errors.New("the levels do not fit the planes")

// levelSink keeps 1 more than each level from 1, and otherwise 0, in bit planes over
// the user's numbering.
type levelSink struct {
	*kernels
	toOld []uint32
	// n is the number of vertices, rounded up to whole tiles of width.
	n int
	// At most limit planes fit the budget. Plane p has only the lanes of users[p],
	// and those beyond users are empty.
	planes [][]line
	users  []line
	limit  int
	code   uint32
	places [][chunk]uint32 // for each thread
}

func wholeTiles(n int) int { return (n + width - 1) / width * width }

// planeLimit returns how many planes fit beside a batch and the threads' levels.
func (c *call) planeLimit() int {
	n := float64(wholeTiles(c.n))
	return int(min(maxPlanes, (c.room()/n-batchBytes-4*float64(c.expanders()))/lineBytes))
}

func (c *call) expanders() int { return min(c.Threads, 1+c.n/verticesToRelay) }

// levelsInBatches serves sources first to end, one batch at a time on all
// threads. It returns how far it came, which is less if a batch was too deep.
func (c *call) levelsInBatches(ctx context.Context, first, end int, landmarks []uint32) (done int, err error) {
	sink, _ := c.levelSinks.Get().(*levelSink)
	if sink == nil {
		sink = &levelSink{
			kernels: &c.Engine.kernels, toOld: c.Order.ToOld(), n: wholeTiles(c.n), limit: c.planeLimit(),
			places: make([][chunk]uint32, c.Threads),
		}
	}
	b, seeds := c.graph.takeBatch(&c.rules, c.Threads), make([]uint32, width)
	levels := make([][]int32, c.expanders())
	for k := range levels {
		levels[k] = memory.Make[int32](sink.n)
	}
	leads, err := c.measureLeads(ctx, c.Sources[first:end], landmarks, levels[0][:c.n])
	if err != nil {
		return first, err
	}
	for ; first < end; first, leads = first+len(seeds), leads[len(seeds):] {
		seeds = seeds[:min(width, end-first)]
		for lane := range seeds {
			seeds[lane] = c.Order.New(c.Sources[first+lane])
		}
		delays := delaysFor(leads[:len(seeds)])
		sink.users = sink.users[:0]
		if err = sink.begin(0, &allLanes); err == nil {
			err = b.run(ctx, seeds, delays, c.graph.whole, sink)
		}
		if errors.Is(err, errTooDeep) {
			return first, nil
		}
		if err == nil {
			err = c.deliverLanes(ctx, sink, levels, first, delays)
		}
		if err != nil {
			return first, err
		}
	}
	b.release()
	c.levelSinks.Put(sink)
	return end, nil
}

// deliverLanes delivers the levels in sink, and empties it.
func (c *call) deliverLanes(ctx context.Context, sink *levelSink, levels [][]int32, first int, delays []uint8) error {
	planes := sink.planes[:len(sink.users)]
	err := parallel.Ranges(ctx, c.Threads, sink.n, vertexGrain, func(_, lo, hi int) {
		for _, plane := range planes {
			for at := lo; at < hi; at += width {
				sink.transposeTile((*[width]line)(plane[at:]))
			}
		}
	})
	if err != nil {
		return err
	}
	return c.relay(ctx, len(levels), first, first+len(delays), func(_ context.Context, worker, k int) ([]int32, error) {
		lane, used := k-first, len(planes)
		for !hasLane(&sink.users[used-1], lane) {
			used--
		}
		sink.expand(levels[worker], planes[:used], lane, delays[lane])
		levels[worker][c.Sources[k]] = 0
		return levels[worker][:c.n:c.n], nil
	})
}

func (s *levelSink) begin(level uint32, live *line) error {
	if s.code = level + 1; bits.Len32(s.code) == len(s.users) {
		return nil
	}
	if len(s.users) == s.limit {
		return errTooDeep
	}
	if s.users = append(s.users, *live); len(s.users) > len(s.planes) {
		s.planes = append(s.planes, makeLines(s.n))
	}
	return nil
}

func (s *levelSink) take(thread int, found []uint32, fresh []line) {
	places := found
	if s.toOld != nil {
		places = s.places[thread][:len(found)]
		for k, v := range found {
			places[k] = s.toOld[v]
		}
	}
	for code := s.code; code != 0; code &= code - 1 {
		s.scatter(s.planes[bits.TrailingZeros32(code)], places, fresh)
	}
}

// transposeTile turns a line for each vertex into a line for each lane.
func (s *levelSink) transposeTile(tile *[width]line) {
	for at := 0; at < width; at += 64 {
		s.transpose((*[64]line)(tile[at:]))
	}
	for r := range 64 {
		for a := range len(line{}) {
			for b := range a {
				tile[64*a+r][b], tile[64*b+r][a] = tile[64*b+r][a], tile[64*a+r][b]
			}
		}
	}
}
