package brandes

import "github.com/boolblas/boolblas/internal/memory"

// nearbyOrder returns the numbers of the sources, in an order in which each run of width
// tends to be a ball. Searches from a ball reach a vertex on few levels, and so share
// their visits. A ball that finds too few sources takes the next ones in the list.
func nearbyOrder(offsets []int64, indices, sources []uint32) []int {
	// waiting is 1 more than the number of a source at each vertex, until that is taken.
	waiting, ball := memory.Make[int64](len(offsets)-1), memory.Make[int64](len(offsets)-1)
	for k, v := range sources {
		waiting[v] = int64(k + 1)
	}
	order, taken := make([]int, 0, len(sources)), make([]bool, len(sources))
	var queue []uint32
	for k, centre := range sources {
		if taken[k] {
			continue
		}
		taken[k], order = true, append(order, k)
		queue = append(queue[:0], centre)
		for head, read := 0, 0; head < len(queue) && read < ballArcs && len(order)%width != 0; head++ {
			row := indices[offsets[queue[head]]:offsets[queue[head]+1]]
			for _, v := range row[:min(len(row), ballArcs-read)] {
				read++
				if ball[v] == int64(k+1) {
					continue
				}
				ball[v], queue = int64(k+1), append(queue, v)
				if source := int(waiting[v]) - 1; source >= 0 && !taken[source] && len(order)%width != 0 {
					taken[source], order = true, append(order, source)
				}
			}
		}
	}
	return order
}
