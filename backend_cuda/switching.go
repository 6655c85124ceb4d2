package cuda

import (
	"cmp"
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/internal/errs"
)

// chooseEta returns η for a side, and leaves its in-edges on the device unless η is 0.
func (l *loaded) chooseEta(ctx context.Context, d *side) (float32, error) {
	o := l.options
	switch {
	case !d.lazy || o.Switching == Never || d.virtuals == 0:
		return 0, nil
	case o.Switching == Always:
		return float32(o.Eta), l.uploadInEdges(ctx, d)
	case !l.square() || !expects(l.layout.Hints, searchesToTry):
		return 0, nil
	}
	neededAnyway := d.hasInEdges
	eta, err := l.etaByTrials(ctx, d)
	if eta == 0 && !neededAnyway {
		err = errors.Join(err, l.freeInEdges(d))
	}
	return eta, err
}

func (l *loaded) etaByTrials(ctx context.Context, d *side) (float32, error) {
	o := l.options
	if err := l.uploadInEdges(ctx, d); errors.Is(err, errs.Memory) {
		return 0, nil // pushing needs none
	} else if err != nil {
		return 0, err
	}
	if o.Switching == Calibrated {
		samples, err := l.trySwitching(ctx, *d, highestEta)
		return bestEta(samples), err
	}
	samples, err := l.trySwitching(ctx, *d, float32(o.Eta))
	var saved int64
	for _, s := range samples {
		saved += s.saved
	}
	if saved <= 0 {
		return 0, err
	}
	return float32(o.Eta), err
}

// sample is a level that was both pushed and pulled.
type sample struct {
	// ratio is its unvisited vertices for each queued VSS.
	ratio float64
	// saved is the nanoseconds by which the pull was faster.
	saved int64
}

// trySwitching runs each trial with η and with 0. The levels are the same both
// times, so the device's clock compares them one by one.
func (l *loaded) trySwitching(ctx context.Context, d side, eta float32) ([]sample, error) {
	var samples []sample
	for trial, source := range l.trialSources(d.transposed) {
		search := backend.Search{Walk: backend.Walk{Sources: []uint32{source}, MaxDepth: backend.NoLimit}, Target: backend.NoVertex}
		etas := []float32{eta, 0}
		if trial == 0 {
			etas = []float32{0, eta, 0} // one to wake the GPU
		}
		var switched, pushed []levelRecord
		for _, d.eta = range etas {
			_, records, err := l.search(ctx, &d, search, true)
			if err != nil {
				return nil, err
			}
			switched, pushed = pushed, records
		}
		for k, r := range switched[:min(len(switched), len(pushed))] {
			if r.pulled != 0 {
				saved := int64(pushed[k].ended-pushed[k].began) - int64(r.ended-r.began)
				samples = append(samples, sample{float64(r.unvisited) / float64(r.queued), saved})
			}
		}
	}
	return samples, nil
}

// trialSources are the starts of random edges, so that none is isolated.
func (l *loaded) trialSources(transposed bool) (sources [trials]uint32) {
	offsets, indices := l.host.CSR()
	random := rand.New(rand.NewPCG(1, 2))
	for k := range sources {
		edge := random.Int64N(l.host.Count())
		after, _ := slices.BinarySearch(offsets, edge+1)
		sources[k] = uint32(after - 1)
		if transposed {
			sources[k] = indices[edge]
		}
	}
	return sources
}

// bestEta returns the η that saves most over the samples: between the last
// ratio that is worth pulling and the next. It is 0 if none saves anything.
func bestEta(samples []sample) (eta float32) {
	slices.SortFunc(samples, func(a, b sample) int { return cmp.Compare(a.ratio, b.ratio) })
	var saved, most int64
	for k, s := range samples {
		next := float64(highestEta)
		if k+1 < len(samples) {
			next = samples[k+1].ratio
		}
		saved += s.saved
		if saved > most && next > s.ratio {
			most, eta = saved, float32(math.Sqrt(max(s.ratio, next/16)*next))
		}
	}
	return eta
}
