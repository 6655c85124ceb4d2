package reduce

// AllVertices returns 0 to n-1.
func AllVertices(n int) []uint32 {
	vertices := make([]uint32, n)
	for v := range vertices {
		vertices[v] = uint32(v)
	}
	return vertices
}

// inverse returns the place of each element of a permutation.
func inverse(permutation []uint32) []uint32 {
	places := make([]uint32, len(permutation))
	for place, v := range permutation {
		places[v] = uint32(place)
	}
	return places
}

// groupBy returns the items in rising order of group, and otherwise as they were.
// It is a counting sort.
func groupBy(items []uint32, groups int, group func(item uint32) uint32) []uint32 {
	next := make([]uint32, groups+1)
	for _, item := range items {
		next[group(item)+1]++
	}
	for k := range groups {
		next[k+1] += next[k]
	}
	grouped := make([]uint32, len(items))
	for _, item := range items {
		k := group(item)
		grouped[next[k]] = item
		next[k]++
	}
	return grouped
}
