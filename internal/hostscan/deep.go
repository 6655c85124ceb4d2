package hostscan

// Deep reports whether shortest paths are long, as in a road network or a mesh,
// and not short, as in a social, web or random graph. It follows the arcs of
// each of along, usually [Graph.BothWays], and reads a few thousand rows.
//
// It grows balls around a few vertices, and lets them vote.
func Deep(along ...Rows) bool {
	n, arcs := along[0].Len(), len(along[0].Indices)
	if arcs == 0 {
		return false
	}
	budget := int64(len(along)) * int64(min(ballVertices*(arcs/n+1), arcs/2))
	ball, votes := NewBFS(along...), 0
	for k := 0; k < probeBalls && max(votes, -votes) <= probeBalls-k; k++ {
		ball.Add(along[0].Indices[int64(2*k+1)*int64(arcs)/(2*probeBalls)])
		votes += vote(ball, budget)
		ball.Rewind(0)
	}
	return votes > 0
}

// vote grows a ball until it has read budget arcs. It returns 1 if the ball grows
// slowly, -1 if it grows fast, and 0 if it ends first.
func vote(ball *BFS, budget int64) int {
	var read int64
	for depth := 0; len(ball.Frontier()) > 0; depth++ {
		if depth >= deepLevels && len(ball.Queue) >= smallComponent {
			return 1
		}
		var next int64
		for _, rows := range ball.along {
			for _, v := range ball.Frontier() {
				next += rows.Degree(v)
			}
		}
		if read+next > budget {
			// A dense mesh spends the budget in fewer levels, but by then a
			// level no longer doubles its ball.
			if depth >= deepLevels/2 && next < read && len(ball.Queue) >= ballVertices/2 {
				return 1
			}
			return -1
		}
		read += next
		ball.Step()
	}
	return 0
}
