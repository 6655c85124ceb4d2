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
	cutQuote bool     // see lines.Splitter
	glued    bool     // it may be a comment
}

// numeric reports whether the row starts with two numbers.
func (r row) numeric() bool { return r.numericIn([2]int{0, 1}) }

func (r row) numericIn(ends [2]int) bool {
	return len(r.cells) > max(ends[0], ends[1]) && numeral.Is(r.cells[ends[0]]) && numeral.Is(r.cells[ends[1]])
}

// sample is the start of a list as one separator divides it.
type sample struct {
	separator byte
	rows      []row
	whole     bool // the list has no more rows
}

// takeSample splits the first rows that are neither blank nor plainly comments.
func (l *parser) takeSample(separator byte, rows int) sample {
	t := l.t
	s, head, number := sample{separator: separator}, t.Head, t.Line
	for len(head) > 0 && len(s.rows) < rows && number < t.Line+int64(rows)+maxRowLines {
		line, rest := lines.Cut(head)
		start, kind, cut := head, lines.CommentKindOf(line), lines.Splitter{Separator: separator}
		head, number = rest, number+1
		if kind == lines.Comment {
			continue
		}
		r := row{line: number, text: line, glued: kind == lines.MaybeComment}
		closed := cut.Split(lines.AsUTF8(withoutAttributes(line, separator)))
		for more, joined := head, int64(1); !closed && len(more) > 0 && joined < sampleRows; joined++ {
			next, rest := lines.Cut(more)
			if bytes.IndexByte(next, '"') >= 0 && cut.Split(lines.AsUTF8(start[:len(start)-len(more)+len(next)])) {
				closed, head, number = true, rest, number+joined
			}
			more = rest
		}
		r.cutQuote = cut.CutQuote
		r.cells, r.width = lines.Filled(cut.Cells), len(cut.Cells)
		if !closed || len(r.cells) > 0 {
			s.rows = append(s.rows, r)
		}
	}
	s.whole = len(head) == 0 && t.Exhausted()
	return s
}

// withoutAttributes cuts off NetworkX's " {'weight': 1, 'kind': 2}", whose commas separate nothing.
func withoutAttributes(line []byte, separator byte) []byte {
	before, _, found := bytes.Cut(line, []byte(" {'"))
	if found && separator != lines.Blanks && (bytes.HasPrefix(before, []byte("(")) || !bytes.ContainsAny(before, `,;|"`)) {
		return before
	}
	return line
}

// hasGaps reports whether the rows have one width, and some an empty cell.
// Tabs that only align columns would give them several widths.
func (s sample) hasGaps() bool {
	width, count := s.usualWidth()
	gaps := s.count(func(r row) bool {
		return slices.ContainsFunc(r.cells, func(cell []byte) bool { return len(cell) == 0 })
	})
	return width > 2 && count == len(s.rows) && gaps > 0 && gaps < count
}

// cells returns the cells of each row.
func (s sample) cells() [][][]byte {
	cells := make([][][]byte, 0, len(s.rows))
	for _, r := range s.rows {
		if len(r.cells) > 0 {
			cells = append(cells, r.cells)
		}
	}
	return cells
}

// from returns the rows from a line on, without those that may be comments unless glued is set.
func (s sample) from(line int64, glued bool) sample {
	s.rows = slices.DeleteFunc(slices.Clone(s.rows), func(r row) bool { return r.line < line || r.glued && !glued })
	return s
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
			counts[r.width]++
			if counts[r.width] >= count {
				width, count = r.width, counts[r.width]
			}
		}
	}
	return width, count
}

// chooseSeparator returns the sample under the separator that explains it best.
func (l *parser) chooseSeparator() sample {
	if l.Separator != 0 {
		return l.takeSample(l.Separator, sampleRows)
	}
	var samples []sample
	for _, separator := range []byte{'\t', ';', ',', '|', lines.Blanks} {
		samples = append(samples, l.takeSample(separator, sampleRows))
	}
	tabbed, spaced := samples[0], samples[len(samples)-1]
	if s, ok := l.chooseByHeader(samples, spaced.count(row.numeric)); ok {
		return s
	}
	// Numbers show the separator beyond doubt.
	numbers := slices.MaxFunc(samples, func(a, b sample) int { return a.count(row.numeric) - b.count(row.numeric) })
	if count := numbers.count(row.numeric); 2*count >= len(numbers.rows) && count > 0 {
		if numbers.separator == '\t' && !tabbed.hasGaps() && l.format != input.TSV && l.format != input.CSV && spaced.count(row.numeric) == count &&
			tabbed.count(func(r row) bool { return r.numeric() && !slices.ContainsFunc(r.cells, lines.IsText) }) == count {
			return spaced // also allows rows that mix tabs and spaces
		}
		return numbers
	}
	punctuated := slices.DeleteFunc(slices.Clone(samples[:len(samples)-1]), func(s sample) bool { return !s.divides() || s.cutsQuotesOf(spaced) })
	switch {
	case len(punctuated) > 0:
		return l.choosePunctuation(punctuated)
	case l.format == input.CSV && !spaced.divides():
		return l.takeSample(',', sampleRows) // so that errors speak of commas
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

// cutsQuotesOf reports whether the separator lies inside the quotes of a table
// of words, as in "Lee, Ann" "Ray, Bob".
func (s sample) cutsQuotesOf(spaced sample) bool {
	cuts := func(r row) bool { return r.cutQuote }
	_, count := spaced.usualWidth()
	return s.separator != '\t' && 2*s.count(cuts) > len(s.rows) && spaced.count(cuts) == 0 && count >= len(spaced.rows)-1
}

// divides reports whether the separator is in at least half of the rows.
func (s sample) divides() bool {
	divided := s.count(func(r row) bool { return len(r.cells) >= 2 })
	return divided > 0 && 2*divided >= len(s.rows)
}
