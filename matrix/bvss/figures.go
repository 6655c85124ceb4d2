package bvss

import "math"

// Bytes returns the size of the arrays.
func (b *Matrix) Bytes() int64 {
	a := b.arrays
	return arrayBytes(len(a.RealPtrs)-1, int64(len(a.VirtualToReal)), int64(len(a.RowIDs)))
}

func arrayBytes(sets int, virtual, padded int64) int64 {
	return 4*int64(sets+1) + 4*virtual + 8*(virtual+1) + 5*padded
}

// CompressionRatio returns the share of set bits in the slices' masks: from
// 1/8 to 1, or 0 for an empty matrix. The higher it is, the fewer the slices.
func (b *Matrix) CompressionRatio() float64 {
	if b.slices == 0 {
		return 0
	}
	return float64(b.count) / float64(Sigma*b.slices)
}

// UpdateDivergence measures how scattered the targets are that a warp updates
// at once. It is the population standard deviation of the targets in each of a
// VSS's four columns, averaged over its non-empty columns and then over all
// VSSs. Each call reads the whole matrix.
func (b *Matrix) UpdateDivergence() float64 {
	a := b.arrays
	var total float64
	for v := range a.VirtualToReal {
		ids, masks := a.RowIDs[a.Offsets[v]:a.Offsets[v+1]], a.Masks[a.Offsets[v]:a.Offsets[v+1]]
		var deviations, columns float64
		for column := 0; column < theta && masks[column] != 0; column++ {
			var n, sum, squares float64
			for p := column; p < len(ids) && masks[p] != 0; p += theta {
				d := float64(ids[p] - ids[column]) // measured from the lowest, to keep the digits
				n, sum, squares = n+1, sum+d, squares+d*d
			}
			deviations += math.Sqrt(n*squares-sum*sum) / n
			columns++
		}
		total += deviations / columns
	}
	return total / float64(max(len(a.VirtualToReal), 1))
}
