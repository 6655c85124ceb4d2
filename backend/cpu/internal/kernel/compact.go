package kernel

import "math"

// A compact record holds a row as the differences between its neighbours and its
// own vertex, followed by zeros. Records have one width, so a row costs one
// cache miss and no offset.
const (
	// MinWidth is the fewest elements in a record. Their number is a power of two.
	MinWidth = 4
	// MaxWidth is the most.
	MaxWidth = 32
	// Apart opens the record of a row that does not fit in one.
	Apart = math.MinInt16
)

func expandCompactGo(frontier []uint32, records []int16, width int, out, owners, apart []uint32) (n, left int) {
	for _, v := range frontier {
		record := records[int(v)*width:][:width]
		if record[0] == Apart {
			apart[left] = v
			left++
			continue
		}
		for ; len(record) >= 4; record = record[4:] {
			a, b, c, d := record[0], record[1], record[2], record[3]
			*(*[4]uint32)(out[n:]) = [4]uint32{v + uint32(a), v + uint32(b), v + uint32(c), v + uint32(d)}
			if len(owners) > 0 {
				*(*[4]uint32)(owners[n:]) = [4]uint32{v, v, v, v}
			}
			n += nonzero(a) + nonzero(b) + nonzero(c) + nonzero(d)
		}
	}
	return n, left
}

func nonzero(x int16) int { return (int(uint16(x)) + math.MaxUint16) >> 16 }
