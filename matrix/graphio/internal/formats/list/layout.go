package list

import (
	"slices"
	"strconv"

	"github.com/boolblas/boolblas/matrix/graphio/internal/build"
	"github.com/boolblas/boolblas/matrix/graphio/internal/columns"
	"github.com/boolblas/boolblas/matrix/graphio/internal/formats/dense"
	"github.com/boolblas/boolblas/matrix/graphio/internal/input"
	"github.com/boolblas/boolblas/matrix/graphio/internal/lines"
)

// longSample returns many rows under the separator that was chosen.
func (l *parser) longSample() sample {
	if l.long == nil {
		long := l.takeSample(l.Separator, columns.SampleRows)
		l.long = &long
	}
	return *l.long
}

// readMatrix reads the table as an adjacency matrix, if it is one. Otherwise
// it returns nil.
func (l *parser) readMatrix(s sample) (*build.Graph, error) {
	t := l.t
	forced := t.Format == input.Matrix
	width, _ := s.usualWidth()
	listed := t.SourceColumn != "" || t.Format == input.EdgeList || l.konect || l.countLine != 0 || l.format == input.Graphalytics
	if !forced && (width < 3 || listed) {
		return nil, nil
	}
	s = l.longSample()
	s = s.from(0, s.count(func(r row) bool { return r.glued }) > 1)
	// Above the matrix may stand a title, or its size.
	first := slices.IndexFunc(s.rows, func(r row) bool {
		return len(r.cells) > 1 && r.width >= width-1 || len(r.cells) == 1 && !lines.IsText(r.cells[0]) && string(r.cells[0]) != strconv.Itoa(width)
	})
	first = max(first, 0)
	if first > lines.MaxTitleLines {
		first = 0
	}
	rows := dense.Sample{Rows: sample{rows: s.rows[first:]}.cells(), Whole: s.whole}
	if len(rows.Rows) == 0 && forced {
		return nil, t.ErrorAt(0, "the file holds no matrix")
	}
	layout, isMatrix, err := rows.Recognise()
	switch {
	case forced:
	case err != nil:
		return nil, t.ErrorAt(s.rows[first].line, "%w", err)
	case !isMatrix:
		l.mayBeMatrix = rows.MayBeMatrix()
		return nil, nil
	}
	for _, r := range s.rows[:first] {
		t.NoticeAt(r.line, "skipped %s as a title", input.Show(lines.AsUTF8(r.text)))
	}
	return dense.Read(t, layout, l.Separator, s.rows[first].line)
}
