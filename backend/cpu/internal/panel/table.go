package panel

import (
	"math/bits"
	"sync"

	"github.com/boolblas/boolblas/internal/memory"
)

// table has a line for each vertex.
type table struct {
	lines  []uint64
	stride int
}

// spareTables holds empty tables, by the logarithm of their size.
var spareTables [bits.UintSize]sync.Pool

// takeTable returns an empty table.
func takeTable(n, stride int) *table {
	size := n * stride
	t, _ := spareTables[bits.Len(uint(size))].Get().(*table)
	if t == nil || cap(t.lines) < size {
		t = &table{lines: memory.Make[uint64](size)}
	}
	t.lines, t.stride = t.lines[:size], stride
	return t
}

func (t *table) line(v uint32) []uint64 { return t.lines[int(v)*t.stride:][:t.stride] }

// release gives back a table in which only the listed vertices have lanes.
func (t *table) release(list []uint32) {
	if len(list)*t.stride > len(t.lines)/4 {
		clear(t.lines)
	} else {
		t.wipe(list)
	}
	spareTables[bits.Len(uint(len(t.lines)))].Put(t)
}

// wipe empties the lines of some vertices.
func (t *table) wipe(vertices []uint32) {
	lines := t.lines
	switch t.stride {
	case 1:
		for _, v := range vertices {
			lines[v] = 0
		}
	case 2:
		for _, v := range vertices {
			*(*[2]uint64)(lines[2*int(v):]) = [2]uint64{}
		}
	case 4:
		for _, v := range vertices {
			*(*[4]uint64)(lines[4*int(v):]) = [4]uint64{}
		}
	default:
		for _, v := range vertices {
			*(*line)(lines[maxStride*int(v):]) = line{}
		}
	}
}
