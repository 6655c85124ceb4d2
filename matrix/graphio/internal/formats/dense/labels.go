package dense

import (
	"bytes"
	"slices"
	"strconv"

	"github.com/boolblas/boolblas/matrix/graphio/internal/columns"
	"github.com/boolblas/boolblas/matrix/graphio/internal/numeral"
)

// labels returns the cells of the header that label columns.
func (l Layout) labels(header [][]byte) [][]byte {
	if l.Corner {
		return header[min(1, len(header)):]
	}
	return header
}

func (s Sample) firstCells() (cells [][]byte) {
	for _, row := range s.Rows {
		cells = append(cells, row[0])
	}
	return cells
}

// areLabels reports whether cells hold words. One among many numbers is more likely a fault.
func areLabels(cells [][]byte) bool {
	words := 0
	for _, cell := range cells {
		if !isEntry(cell) {
			words++
		}
	}
	return words > 1 || words == 1 && len(cells) < 3
}

// mostlyEntries reports whether most rows have a number after their label.
func (s Sample) mostlyEntries() bool {
	count := 0
	for _, row := range s.Rows {
		if len(row) < 2 || isEntry(row[1]) {
			count++
		}
	}
	return 2*count >= len(s.Rows)
}

// labelsElsewhere reports whether a column other than the first repeats the header's words.
func (s Sample) labelsElsewhere() bool {
	header, body := s.Rows[0], s.Rows[1:]
	if len(body) < 3 || len(body) > len(header) {
		return false
	}
	k := slices.IndexFunc(body[0], func(cell []byte) bool { return !isEntry(cell) })
	return k > 1 && areLabels(header) && !slices.ContainsFunc(body, func(row [][]byte) bool {
		return k >= len(row) || !slices.ContainsFunc(header, func(label []byte) bool { return bytes.Equal(label, row[k]) })
	})
}

// labelsMatch reports whether each row after the first starts with another of
// labels. Among words, one row in three may not: reading will name it.
func (s Sample) labelsMatch(labels [][]byte) bool {
	strays := 0
	if areLabels(labels) && areLabels(s.firstCells()[1:]) {
		strays = (len(s.Rows) - 1) / 3
	}
	unused := map[string]bool{}
	for _, label := range labels {
		unused[string(label)] = true
	}
	for _, row := range s.Rows[1:] {
		if !unused[string(row[0])] {
			strays--
		}
		delete(unused, string(row[0]))
	}
	return strays >= 0
}

// betterNames chooses between labels that do not match. R rewrites a header as
// "Ann.Lee" and "X7", or makes up V1 and V2; pandas and R number the rows.
func (s Sample) betterNames(labels [][]byte) namesFrom {
	rows := s.firstCells()[1:]
	rewritten := len(rows) <= len(labels)
	for k := 0; k < len(rows) && rewritten; k++ {
		label, own := columns.Key(labels[k]), columns.Key(rows[k])
		rewritten = label == own || label == "x"+own || label == "v"+strconv.Itoa(k+1)
	}
	switch {
	case s.labelsMatch(labels) && !rewritten:
	case rewritten:
		return byRows
	case counts(rows):
		return byColumns
	}
	return byBoth
}

// counts reports whether the cells are 0, 1, 2, … or 1, 2, 3, …
func counts(cells [][]byte) bool {
	first, _ := numeral.Plain(cells[0])
	for k, cell := range cells {
		if n, ok := numeral.Plain(cell); !ok || n != first+uint64(k) {
			return false
		}
	}
	return first <= 1
}

func distinctWholes(cells [][]byte) bool {
	numbers := numeral.Wholes(cells)
	slices.Sort(numbers)
	return len(slices.Compact(numbers)) == len(cells)
}
