package reduce

import (
	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/internal/distsum"
)

// selected has serve run the searches for sums at some positions of s.Sources, in that
// order. The other searches count as done.
func selected(s backend.Searches, positions []uint32, serve func(backend.Searches) error) error {
	part, total := s, len(s.Sources)
	part.Sources = make([]uint32, len(positions))
	for k, position := range positions {
		part.Sources[k] = s.Sources[position]
	}
	part.BySource = distsum.Like(s.BySource, len(positions))
	part.Progress = progressUpTo(s.Progress, total, func(done int) int { return total - len(positions) + done })
	if len(positions) > 0 {
		if err := serve(part); err != nil {
			return err
		}
	}
	if s.BySource.Wanted() {
		for k, position := range positions {
			distsum.At(&part.BySource, k).AddTo(&s.BySource, int(position))
		}
	}
	finish(s)
	return nil
}

// progressUpTo converts the reports of a part of the work. It leaves the report of the
// total to finish.
func progressUpTo(progress func(done int), total int, convert func(done int) int) func(done int) {
	if progress == nil {
		return nil
	}
	return func(done int) {
		if converted := convert(done); converted < total {
			progress(converted)
		}
	}
}

// finish reports that all searches are done.
func finish(s backend.Searches) {
	if s.Progress != nil {
		s.Progress(len(s.Sources))
	}
}
