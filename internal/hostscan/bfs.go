package hostscan

import (
	"context"
	"math"
	"slices"
)

// NoLimit lets [BFS.Run] list all that it can reach.
const NoLimit = math.MaxInt

// BFS is a breadth-first search with a queue. It lists each vertex once, over
// any number of roots, so one value can walk a whole graph piece by piece.
type BFS struct {
	// Queue lists the vertices in the order in which they were found. The caller
	// may reorder those that have not been expanded.
	Queue []uint32
	// Seen is 1 for each vertex in Queue. The caller may set others, to keep the
	// search out of them.
	Seen []uint8

	along []Rows
	// head is the place in Queue of the next vertex to expand.
	head int
}

// NewBFS returns a search that follows the arcs of each of along. Its queue
// grows as it needs, unless the caller gives it an empty one with room for one
// more than all vertices.
func NewBFS(along ...Rows) *BFS {
	return &BFS{Seen: make([]uint8, along[0].Len()), along: along}
}

// Exclude keeps the search out of all vertices, until Include lets it into some.
func (b *BFS) Exclude() {
	for v := range b.Seen {
		b.Seen[v] = 1
	}
}

// Include empties the queue, and lets the search into the given vertices. Those that it has
// listed before stay seen, unless they are among them.
func (b *BFS) Include(vertices []uint32) {
	b.Queue, b.head = slices.Grow(b.Queue[:0], len(b.Seen)+1), 0
	for _, v := range vertices {
		b.Seen[v] = 0
	}
}

// Add lists v as a root, and reports false if it was seen before.
func (b *BFS) Add(v uint32) bool {
	if b.Seen[v] != 0 {
		return false
	}
	b.Seen[v] = 1
	b.Queue = append(b.Queue, v)
	return true
}

// Frontier returns the listed vertices that have not been expanded.
func (b *BFS) Frontier() []uint32 { return b.Queue[b.head:] }

// Expand lists the unseen neighbours of the first vertex of the frontier, and
// returns them.
func (b *BFS) Expand() []uint32 {
	before := len(b.Queue)
	b.expand(b.head+1, NoLimit)
	return b.Queue[before:]
}

// Step expands the whole frontier, and returns the next one.
func (b *BFS) Step() []uint32 {
	b.expand(len(b.Queue), NoLimit)
	return b.Frontier()
}

// Run expands vertices until none is left or the queue holds limit of them, and
// returns the number of levels that it added. It leaves no frontier.
func (b *BFS) Run(ctx context.Context, limit int) (depth int, err error) {
	for b.head < len(b.Queue) && len(b.Queue) < limit {
		levelEnd := len(b.Queue)
		for b.head < levelEnd && len(b.Queue) < limit {
			if b.head%pollVertices == 0 && ctx.Err() != nil {
				return 0, ctx.Err()
			}
			nextPoll := (b.head/pollVertices + 1) * pollVertices
			b.expand(min(levelEnd, nextPoll), limit)
		}
		if len(b.Queue) > levelEnd {
			depth++
		}
	}
	b.head = len(b.Queue)
	return depth, nil
}

// Rewind forgets the vertices from place length of the queue on, at a cost in
// proportion to their number.
func (b *BFS) Rewind(length int) {
	for _, v := range b.Queue[length:] {
		b.Seen[v] = 0
	}
	b.Queue = b.Queue[:length]
	b.head = min(b.head, length)
}

// expand expands the queue up to place end, and stops once it holds limit vertices.
func (b *BFS) expand(end, limit int) {
	queue, tail, seen := b.Queue[:cap(b.Queue)], len(b.Queue), b.Seen
	head := b.head
	for ; head < end && tail < limit; head++ {
		for k := range b.along {
			rows, v := &b.along[k], queue[head]
			row := rows.Indices[rows.Offsets[v]:rows.Offsets[v+1]]
			if room := min(len(row), len(seen)+1-tail); tail+room > len(queue) {
				queue = slices.Grow(queue[:tail], max(room, tail))
				queue = queue[:cap(queue)]
			}
			// Each neighbour is stored, but only an unseen one is counted. A branch on
			// which those are could not be predicted.
			for _, u := range row {
				queue[tail] = u
				tail += int(seen[u] ^ 1)
				seen[u] = 1
			}
		}
	}
	b.Queue, b.head = queue[:tail], head
	if tail > limit {
		b.Rewind(limit)
	}
}
