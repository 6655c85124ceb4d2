package list

import (
	"bytes"
	"slices"

	"github.com/boolblas/boolblas/matrix/graphio/internal/input"
	"github.com/boolblas/boolblas/matrix/graphio/internal/lines"
	"github.com/boolblas/boolblas/matrix/graphio/internal/numeral"
)

// sampleRows is how many rows decide a list's separator and header.
const sampleRows = 100

// row is a row of a sample.
type row struct {
	line     int64
	text     []byte
	cells    [][]byte // without padding
	width    int      // with it
	cutQuote bool     // see splitter
	glued    bool     // it may be a comment
}

// numeric reports whether the row starts with two numbers.
func (r row) numeric() bool { return r.numericIn([2]int{0, 1}) }

func (r row) numericIn(columns [2]int) bool {
	return len(r.cells) > max(columns[0], columns[1]) && numeral.Is(r.cells[columns[0]]) && numeral.Is(r.cells[columns[1]])
}

// sample is the start of a list as one separator divides it.
type sample struct {
	separator byte
	rows      []row
}

// takeSample splits the first rows that are neither blank nor plainly comments.
func (l *parser) takeSample(separator byte) sample {
	t := l.t
	s, head, number := sample{separator: separator}, t.Head, t.Line
	for len(head) > 0 && len(s.rows) < sampleRows && number < t.Line+maxRowLines {
		line, rest := lines.Cut(head)
		start, kind, cut := head, lines.CommentKindOf(line), lines.Splitter{Separator: separator}
		head, number = rest, number+1
		if kind == lines.Comment {
			continue
		}
		r := row{line: number, text: line, glued: kind == lines.MaybeComment}
		closed := cut.Split(lines.AsUTF8(withoutAttributes(line)))
		for more, joined := head, int64(1); !closed && len(more) > 0 && joined < sampleRows; joined++ {
			next, rest := lines.Cut(more)
			if bytes.IndexByte(next, '"') >= 0 && cut.Split(lines.AsUTF8(start[:len(start)-len(more)+len(next)])) {
				closed, head, number = true, rest, number+joined
			}
			more = rest
		}
		r.cutQuote = cut.CutQuote
		if r.cells, r.width = lines.Filled(cut.Cells), len(cut.Cells); !closed || len(r.cells) > 0 {
			s.rows = append(s.rows, r)
		}
	}
	return s
}

// withoutAttributes cuts off NetworkX's "{'weight': 1, 'kind': 2}", whose commas separate nothing.
func withoutAttributes(line []byte) []byte {
	if before, _, found := bytes.Cut(line, []byte(" {'")); found && len(bytes.Fields(before)) == 2 && !bytes.ContainsAny(before, `,;|"`) {
		return before
	}
	return line
}

func (s sample) count(test func(row) bool) (n int) {
	for _, r := range s.rows {
		if test(r) {
			n++
		}
	}
	return n
}

// usualWidth returns the commonest number of columns above one, and its count.
// A tie goes to the later row, as titles come first.
func (s sample) usualWidth() (width, count int) {
	counts := map[int]int{}
	for _, r := range s.rows {
		if len(r.cells) >= 2 {
			if counts[r.width]++; counts[r.width] >= count {
				width, count = r.width, counts[r.width]
			}
		}
	}
	return width, count
}

// chooseSeparator returns the sample under the separator that explains it best.
func (l *parser) chooseSeparator() sample {
	if l.Separator != 0 {
		return l.takeSample(l.Separator)
	}
	var samples []sample
	for _, separator := range []byte{'\t', ';', ',', '|', lines.Blanks} {
		samples = append(samples, l.takeSample(separator))
	}
	tabbed, spaced := samples[0], samples[len(samples)-1]
	if s, ok := l.chooseByHeader(samples, spaced.count(row.numeric)); ok {
		return s
	}
	// Numbers show the separator beyond doubt.
	numbers := slices.MaxFunc(samples, func(a, b sample) int { return a.count(row.numeric) - b.count(row.numeric) })
	if count := numbers.count(row.numeric); 2*count >= len(numbers.rows) && count > 0 {
		if numbers.separator == '\t' && l.format != input.TSV && l.format != input.CSV && spaced.count(row.numeric) == count &&
			tabbed.count(func(r row) bool { return r.numeric() && !slices.ContainsFunc(r.cells, lines.IsText) }) == count {
			return spaced // also allows rows that mix tabs and spaces
		}
		return numbers
	}
	punctuated := slices.DeleteFunc(slices.Clone(samples[:len(samples)-1]), func(s sample) bool { return !s.divides() })
	switch {
	case len(punctuated) > 0:
		return l.choosePunctuation(punctuated)
	case l.format == input.CSV && !spaced.divides():
		return l.takeSample(',') // so that errors speak of commas
	}
	return spaced
}

// chooseByHeader returns the sample in which the usual column names come first,
// unless blanks explain the rows of numbers better.
func (l *parser) chooseByHeader(samples []sample, spacedNumbers int) (best sample, ok bool) {
	var line int64
	for _, s := range samples {
		_, count := s.usualWidth()
		k := s.namedHeader(&l.t.Options)
		if k < 0 || count < 2 && k < len(s.rows)-1 || s.count(row.numeric) < spacedNumbers/2 {
			continue
		}
		if !ok || s.rows[k].line < line && s.separator != lines.Blanks {
			best, line, ok = s, s.rows[k].line, true
		}
	}
	return best, ok
}

// choosePunctuation prefers the separator that gives most rows one width and
// leaves quotes whole, and then the earlier one.
func (l *parser) choosePunctuation(samples []sample) sample {
	fit := func(s sample) int {
		_, count := s.usualWidth()
		return 2*count - s.count(func(r row) bool { return r.cutQuote })
	}
	best := slices.MaxFunc(samples, func(a, b sample) int { return fit(a) - fit(b) })
	for _, s := range samples {
		if s.separator != best.separator && best.separator != '\t' && fit(s) >= fit(best)-2 {
			l.t.NoticeAt(0, "columns are taken to be separated by %s, though %s would also fit (choose with Options.Separator)",
				lines.DescribeSeparator(best.separator), lines.DescribeSeparator(s.separator))
		}
	}
	return best
}

// divides reports whether the separator is in at least half of the rows.
func (s sample) divides() bool {
	divided := s.count(func(r row) bool { return len(r.cells) >= 2 })
	return divided > 0 && 2*divided >= len(s.rows)
}

// looksLikeAdjacency reports whether the rows are a square table of 0 and 1,
// with or without labels.
func (s sample) looksLikeAdjacency() bool {
	const manyColumns = 16
	width, _ := s.usualWidth()
	binary := s.count(func(r row) bool {
		return r.width == width && len(r.cells) > 2 && !slices.ContainsFunc(r.cells[1:], func(cell []byte) bool {
			return !slices.Contains([]string{"0", "1", "0.0", "1.0"}, string(cell))
		})
	})
	return binary >= 3 && binary >= len(s.rows)-1 && (binary == width || binary == width-1 || width > manyColumns)
}
