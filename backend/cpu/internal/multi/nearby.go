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
	space, listed := make([]uint32, n), make([]uint8, n)
	for _, centre := range centres {
		if listed[centre] != 0 {
			continue
		}
		head, full := len(sequence), min(n, (len(sequence)/size+1)*size)
		sequence = space[: head+1 : full]
		sequence[head], listed[centre] = centre, 1
		for level, levelEnd := 0, head+1; head < len(sequence) && len(sequence) < full; head++ {
			if head%vertexGrain == 0 && ctx.Err() != nil {
				return nil, 0, ctx.Err()
			}
			if head == levelEnd {
				level, levelEnd = level+1, len(sequence)
				depth = max(depth, level)
			}
			sequence = appendUnlisted(sequence, along.row(sequence[head]), listed)
		}
	}
	return sequence, depth, nil
}

// appendUnlisted lists the vertices of row that are not listed yet, as far as
// the list has capacity. Which they are cannot be predicted, so it does not branch.
func appendUnlisted(list, row []uint32, listed []uint8) []uint32 {
	count, space := len(list), list[:cap(list)]
	for _, v := range row {
		if count == len(space) {
			break
		}
		space[count] = v
		count += int(listed[v] ^ 1)
		listed[v] = 1
	}
	return space[:count]
}
