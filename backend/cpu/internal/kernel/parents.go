package kernel

func matchGo(parents []uint32, depths []int16, offsets []int64, indices []uint32, levels []int32) {
	first := offsets[0]
	for i := range parents {
		wanted := int32(depths[i]) - 1
		if wanted < 0 {
			continue
		}
		for p := offsets[i]; p < offsets[i+1]; p++ {
			if levels[p-first] == wanted {
				parents[i] = indices[p]
				break
			}
		}
	}
}
