package multi

import (
	"errors"
	"math/bits"
)

// maxPlanes is the most bit planes that the expand kernel reads: a byte for each level.
const maxPlanes = 8

var errTooDeep = errors.New("the levels do not fit the bit planes")

// levelSink stores the levels of a batch. The code of a vertex in a lane is 1 more than its
// level, or 0 if it was not found. Plane p holds bit p of each code, as a line for each
// vertex in the caller's numbering.
//
// After the batch, each block of width vertices is transposed in place, so that a line holds
// one lane's bits for the whole block. One lane's levels can then be read in one pass.
type levelSink struct {
	kernels *kernels
	toOld   []uint32
	// n is the number of vertices, rounded up to whole blocks.
	n int
	// At most limit planes fit the budget. They are allocated as the levels grow.
	planes [][]line
	limit  int
	// liveAt[p] has the lanes that were live when the batch first needed plane p. The other
	// lanes have no bit there. The planes beyond liveAt are empty.
	liveAt []line
	code   uint32
	// renumbered has a buffer for each thread, for found vertices in the caller's numbering.
	renumbered [][chunk]uint32
}

// wholeBlocks rounds n up to a multiple of width.
func wholeBlocks(n int) int { return (n + width - 1) / width * width }

func (c *call) takeLevelSink() *levelSink {
	s := c.levelSinks.Get()
	if s == nil {
		s = &levelSink{kernels: &c.kernels, toOld: c.Order.ToOld(), n: wholeBlocks(c.n), renumbered: make([][chunk]uint32, c.Threads)}
	}
	s.limit = c.planeLimit()
	return s
}

// reset prepares an empty sink for a batch.
func (s *levelSink) reset() {
	s.liveAt = s.liveAt[:0]
	s.addPlane(&allLanes)
}

func (s *levelSink) addPlane(live *line) {
	s.liveAt = append(s.liveAt, *live)
	if len(s.liveAt) > len(s.planes) {
		s.planes = append(s.planes, makeLines(s.n))
	}
}

func (s *levelSink) begin(level uint32, live *line) error {
	s.code = level + 1
	switch {
	case bits.Len32(s.code) == len(s.liveAt):
	case len(s.liveAt) == s.limit:
		return errTooDeep
	default:
		s.addPlane(live)
	}
	return nil
}

func (s *levelSink) take(thread int, found []uint32, fresh []line) {
	vertices := found
	if s.toOld != nil {
		vertices = s.renumbered[thread][:len(found)]
		for k, v := range found {
			vertices[k] = s.toOld[v]
		}
	}
	for code := s.code; code != 0; code &= code - 1 {
		s.kernels.scatter(s.planes[bits.TrailingZeros32(code)], vertices, fresh)
	}
}

// transpose transposes the blocks from vertex lo to vertex hi, in each plane that is in use.
func (s *levelSink) transpose(lo, hi int) {
	for _, plane := range s.planes[:len(s.liveAt)] {
		for at := lo; at < hi; at += width {
			s.transposeBlock((*[width]line)(plane[at:]))
		}
	}
}

// transposeBlock takes the block as 8×8 squares of 64×64 bits. The kernel transposes each
// square, and then the squares change vertices.
func (s *levelSink) transposeBlock(block *[width]line) {
	for at := 0; at < width; at += 64 {
		s.kernels.transpose((*[64]line)(block[at:]))
	}
	for r := range 64 {
		for a := range len(line{}) {
			for b := range a {
				block[64*a+r][b], block[64*b+r][a] = block[64*b+r][a], block[64*a+r][b]
			}
		}
	}
}

// expand moves one lane out of the transposed planes, into levels.
func (s *levelSink) expand(levels []int32, lane int, delay uint8) {
	used := len(s.liveAt)
	for !hasLane(&s.liveAt[used-1], lane) {
		used--
	}
	s.kernels.expand(levels, s.planes[:used], lane, delay)
}
