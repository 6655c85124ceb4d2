package reduce

import (
	"context"
	"math"

	"github.com/boolblas/boolblas/internal/hostscan"
	"github.com/boolblas/boolblas/internal/parallel"
)

// point places a vertex by its distances to a few landmarks, which lie far from each other.
// Vertices whose points are close are about equally far from most of the graph.
type point struct {
	distances [landmarks]uint16
	vertex    uint32
}

// regionOrder lists the vertices of a deep graph so that each batch of them is a compact
// region. It goes component by component, and sorts each as a k-d tree of its points does.
func regionOrder(ctx context.Context, g hostscan.Graph, vertices []uint32, threads int) ([]uint32, error) {
	search := searchAmong(vertices, g.BothWays()...)
	colours := hostscan.TwoColours(g)
	var place []uint32
	for _, root := range vertices {
		first := len(search.Queue)
		if !search.Add(root) {
			continue
		}
		if _, err := search.Run(ctx, hostscan.NoLimit); err != nil {
			return nil, err
		}
		if len(search.Queue)-first <= batchSources {
			continue
		}
		if place == nil {
			place = make([]uint32, g.Len())
		}
		points, err := locate(ctx, search, first, place)
		if err != nil {
			return nil, err
		}
		split := sortByColour(points, colours)
		if err := sortIntoRegions(ctx, points[:split], first, threads); err != nil {
			return nil, err
		}
		if err := sortIntoRegions(ctx, points[split:], first+split, threads); err != nil {
			return nil, err
		}
		for k, p := range points {
			search.Queue[first+k] = p.vertex
		}
	}
	return search.Queue, nil
}

// locate returns the points of the component that search has listed from first on. Each
// landmark is the vertex furthest from the earlier ones. Place is work space.
func locate(ctx context.Context, search *hostscan.BFS, first int, place []uint32) ([]point, error) {
	points := make([]point, len(search.Queue)-first)
	for k, v := range search.Queue[first:] {
		points[k].vertex, place[v] = v, uint32(k)
	}
	landmark := points[len(points)-1].vertex
	for axis := range landmarks {
		search.Rewind(first)
		search.Add(landmark)
		for distance := 0; len(search.Frontier()) > 0; distance++ {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			for _, v := range search.Frontier() {
				points[place[v]].distances[axis] = uint16(min(distance, math.MaxUint16))
			}
			search.Step()
		}
		landmark = furthest(points, axis+1)
	}
	return points, nil
}

// furthest returns the vertex whose least distance on the first axes is the greatest.
func furthest(points []point, axes int) (vertex uint32) {
	greatest := -1
	for k := range points {
		least := points[k].distances[0]
		for _, d := range points[k].distances[1:axes] {
			least = min(least, d)
		}
		if int(least) > greatest {
			greatest, vertex = int(least), points[k].vertex
		}
	}
	return vertex
}

// sortByColour puts first the points of colour 0, and returns their number. In a bipartite graph,
// sources of one colour reach a vertex only on alternate levels. That gains more than their wider
// region loses. If colours is nil, all count as one.
func sortByColour(points []point, colours []uint8) (count int) {
	if colours == nil {
		return len(points)
	}
	var others []point
	for _, p := range points {
		if colours[p.vertex] == 0 {
			points[count] = p
			count++
		} else {
			others = append(others, p)
		}
	}
	copy(points[count:], others)
	return count
}

// sortIntoRegions halves the points again and again. They come after offset other vertices,
// so a batch starts where that sum is a multiple of its size, and the cuts are made there.
func sortIntoRegions(ctx context.Context, points []point, offset, threads int) error {
	if len(points) == 0 {
		return nil
	}
	type region struct{ lo, hi int }
	spare := make([]point, len(points))
	for regions := []region{{0, len(points)}}; len(regions) > 0; {
		cuts := make([]int, len(regions))
		err := parallel.For(ctx, threads, len(regions), func(_, k int) {
			lo, hi := regions[k].lo, regions[k].hi
			firstBatch, lastBatch := (offset+lo)/batchSources, (offset+hi-1)/batchSources
			if firstBatch == lastBatch {
				sortWithinBatch(points[lo:hi], spare[lo:hi])
				return
			}
			sortAlongWidestAxis(points[lo:hi], spare[lo:hi])
			cuts[k] = (firstBatch+lastBatch+1)/2*batchSources - offset
		})
		if err != nil {
			return err
		}
		var halves []region
		for k, r := range regions {
			if cuts[k] > 0 {
				halves = append(halves, region{r.lo, cuts[k]}, region{cuts[k], r.hi})
			}
		}
		regions = halves
	}
	return nil
}

// sortWithinBatch goes on halving. A search from sources in that order meets neighbours at
// about the same time, which helps a backend's caches.
func sortWithinBatch(points, spare []point) {
	if len(points) <= leafSources {
		return
	}
	sortAlongWidestAxis(points, spare)
	half := len(points) / 2
	sortWithinBatch(points[:half], spare[:half])
	sortWithinBatch(points[half:], spare[half:])
}

// sortAlongWidestAxis is a counting sort. It is stable, so points that no landmark tells apart
// stay in the order of the first search.
func sortAlongWidestAxis(points, spare []point) {
	axis := widestAxis(points)
	least, greatest := points[0].distances[axis], points[0].distances[axis]
	for k := range points {
		least, greatest = min(least, points[k].distances[axis]), max(greatest, points[k].distances[axis])
	}
	next := make([]uint32, int(greatest-least)+2)
	for k := range points {
		next[int(points[k].distances[axis]-least)+1]++
	}
	for k := 1; k < len(next); k++ {
		next[k] += next[k-1]
	}
	for k := range points {
		at := &next[points[k].distances[axis]-least]
		spare[*at] = points[k]
		*at++
	}
	copy(points, spare)
}

// widestAxis returns the axis on which a sample of the points has the greatest variance.
// It computes in integers, so that each machine gives the same order.
func widestAxis(points []point) (widest int) {
	var count int64
	var sums, squares [landmarks]int64
	for k := 0; k < len(points); k += 1 + len(points)/varianceSample {
		count++
		for axis, d := range points[k].distances {
			sums[axis] += int64(d)
			squares[axis] += int64(d) * int64(d)
		}
	}
	variance := func(axis int) int64 { return count*squares[axis] - sums[axis]*sums[axis] }
	for axis := range landmarks {
		if variance(axis) > variance(widest) {
			widest = axis
		}
	}
	return widest
}
