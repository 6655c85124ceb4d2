package panel

import "math/bits"

// StepCost estimates one level of a search in nanoseconds: a masked product of a
// frontier with that many lines, on a matrix of that mean degree, and the update of
// the visited set.
func (b *Batch) StepCost(lines, degree float64) float64 {
	stride := 1 << bits.Len(uint(wordsFor(min(b.width, maxLanes))-1))
	read := lineCostOf(stride)
	spill := spillOf(b.n, stride)
	push := lines * read * (pushFactor*degree + 3*visitFactor) * (1 + pushSpill*spill)
	pull := float64(b.n*len(b.panels)) * read * (pullFactor*degree + visitFactor/2) * (1 + pullSpill*spill)
	push /= float64(b.machine.pushThreads(push, 2*lines))
	pull /= float64(b.machine.ThreadsFor(pull))
	return stepCost*float64(len(b.panels)) + min(push, pull)
}

func lineCostOf(stride int) float64 { return lineCost + wordCost*float64(stride) }

// spillOf tells how far a table outgrows the cache, from 0 to 1.
func spillOf(n, stride int) float64 { return min(8*float64(n)*float64(stride)/uncachedTable, 1) }
