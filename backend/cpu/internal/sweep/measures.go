package sweep

// A class whose lane holds distance x adds to a place the sum of f(x + offset) over
// its sources. For farness, f is the identity, and the sum of the offsets is enough.
// For any other f, the class needs the histogram of its offsets.
//
// What it adds then depends on x alone, and many places of a cell have the same x.
// So a flush keeps its rows, and later goes through them lane by lane. It convolves
// the lane's histogram with f, once for each x that occurs, and looks each place up
// in the result.

// measure is such an f. Its values are pairs, whose halves are summed separately.
type measure struct {
	values [][2]uint32 // by distance; zero beyond the depth limit
	// add adds a sum of values to the sums of a place.
	add func(place uint32, sum [2]uint64)
}

// makeMeasures lists the sums of this run that need histograms.
func (r *run) makeMeasures() {
	if r.limited {
		r.measures = append(r.measures, measure{
			values: r.tabulate(func(d uint32) [2]uint32 { return [2]uint32{1, d} }),
			add: func(place uint32, sum [2]uint64) {
				r.sums.Reached[place] += uint32(sum[0])
				r.sums.Farness[place] += sum[1]
			},
		})
	}
	if r.sums.Harmonic != nil {
		r.measures = append(r.measures, measure{
			values: r.tabulate(func(d uint32) [2]uint32 {
				quotient := r.quotients.table[d+1]
				return [2]uint32{uint32(quotient), uint32(quotient >> 32)}
			}),
			add: func(place uint32, sum [2]uint64) {
				r.sums.Harmonic[place] = r.sums.Harmonic[place].Add(fromHalves(sum[0], sum[1]))
			},
		})
	}
}

// tabulate returns the values of f, with room for any lane's distance plus any offset.
func (r *run) tabulate(f func(d uint32) [2]uint32) [][2]uint32 {
	values := make([][2]uint32, 2*r.limit+convolveGroup)
	for d := uint32(1); d <= r.limit; d++ {
		values[d] = f(d)
	}
	return values
}

// measureScratch is the memory that a worker needs to sum kept rows.
type measureScratch[T lane] struct {
	rows       []uint32    // the byte offsets of the kept rows
	transposed []T         // the kept rows, lane by lane
	byDistance [][2]uint64 // zero, and then what one lane adds at each distance
	byRow      [][2]uint64 // what all lanes add to each kept row's place
}

// keepRow copies the row of a place to where it can wait for sumKeptRows.
func (w *worker[T]) keepRow(l *layer[T], place uint32, row []T) {
	copy(l.row(uint32(w.down.rows+len(l.kept))), row)
	l.kept = append(l.kept, place)
	if len(l.kept) == keptRows {
		w.sumKeptRows(l)
	}
}

// sumKeptRows adds each measure of the kept rows of l to their places.
func (w *worker[T]) sumKeptRows(l *layer[T]) {
	if len(l.kept) == 0 {
		return
	}
	s := &w.measuring
	// makeKeys transposes the rows as if they were gates. It also finds the range of
	// each lane, and subtracts its start.
	width := roundUp(len(l.kept), keyGroup)
	s.rows = filled(s.rows, width, unreachedRow)
	for k := range l.kept {
		s.rows[k] = uint32(w.down.rows+k) * w.rowBytes
	}
	s.transposed = resized(s.transposed, w.lanes*width)
	w.kernels.makeKeys(s.transposed, l.rows, s.rows)
	nearest, farthest := l.row(nearestRow), l.row(farthestRow)
	for _, m := range w.measures {
		s.byRow = resized(s.byRow, width)
		clear(s.byRow)
		for lane := range l.classes {
			bins := l.histograms.of(lane)
			if nearest[lane] == unreached[T]() || len(bins) == 0 {
				continue
			}
			distances := roundUp(int(farthest[lane]-nearest[lane])+1, convolveGroup)
			s.byDistance = resized(s.byDistance, 1+distances)
			w.kernels.convolve(s.byDistance[1:], m.values[nearest[lane]:], bins)
			w.kernels.lookUp(s.byRow, s.transposed[lane*width:], s.byDistance)
		}
		w.addKeptSums(m, l.kept, s.byRow)
	}
	l.kept = l.kept[:0]
}

// addKeptSums adds the sums of a measure to their places, which are rising.
func (r *run) addKeptSums(m measure, places []uint32, sums [][2]uint64) {
	for k := 0; k < len(places); {
		block := places[k] / blockPlaces
		r.locks[block].Lock()
		for ; k < len(places) && places[k]/blockPlaces == block; k++ {
			m.add(places[k], sums[k])
		}
		r.locks[block].Unlock()
	}
}
