package multi

import "context"

// smallWorldDepth is a depth that graphs with geometry pass, and others do not.
const smallWorldDepth = 64

// nearbySequence orders the vertices so that those in a batch have about the
// same distances to the rest. Their searches then arrive together, and each
// vertex is visited on few levels. In a small world those are the rings around
// the largest hub, and in a deep graph they are balls.
func nearbySequence(ctx context.Context, g *graph) (sequence []uint32, deep bool, err error) {
	if g.n == 0 {
		return nil, false, nil
	}
	hub := uint32(0)
	for v := range uint32(g.n) {
		if g.in.degree(v) > g.in.degree(hub) {
			hub = v
		}
	}
	// Against the arcs: sources that lead to one vertex share its distances.
	rings, depth, err := growBalls(ctx, g.in, append([]uint32{hub}, allVertices(g.n)...), g.n)
	if depth < smallWorldDepth || err != nil {
		return rings, false, err
	}
	balls, _, err := growBalls(ctx, g.in, rings, width)
	return balls, true, err
}

// growBalls lists each vertex once, by searching from each of centres in turn
// among the vertices not yet listed. A search stops where the list reaches a
// multiple of size. It also returns the depth of the deepest.
func growBalls(ctx context.Context, along rows, centres []uint32, size int) (sequence []uint32, depth int, err error) {
	n := len(along.offsets) - 1
	sequence, listed := make([]uint32, 0, n), make([]bool, n)
	for _, centre := range centres {
		if listed[centre] {
			continue
		}
		head, full := len(sequence), (len(sequence)/size+1)*size
		sequence, listed[centre] = append(sequence, centre), true
		for level, levelEnd := 0, head+1; head < len(sequence) && len(sequence) < full; head++ {
			if head%vertexGrain == 0 && ctx.Err() != nil {
				return nil, 0, ctx.Err()
			}
			if head == levelEnd {
				level, levelEnd = level+1, len(sequence)
				depth = max(depth, level)
			}
			for _, v := range along.row(sequence[head]) {
				if !listed[v] && len(sequence) < full {
					sequence, listed[v] = append(sequence, v), true
				}
			}
		}
	}
	return sequence, depth, nil
}
