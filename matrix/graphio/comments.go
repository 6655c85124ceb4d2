package graphio

import (
	"bytes"
	"slices"
	"strings"
)

// preface is what the comments above an edge list declare.
type preface struct {
	konect, symmetric, bipartite    bool
	declaredVertices, declaredEdges uint64
	countLine                       int64 // the line of those counts, or 0
	lastComment                     []byte
}

// readPreface consumes the comments and blank lines at the top, and Excel's
// line "sep=;".
func (l *list) readPreface() error {
	for t := l.t; len(t.head) > 0; {
		ahead, _ := cutLine(t.head)
		named, excel := bytes.CutPrefix(bytes.Trim(ahead, `" `), []byte("sep="))
		kind := commentKindOf(ahead)
		konect := kind == maybeComment && isKONECT(strings.Fields(string(trim(ahead)[1:])))
		if separator, ok := separatorNamed(string(named)); excel && ok {
			if l.separator == 0 {
				l.separator = separator
			}
		} else if kind != comment && !konect && len(trim(ahead)) > 0 {
			break
		}
		line, err := t.next(&t.head)
		if err != nil {
			return err
		}
		if kind != notComment {
			l.readComment(line)
		}
		if len(t.head) == 0 {
			if err := t.refill(); err != nil {
				return err
			}
		}
	}
	if l.countLine != 0 && string(l.lastComment) == ownColumns && l.separator == 0 && l.t.Header == "" {
		l.separator, l.t.Header = '\t', HeaderAbsent
	}
	return l.t.refill()
}

func isKONECT(words []string) bool {
	return len(words) > 0 && len(words) <= 3 && slices.Contains([]string{"sym", "asym", "bip"}, words[0])
}

func (l *list) readComment(line []byte) {
	text := bytes.TrimLeft(trim(line), "#%/")
	l.lastComment = bytes.Clone(trim(text))
	words := strings.FieldsFunc(strings.ToLower(string(text)), func(r rune) bool { return isPadding(r) || strings.ContainsRune(",;|", r) })
	numbers := wholeNumbers(bytes.Fields([]byte(strings.Join(words, " "))))
	switch {
	case isKONECT(words) && !l.konect:
		l.konect, l.symmetric, l.bipartite = true, words[0] != "asym", words[0] == "bip"
	case l.konect && l.countLine == 0 && len(numbers) == 3:
		l.declaredEdges, l.declaredVertices, l.countLine = numbers[0], numbers[1], l.t.line
	case len(words) > 1 && words[0] == "undirected" && strings.TrimRight(words[1], ":.") == "graph":
		if l.symmetric = true; !l.t.Undirected {
			l.t.noticef("read as undirected, as this comment says")
		}
	case len(words) >= 4 && words[0] == "nodes:" && words[2] == "edges:":
		if counts := wholeNumbers([][]byte{[]byte(words[1]), []byte(words[3])}); counts != nil {
			l.declaredVertices, l.declaredEdges, l.countLine = counts[0], counts[1], l.t.line
		}
	}
}

// checkDeclaredEdges is lenient, since people cut samples from such files and
// keep the comments. A download, though, is cut in the middle of a line.
func (l *list) checkDeclaredEdges() error {
	switch t := l.t; {
	case l.countLine == 0 || uint64(t.rows) >= l.declaredEdges:
	case t.unterminated:
		return t.errorf("the file ends early: %d edges declared on line %d, %d found (if it is whole, correct that comment)", l.declaredEdges, l.countLine, t.rows)
	default:
		t.noticeAt(l.countLine, "%d edges declared, and only %d found: the file may be cut off", l.declaredEdges, t.rows)
	}
	return nil
}
