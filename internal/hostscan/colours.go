package hostscan

// TwoColours gives each vertex the colour 0 or 1, so that each arc joins both colours. It
// returns nil if the graph is not bipartite.
func TwoColours(g Graph) []uint8 {
	search, colours := NewBFS(g.BothWays()...), make([]uint8, g.Len())
	for root := range uint32(g.Len()) {
		search.Add(root)
		for colour := uint8(0); len(search.Frontier()) > 0; colour ^= 1 {
			level := search.Frontier()
			for _, v := range level {
				colours[v] = colour
			}
			// An odd cycle shows as an arc within a level. Most graphs have one near the root.
			for _, v := range level {
				for _, u := range g.Out.Row(v) {
					if search.Seen[u] != 0 && colours[u] == colour {
						return nil
					}
				}
			}
			search.Step()
		}
	}
	return colours
}
