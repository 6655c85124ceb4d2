package table

import (
	"bytes"
	"fmt"
	"regexp"
	"unicode/utf8"
)

func (f Format) escape(dst, text []byte) []byte {
	switch f {
	case CSV:
		return appendCSV(dst, text)
	case JSON:
		if !utf8.Valid(text) {
			text = bytes.ToValidUTF8(text, []byte("\uFFFD"))
		}
		return append(appendEscaped(append(dst, '"'), text), '"')
	}
	return appendEscaped(dst, text)
}

// appendEscaped writes the inside of a JSON string. That also keeps a TSV row
// on one line, and control codes from a terminal.
func appendEscaped(dst, text []byte) []byte {
	for _, c := range text {
		switch {
		case c == '"' || c == '\\':
			dst = append(dst, '\\', c)
		case c >= ' ':
			dst = append(dst, c)
		case c == '\t':
			dst = append(dst, `\t`...)
		case c == '\n':
			dst = append(dst, `\n`...)
		case c == '\r':
			dst = append(dst, `\r`...)
		default:
			dst = fmt.Appendf(dst, `\u%04x`, c)
		}
	}
	return dst
}

// appendCSV quotes as RFC 4180 does, and also where a spreadsheet might split
// or trim the text.
func appendCSV(dst, text []byte) []byte {
	formula := isFormula(text)
	if !formula && len(text) > 0 && !bytes.ContainsAny(text, ",;\"\t\r\n") && text[0] != ' ' && text[len(text)-1] != ' ' {
		return append(dst, text...)
	}
	dst = append(dst, '"')
	if formula {
		dst = append(dst, '\'')
	}
	for _, c := range text {
		if dst = append(dst, c); c == '"' {
			dst = append(dst, c)
		}
	}
	return append(dst, '"')
}

var negativeNumber = regexp.MustCompile(`^-[0-9]+(\.[0-9]+)?$`)

// isFormula reports whether a spreadsheet might evaluate text.
func isFormula(text []byte) bool {
	trimmed := bytes.TrimLeft(text, " \n")
	return len(trimmed) > 0 && bytes.IndexByte([]byte("=+-@\t\r"), trimmed[0]) >= 0 && !negativeNumber.Match(text)
}
