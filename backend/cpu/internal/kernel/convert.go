package kernel

import "math/bits"

func listGo(words []uint64, first int, out []uint32) (n int) {
	for w, word := range words {
		for ; word != 0; word &= word - 1 {
			out[n] = uint32(first + 64*w + bits.TrailingZeros64(word))
			n++
		}
	}
	return n
}

func paintGo(words []uint64, depths []int8, depth int) {
	for w, word := range words {
		group := (*[64]int8)(depths[64*w:])
		for ; word != 0; word &= word - 1 {
			group[bits.TrailingZeros64(word)%64] = int8(depth)
		}
	}
}

func widenGo(levels []int32, depths []int8, places []uint32) {
	if len(places) == 0 {
		for i, depth := range depths[:len(levels)] {
			levels[i] = int32(depth)
		}
		return
	}
	for i, place := range places[:len(levels)] {
		levels[i] = int32(depths[place])
	}
}

// Count returns the number of set bits.
func Count(words []uint64) (n int) {
	for _, word := range words {
		n += bits.OnesCount64(word)
	}
	return n
}
