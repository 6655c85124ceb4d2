package lines

import (
	"bytes"
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/boolblas/boolblas/matrix/graphio/internal/input"
)

// EncodingNamed returns nil for an unknown name.
func EncodingNamed(name string) encoding.Encoding {
	for _, spelling := range []string{name, strings.ReplaceAll(name, "-", "")} {
		if e, err := htmlindex.Get(spelling); err == nil {
			return e
		}
	}
	e, _ := ianaindex.IANA.Encoding(name)
	return e
}

// markedEncoding returns the encoding that the first bytes prove, if any, and
// the length of the byte-order mark.
func markedEncoding(magic string) (encoding.Encoding, int) {
	little, big := unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	for _, m := range []struct {
		mark     string
		encoding encoding.Encoding
	}{
		{"\xef\xbb\xbf", unicode.UTF8},
		{"\xff\xfe\x00\x00", utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)},
		{"\x00\x00\xfe\xff", utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)},
		{"\xff\xfe", little},
		{"\xfe\xff", big},
	} {
		if strings.HasPrefix(magic, m.mark) {
			return m.encoding, len(m.mark)
		}
	}
	// Without a mark, UTF-16 shows in the zero beside each ASCII character.
	var zeros [2]int
	for i := range len(magic) {
		if magic[i] == 0 {
			zeros[i%2]++
		}
	}
	switch {
	case 4*zeros[1] > len(magic) && 8*zeros[0] < zeros[1]:
		return little, 0
	case 4*zeros[0] > len(magic) && 8*zeros[1] < zeros[0]:
		return big, 0
	}
	return nil, 0
}

// declaredEncoding returns the encoding that an XML declaration names. One that
// can be read as ASCII is wrong to claim UTF-16, and is not believed.
func declaredEncoding(magic string) encoding.Encoding {
	declaration, _, _ := strings.Cut(magic, "?>")
	_, after, found := strings.Cut(declaration, "encoding")
	words := strings.FieldsFunc(after, func(r rune) bool { return strings.ContainsRune("= \t\"'", r) })
	if !strings.HasPrefix(magic, "<?xml") || !found || len(words) == 0 || strings.HasPrefix(strings.ToLower(words[0]), "utf") || strings.Contains(strings.ToLower(words[0]), "ascii") {
		return nil
	}
	return EncodingNamed(words[0])
}

// Open decodes a stream, and reads its Start. Refill then makes lines of it.
func Open(s *input.Source, in *input.Stream) (*Reader, error) {
	t := &Reader{Source: s, r: in, MaxLine: MaxLineBytes}
	e, mark := markedEncoding(in.Magic)
	if mark == 0 && s.Encoding != "" {
		e = EncodingNamed(s.Encoding)
	} else if e == nil {
		e = declaredEncoding(in.Magic)
	}
	if _, err := io.CopyN(io.Discard, in, int64(mark)); err != nil {
		return nil, s.ErrorAt(0, "%w", err)
	}
	t.Transcoded = e != nil && e != unicode.UTF8
	if t.Transcoded {
		t.r = e.NewDecoder().Reader(in)
	}
	if !t.Transcoded && s.Encoding == "" && strings.Count(in.Magic, "\x00") > 2 { // a stray one is reported with its line
		return nil, s.ErrorAt(0, "this is binary data in no known graph format (for text, give Options.Encoding)")
	}
	t.partial = t.readInto(nil, ChunkBytes)
	return t, nil
}

// IsASCIIText reports whether each byte is from 1 to 127.
func IsASCIIText(line []byte) bool {
	var bits byte
	for _, c := range line {
		bits |= c | (c - 1)
	}
	return bits < utf8.RuneSelf
}

// Decode returns a line or a name as UTF-8.
func Decode(s *input.Source, line []byte) ([]byte, error) {
	switch {
	case IsASCIIText(line):
		return line, nil
	case bytes.IndexByte(line, 0) >= 0:
		return nil, s.Errorf("a zero byte: the file is damaged, or is not text, or needs Options.Encoding")
	case s.Transcoded && bytes.ContainsRune(line, utf8.RuneError), s.Encoding != "" && !utf8.Valid(line):
		return nil, s.Errorf("bytes that the text's encoding does not allow (Options.Encoding): %s", input.Show(line))
	case utf8.Valid(line):
		return line, nil
	}
	s.Noticef("not UTF-8, so read as Windows-1252 (choose with Options.Encoding)")
	return AsUTF8(line), nil
}

// AsUTF8 reads each byte that is not part of valid UTF-8 as Windows-1252, so
// that one stray byte does not change its neighbours.
func AsUTF8(line []byte) []byte {
	if utf8.Valid(line) {
		return line
	}
	decoded := make([]byte, 0, 2*len(line))
	for len(line) > 0 {
		r, size := utf8.DecodeRune(line)
		if size == 1 {
			r = charmap.Windows1252.DecodeByte(line[0])
			if r == utf8.RuneError { // unassigned, and must not merge two names
				r = rune(line[0])
			}
		}
		decoded, line = utf8.AppendRune(decoded, r), line[size:]
	}
	return decoded
}
