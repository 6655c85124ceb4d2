package reduce

import "github.com/boolblas/boolblas/backend"

// Visitor is semiring.Searches.Visit.
type Visitor func(k int, vertices []uint32, levels []int32) error

// Through returns s with a Levels sink that also calls visit, unless that is nil.
func (visit Visitor) Through(s backend.Searches) backend.Searches {
	if visit == nil {
		return s
	}
	var vertices []uint32
	first := s.Levels
	s.Levels = func(k int, levels []int32) error {
		if first != nil {
			if err := first(k, levels); err != nil {
				return err
			}
		}
		vertices = vertices[:0]
		for v, level := range levels {
			if level != backend.Unreached {
				vertices = append(vertices, uint32(v))
			}
		}
		return visit(k, vertices, levels)
	}
	return s
}
