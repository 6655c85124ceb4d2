package brandes

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/boolblas/boolblas/internal/memory"
	"github.com/boolblas/boolblas/internal/parallel"
)

// This file chooses which searches share a batch, and on which level each starts.
//
// Two searches share a visit if they reach its vertex on the same level. How often they
// do is estimated from their distances to a few random vertices, the landmarks. A batch
// starts with one search, and takes in turn the candidate and delay that add the fewest
// visits at the landmarks. So it finds the neighbours of equal parity in a grid, the
// vertices behind one junction of a road, and the papers that cite the same classics.

// search is one of the sources, with the level on which it starts.
type search struct {
	number int
	delay  int
}

// signature has a source's distance to each landmark, modulo 128, or unreached.
type signature = [landmarks]uint8

const unreached = 128

// group returns the searches in an order in which each run of width is a batch.
func (j *job) group(ctx context.Context) ([]search, error) {
	searches := make([]search, len(j.stored.Sources))
	for k := range searches {
		searches[k].number = k
	}
	if !j.groups {
		return searches, nil
	}
	signatures, err := j.sign(ctx)
	if err != nil {
		return nil, err
	}
	return searches, parallel.Ranges(ctx, len(j.workers), len(searches), stretch, func(_, lo, hi int) {
		w := window{kernels: kernelsFor(j.ISA), signatures: signatures}
		w.arrange(searches[lo:hi])
	})
}

// sign returns the signature of each source. The landmarks are the ends of random arcs,
// since that is where the work is.
func (j *job) sign(ctx context.Context) ([]signature, error) {
	signatures, distances := make([]signature, len(j.stored.Sources)), memory.Make[int32](j.Matrix.Rows())
	_, ends := j.Matrix.CSR()
	random := rand.New(rand.NewPCG(0, 0))
	for landmark := range landmarks {
		if err := j.DistancesTo(ctx, j.Order.Old(ends[random.IntN(len(ends))]), distances); err != nil {
			return nil, err
		}
		for k, source := range j.stored.Sources {
			signatures[k][landmark] = unreached
			if distance := distances[j.Order.Old(source)]; distance >= 0 {
				signatures[k][landmark] = uint8(distance % unreached)
			}
		}
	}
	return signatures, nil
}

// window holds the candidates for a batch: the first searches that have none yet.
type window struct {
	kernels
	signatures []signature

	// These have an element for each candidate.
	numbers    []int
	candidates []signature
	// prices has the number of landmarks that it reaches, or taken.
	prices []int32
	// shared has, for each delay, the landmarks at which it would meet a member of the batch.
	shared [2*mostDelay + 1][windowSize]uint32
	wanted signature
}

const taken = 1 << 12

// arrange reorders some searches into batches, and sets their delays.
func (w *window) arrange(searches []search) {
	// Those that reach no landmark have nothing to be grouped by, and go last.
	var waiting, rest []search
	for _, s := range searches {
		if reached(&w.signatures[s.number]) > 0 {
			waiting = append(waiting, s)
		} else {
			rest = append(rest, s)
		}
	}
	for out := searches[:0]; len(waiting)+len(w.numbers) > 0; {
		for ; len(w.numbers) < windowSize && len(waiting) > 0; waiting = waiting[1:] {
			s := &w.signatures[waiting[0].number]
			w.numbers, w.candidates, w.prices = append(w.numbers, waiting[0].number), append(w.candidates, *s), append(w.prices, reached(s))
		}
		out = w.appendBatch(out)
	}
	copy(searches[len(searches)-len(rest):], rest)
}

func reached(s *signature) (count int32) {
	for _, distance := range s {
		count += int32(1 - distance/unreached)
	}
	return count
}

// appendBatch moves the oldest candidate, and those that suit it, from w to searches.
func (w *window) appendBatch(searches []search) []search {
	w.shared = [len(w.shared)][windowSize]uint32{}
	members := make([]int, 0, width)
	member, delay := slices.Index(w.numbers, slices.Min(w.numbers)), mostDelay
	for {
		members, searches = append(members, member), append(searches, search{w.numbers[member], delay})
		w.prices[member] = taken
		if len(members) == min(width, len(w.numbers)) {
			break
		}
		member, delay = w.bestAfter(&w.candidates[member], delay)
	}
	slices.Sort(members)
	for _, k := range slices.Backward(members) {
		last := len(w.numbers) - 1
		w.numbers[k], w.candidates[k], w.prices[k] = w.numbers[last], w.candidates[last], w.prices[last]
		w.numbers, w.candidates, w.prices = w.numbers[:last], w.candidates[:last], w.prices[:last]
	}
	return searches
}

// bestAfter takes in the newest member of the batch, and returns the best next one.
func (w *window) bestAfter(member *signature, memberDelay int) (best, delay int) {
	least := math.MaxInt
	for d := range w.shared {
		wanted := &w.wanted
		for landmark, distance := range member {
			// The candidate's own distance must be this. None is above unreached.
			wanted[landmark] = (distance+uint8(memberDelay-d))%unreached | distance/unreached*(unreached+1)
		}
		if rank := w.match(w.candidates, wanted, w.prices, w.shared[d][:]); rank < least {
			least, delay = rank, d
		}
	}
	return int(uint16(least)), delay
}
