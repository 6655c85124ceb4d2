package table

import (
	"bytes"
	"fmt"
	"regexp"
	"unicode"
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
	for len(text) > 0 {
		size := 1
		switch c := text[0]; c {
		case '"', '\\':
			dst = append(dst, '\\', c)
		case '\t':
			dst = append(dst, `\t`...)
		case '\n':
			dst = append(dst, `\n`...)
		case '\r':
			dst = append(dst, `\r`...)
		default:
			dst, size = appendFirst(dst, text)
		}
		text = text[size:]
	}
	return dst
}

// appendFirst writes the first character of text, and returns its size there. A
// control code, which a terminal would obey, is written as in \u001b.
func appendFirst(dst, text []byte) ([]byte, int) {
	if c := text[0]; ' ' <= c && c <= '~' {
		return append(dst, c), 1
	}
	r, size := utf8.DecodeRune(text)
	if unicode.IsControl(r) {
		return fmt.Appendf(dst, `\u%04x`, r), size
	}
	return append(dst, text[:size]...), size
}

// appendCSV quotes as RFC 4180 does, and also where a spreadsheet might split
// or trim the text.
func appendCSV(dst, text []byte) []byte {
	formula := isFormula(text)
	quoted := formula || len(text) == 0 || bytes.ContainsAny(text, ",;\"\t\r\n") || text[0] == ' ' || text[len(text)-1] == ' '
	if quoted {
		dst = append(dst, '"')
	}
	if formula {
		dst = append(dst, '\'')
	}
	for len(text) > 0 {
		size := 1
		switch c := text[0]; c {
		case '"':
			dst = append(dst, c, c)
		case '\t', '\n', '\r':
			dst = append(dst, c)
		default:
			dst, size = appendFirst(dst, text)
		}
		text = text[size:]
	}
	if quoted {
		dst = append(dst, '"')
	}
	return dst
}

var negativeNumber = regexp.MustCompile(`^-[0-9]+(\.[0-9]+)?$`)

// isFormula reports whether a spreadsheet might evaluate text.
func isFormula(text []byte) bool {
	trimmed := bytes.TrimLeft(text, " \n")
	return len(trimmed) > 0 && bytes.IndexByte([]byte("=+-@\t\r"), trimmed[0]) >= 0 && !negativeNumber.Match(text)
}
