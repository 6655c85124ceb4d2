package panel

// Mask allows some bits of a batch. The zero value allows all.
type Mask struct {
	// At most one of Batch and Narrow is set.
	Batch  *Batch
	Narrow VertexSet
	// Complement allows the bits that the one that is set lacks.
	Complement bool
}

// VertexSet is a mask that is the same for each lane.
type VertexSet interface {
	Bitmap() []uint64
	Len() int
	AppendTo(dst []uint32) []uint32
}

// Write is as in package backend.
type Write struct {
	Mask
	Replace, Accumulate bool
}

// count returns the number of bits in a mask that exists, as if it had that width.
func (m Mask) count(width int) int64 {
	if m.Batch != nil {
		return m.Batch.Count()
	}
	return int64(m.Narrow.Len()) * int64(width)
}

// filter is a mask for one panel.
type filter struct {
	panel      *panel
	narrow     VertexSet
	complement bool
}

func (m Mask) filter(k int) filter {
	if m.Batch != nil {
		return filter{panel: &m.Batch.panels[k], complement: m.Complement}
	}
	return filter{narrow: m.Narrow, complement: m.Complement}
}

func (f filter) exists() bool { return f.panel != nil || f.narrow != nil }

// confines reports whether f allows only vertices that it can list.
func (f filter) confines() bool { return f.exists() && !f.complement }

// size is at least the number of vertices that f allows, out of n.
func (f filter) size(n int) int {
	switch {
	case !f.confines():
		return n
	case f.panel != nil:
		return f.panel.size()
	}
	return f.narrow.Len()
}

// gate is a filter that can be asked about any vertex. Its lines, pick and flip are
// as for the kernels. If there is a bitmap, a vertex also needs its bit of
// bitmap^bitmapFlip.
type gate struct {
	lines      []uint64
	pick, flip uint64
	bitmap     []uint64
	bitmapFlip uint64
}

var (
	noLanes  line
	openGate = gate{lines: noLanes[:], flip: ^uint64(0)}
)

// gate returns one that lasts until [work.endLoans].
func (w *work) gate(f filter) gate {
	g := openGate
	var flip uint64
	if f.complement {
		flip = ^flip
	}
	switch {
	case f.narrow != nil:
		g.bitmap, g.bitmapFlip = f.narrow.Bitmap(), flip
	case f.panel != nil && f.panel.count == 0:
		g.flip = flip
	case f.panel != nil:
		g.lines, g.pick, g.flip = w.index(f.panel), ^uint64(0), flip
	}
	return g
}

// word returns the lanes that v is allowed in the j-th word of its line.
func (g *gate) word(v uint32, j, stride int) uint64 {
	return g.lines[int(uint64(v)&g.pick)*stride+j] ^ g.flip
}

// bit is 1 if the bitmap allows v.
func (g *gate) bit(v uint32) int { return int((g.bitmap[v/64] ^ g.bitmapFlip) >> (v % 64) & 1) }

// wants reports whether v is allowed any of lanes.
func (g *gate) wants(v uint32, lanes []uint64) bool {
	var some uint64
	for j, word := range lanes {
		some |= word & g.word(v, j, len(lanes))
	}
	return some != 0 && (g.bitmap == nil || g.bit(v) != 0)
}

// narrow returns the vertices that the bitmap allows, each with its element of
// beside. If that is not all, they are in the two buffers, which may be the inputs.
func (g *gate) narrow(vertices, beside, toVertices, toBeside []uint32) (_, _ []uint32) {
	if g.bitmap == nil {
		return vertices, beside
	}
	n := 0
	for k, v := range vertices {
		toVertices[n], toBeside[n] = v, beside[k]
		n += g.bit(v)
	}
	return toVertices[:n], toBeside[:n]
}

// region returns the bits that f allows, as those of a source that pass a gate.
func (w *work) region(f filter) (source, gate) {
	if !f.confines() || f.panel != nil && f.panel.isDense() {
		return source{nil, w.n, w.full[:], uniform}, w.gate(f)
	}
	return w.members(f), openGate
}

// members returns the bits of a filter that confines.
func (w *work) members(f filter) source {
	if f.panel != nil {
		return w.source(f.panel)
	}
	w.narrow = f.narrow.AppendTo(w.narrow[:0])
	return source{w.narrow, len(w.narrow), w.full[:], uniform}
}
