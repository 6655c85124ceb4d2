package sparse

import (
	"github.com/boolblas/boolblas/internal/hostscan"
	"github.com/boolblas/boolblas/matrix"
)

// StrongClasses is [hostscan.StrongComponents], within the run's budget.
func (r *Run) StrongClasses(m *matrix.Matrix, known []int32, labels []uint32) (int, error) {
	if err := r.reserve("the search for strong classes", hostscan.StrongBytes*float64(m.Rows())); err != nil {
		return 0, err
	}
	return hostscan.StrongComponents(r.ctx, hostscan.RowsOf(m), known, labels)
}
