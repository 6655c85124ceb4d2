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

func paintGo(words []uint64, depths []int16, depth int) {
	for w, word := range words {
		group := (*[64]int16)(depths[64*w:])
		for ; word != 0; word &= word - 1 {
			group[bits.TrailingZeros64(word)%64] = int16(depth)
		}
	}
}

func widenGo(levels []int32, depths []int16, places []uint32) {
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

func gatherGo(values, table, places []uint32) {
	for i, place := range places[:len(values)] {
		values[i] = table[place]
	}
}

func gatherBitsGo(words, bitmap []uint64, places []uint32) {
	for w := range words {
		var word uint64
		for _, v := range (*[64]uint32)(places[64*w:]) {
			word = word>>1 | bitmap[v/64]>>(v%64)<<63
		}
		words[w] = word
	}
}

func translateGo(words []uint64, values, table []uint32) {
	for w, word := range words {
		group := (*[64]uint32)(values[64*w:])
		for rest := ^word; rest != 0; rest &= rest - 1 {
			group[bits.TrailingZeros64(rest)%64] = ^uint32(0)
		}
		for ; word != 0; word &= word - 1 {
			value := &group[bits.TrailingZeros64(word)%64]
			*value = table[*value]
		}
	}
}
