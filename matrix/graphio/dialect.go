package graphio

import (
	"bytes"
	"slices"
)

// sampleRows is how many rows decide a list's separator and header.
const sampleRows = 100

// row is a row of a sample.
type row struct {
	line  int64
	text  []byte
	cells [][]byte // without padding
	width int      // with it
	glued bool     // it may be a comment
}

// numeric reports whether the row starts with two numbers.
func (r row) numeric() bool { return len(r.cells) >= 2 && isNumber(r.cells[0]) && isNumber(r.cells[1]) }

// sample is the start of a list as one separator divides it.
type sample struct {
	separator byte
	rows      []row
}

// takeSample splits the first rows that are neither blank nor plainly comments.
func (t *text) takeSample(separator byte) sample {
	s, head, number := sample{separator: separator}, t.head, t.line
	for len(head) > 0 && len(s.rows) < sampleRows && number < t.line+maxRowLines {
		line, rest := cutLine(head)
		start, kind, cut := head, commentKindOf(line), splitter{separator: separator}
		head, number = rest, number+1
		if kind == comment {
			continue
		}
		r := row{line: number, text: line, glued: kind == maybeComment}
		closed := cut.split(asUTF8(withoutAttributes(line)))
		for more, lines := head, int64(1); !closed && len(more) > 0 && lines < sampleRows; lines++ {
			next, rest := cutLine(more)
			if bytes.IndexByte(next, '"') >= 0 && cut.split(asUTF8(start[:len(start)-len(more)+len(next)])) {
				closed, head, number = true, rest, number+lines
			}
			more = rest
		}
		if r.cells, r.width = filled(cut.cells), len(cut.cells); !closed || len(r.cells) > 0 {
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
func (l *list) chooseSeparator() sample {
	if l.separator != 0 {
		return l.t.takeSample(l.separator)
	}
	var samples []sample
	for _, separator := range []byte{'\t', ';', ',', '|', blanks} {
		samples = append(samples, l.t.takeSample(separator))
	}
	tabbed, spaced := samples[0], samples[len(samples)-1]
	for _, s := range samples {
		if _, count := s.usualWidth(); s.namedHeader(&l.t.Options) >= 0 && (count > 1 || len(s.rows) == 1) && s.count(row.numeric) >= spaced.count(row.numeric)/2 {
			return s
		}
	}
	// Numbers show the separator beyond doubt, but for "1,2 3,4", which no one writes.
	numbers := slices.MaxFunc(samples, func(a, b sample) int { return a.count(row.numeric) - b.count(row.numeric) })
	if count := numbers.count(row.numeric); 2*count >= len(numbers.rows) && count > 0 {
		if numbers.separator == '\t' && l.format != TSV && l.format != CSV && spaced.count(row.numeric) == count &&
			tabbed.count(func(r row) bool { return r.numeric() && !slices.ContainsFunc(r.cells, isText) }) == count {
			return spaced // also allows rows that mix tabs and spaces
		}
		return numbers
	}
	best, most := spaced, 0
	for _, s := range samples[:len(samples)-1] {
		if _, count := s.usualWidth(); s.divides() && count > most {
			best, most = s, count
		}
	}
	for _, s := range samples[1 : len(samples)-1] {
		if _, count := s.usualWidth(); s.separator != best.separator && best.separator != '\t' && s.divides() && count >= most-1 && count > 1 {
			l.t.noticeAt(0, "columns are taken to be separated by %s, though %s would also fit (choose with --separator)",
				describeSeparator(best.separator), describeSeparator(s.separator))
		}
	}
	if most == 0 && l.format == CSV && !spaced.divides() {
		return samples[2] // so that errors speak of commas
	}
	return best
}

// divides reports whether the separator is in at least half of the rows.
func (s sample) divides() bool {
	divided := s.count(func(r row) bool { return len(r.cells) >= 2 })
	return divided > 0 && 2*divided >= len(s.rows)
}

func isText(cell []byte) bool { return len(cell) > 0 && !isNumber(cell) }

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
