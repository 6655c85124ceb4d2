package lines

import "github.com/boolblas/boolblas/matrix/graphio/internal/input"

// MaxTitleLines bounds the lines of prose that may stand above a header.
const MaxTitleLines = 20

// FindHeader reports whether one of the first lines is a header. Lines that are
// ignored do not count as titles.
func FindHeader(head []byte, isHeader, ignored func(line []byte) bool) bool {
	var line []byte
	for titles := 0; titles <= MaxTitleLines && len(head) > 0; {
		line, head = Cut(head)
		if isHeader(line) {
			return true
		}
		if !ignored(line) {
			titles++
		}
	}
	return false
}

// SkipTitle passes over a line of prose above a header, with a notice.
func (t *Reader) SkipTitle(line []byte) error {
	t.titles++
	if t.titles > MaxTitleLines {
		return t.Errorf("more than %d lines of text above the header (for another format, give Options.Format)", MaxTitleLines)
	}
	t.Notices = append(t.Notices, input.Place(t.Name, t.Line)+"skipped "+input.Show(line)+" as a title")
	return nil
}
