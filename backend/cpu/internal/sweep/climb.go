package sweep

// seed names the row that holds the lengths of the paths that climb to a place.
type seed struct {
	place uint32
	row   uint32 // as an offset in bytes, in layer 0
}

// climb computes the seeds of the batch's sources and of the ancestors that they
// reach. It goes by falling place, so each comes after all its descendants.
func (w *worker[T]) climb() {
	w.seeds = w.seeds[:0]
	for end := len(w.batch); end > 0; {
		// The lanes from start to end have the same source.
		place, start := w.batch[end-1].place, end-1
		for start > 0 && w.batch[start-1].place == place {
			start--
		}
		clear(w.computeSeed(place)[start:end])
		// The ancestors that it shares with the next source wait for that one.
		next := int32(none)
		if start > 0 {
			next = int32(w.batch[start-1].place)
		}
		for above := w.parent[place]; above > next; above = w.parent[above] {
			if len(w.seedSteps[w.depth[above]]) > 0 {
				w.computeSeed(uint32(above))
			}
		}
		end = start
	}
}

// computeSeed runs the step that a place's descendants have built for it, and returns
// the row. It adds a term for that row to the step of each ancestor that an arc leads to.
func (w *worker[T]) computeSeed(place uint32) []T {
	l, depth := w.layers[0], w.depth[place]
	index := uint32(w.down.rows + len(w.seeds))
	row := index * w.rowBytes
	if len(w.seedSteps[depth]) == 0 { // a step needs a term
		w.addSeedTerm(depth, unreachedRow, 0)
	}
	step := w.seedSteps[depth]
	step[stepRow] = row
	step[stepTerms] = uint32(len(step)-stepHeader) / termWords
	w.kernels.relax(l.rows, step, w.stats[:1], l.flags&clipped)
	w.seedSteps[depth] = step[:0]
	w.seeds = append(w.seeds, seed{place, row})
	for i := w.up.starts[place] + stepHeader; i < w.up.starts[place+1]; i += termWords {
		if above := w.up.depths[i/2]; above != none {
			w.addSeedTerm(above, row, w.up.steps[i+1])
		}
	}
	return l.row(index)
}

// addSeedTerm adds a term to the step for the ancestor at that depth.
func (w *worker[T]) addSeedTerm(depth int32, row, length uint32) {
	step := w.seedSteps[depth]
	if len(step) == 0 {
		step = append(step, make([]uint32, stepHeader)...)
	}
	w.seedSteps[depth] = append(step, row, length)
}

// seedBefore reports whether the descent will meet a seed before place.
func (w *worker[T]) seedBefore(place uint32) bool {
	return len(w.seeds) > 0 && w.nextSeed().place < place
}

func (w *worker[T]) nextSeed() seed { return w.seeds[len(w.seeds)-1] }

// stepsWithSeeds returns the steps of the places from lo to hi. A place that has a
// seed gets one more term for it, and the seed is used up.
func (w *worker[T]) stepsWithSeeds(lo, hi uint32) []uint32 {
	steps, starts := w.down.steps, w.down.starts
	if !w.seedBefore(hi) {
		return steps[starts[lo]:starts[hi]]
	}
	out := w.seeded[:0]
	for w.seedBefore(hi) {
		s := w.nextSeed()
		w.seeds = w.seeds[:len(w.seeds)-1]
		header := len(out) + int(starts[s.place]-starts[lo])
		out = append(out, steps[starts[lo]:starts[s.place+1]]...)
		out = append(out, s.row, 0)
		out[header+stepTerms]++
		lo = s.place + 1
	}
	out = append(out, steps[starts[lo]:starts[hi]]...)
	w.seeded = out
	return out
}
