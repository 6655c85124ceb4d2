package hostscan

import "context"

// WeakComponents numbers the components of g, with the direction of arcs
// ignored, in the order of their lowest vertices.
func WeakComponents(ctx context.Context, g Graph) (component []uint32, count int, err error) {
	component = make([]uint32, g.Len())
	search := NewBFS(g.BothWays()...)
	search.Queue = make([]uint32, 0, g.Len()+1)
	for root := range uint32(g.Len()) {
		first := len(search.Queue)
		if !search.Add(root) {
			continue
		}
		if _, err := search.Run(ctx, g.Len()); err != nil {
			return nil, 0, err
		}
		for _, v := range search.Queue[first:] {
			component[v] = uint32(count)
		}
		count++
	}
	return component, count, nil
}
