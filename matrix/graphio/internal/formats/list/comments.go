package list

import (
	"bytes"
	"slices"
	"strings"

	"github.com/boolblas/boolblas/matrix/graphio/internal/input"
	"github.com/boolblas/boolblas/matrix/graphio/internal/lines"
	"github.com/boolblas/boolblas/matrix/graphio/internal/numeral"
)

// preface is what the comments above an edge list declare.
type preface struct {
	konect, symmetric, bipartite    bool
	dynamic                         bool // a weight of -1 removes an edge
	declaredVertices, declaredEdges uint64
	countLine                       int64 // the line of those counts, or 0
	lastComment                     []byte
}

// readPreface consumes the comments and blank lines at the top, and Excel's
// line "sep=;".
func (l *parser) readPreface() error {
	for t := l.t; len(t.Head) > 0; {
		ahead, _ := lines.Cut(t.Head)
		named, excel := bytes.CutPrefix(bytes.Trim(ahead, `" `), []byte("sep="))
		kind := lines.CommentKindOf(ahead)
		konect := kind == lines.MaybeComment && isKONECT(strings.Fields(string(lines.Trim(ahead)[1:])))
		if separator, ok := lines.SeparatorNamed(string(named)); excel && ok {
			if l.Separator == 0 {
				l.Separator = separator
			}
		} else if kind != lines.Comment && !konect && len(lines.Trim(ahead)) > 0 {
			break
		}
		line, err := t.Next(&t.Head)
		if err != nil {
			return err
		}
		if kind != lines.NotComment {
			l.readComment(line)
		}
		if len(t.Head) == 0 {
			if err := t.Refill(); err != nil {
				return err
			}
		}
	}
	if l.countLine != 0 && string(l.lastComment) == ownColumns && l.Separator == 0 && l.t.Header == "" {
		l.Separator, l.t.Header = '\t', input.HeaderAbsent
	}
	if err := l.t.Refill(); err != nil {
		return err
	}
	const tellingLines = 4 // of a matrix, whose lines are long
	return l.t.Widen(tellingLines)
}

func isKONECT(words []string) bool {
	return len(words) > 0 && len(words) <= 3 && slices.Contains([]string{"sym", "asym", "bip"}, words[0])
}

func (l *parser) readComment(line []byte) {
	text := bytes.TrimLeft(lines.Trim(line), "#%/")
	l.lastComment = bytes.Clone(lines.Trim(text))
	words := strings.FieldsFunc(strings.ToLower(string(text)), func(r rune) bool { return lines.IsPadding(r) || strings.ContainsRune(",;|", r) })
	numbers := numeral.Wholes(bytes.Fields([]byte(strings.Join(words, " "))))
	switch {
	case isKONECT(words) && !l.konect:
		l.konect, l.symmetric, l.bipartite = true, words[0] != "asym", words[0] == "bip"
		l.dynamic = slices.Contains(words, "dynamic")
	case len(words) == 5 && words[0] == "matrixmarket" && words[4] != "general":
		l.symmetric = true
		l.t.Noticef("read as undirected, as this banner says")
	case l.konect && l.countLine == 0 && len(numbers) == 3:
		l.declaredEdges, l.declaredVertices, l.countLine = numbers[0], numbers[1], l.t.Line
	case len(words) > 1 && words[0] == "undirected" && strings.TrimRight(words[1], ":.") == "graph":
		l.symmetric = true
		if !l.t.Undirected {
			l.t.Noticef("read as undirected, as this comment says")
		}
	case len(words) >= 4 && words[0] == "nodes:" && words[2] == "edges:":
		if counts := numeral.Wholes([][]byte{[]byte(words[1]), []byte(words[3])}); counts != nil {
			l.declaredVertices, l.declaredEdges, l.countLine = counts[0], counts[1], l.t.Line
		}
	}
}

// checkDeclaredEdges is lenient, since people cut samples from such files and
// keep the comments. A download, though, is cut in the middle of a line.
func (l *parser) checkDeclaredEdges() error {
	switch t := l.t; {
	case l.countLine == 0 || uint64(t.Rows) >= l.declaredEdges:
	case t.Unterminated:
		return t.Errorf("the file ends early: %d edges declared on line %d, %d found (if it is whole, correct that comment)", l.declaredEdges, l.countLine, t.Rows)
	default:
		t.NoticeAt(l.countLine, "%d edges declared, and only %d found: the file may be cut off", l.declaredEdges, t.Rows)
	}
	return nil
}
