package lines

import (
	"encoding/binary"
	"math"
	"math/bits"

	"github.com/boolblas/boolblas/matrix/graphio/internal/numeral"
)

// The scanners take whole lines, followed by slackBytes of capacity. Each line
// has an end, at which all their loops stop.

// scanNumber reads a plain number of at most 19 digits at text[p], and returns
// its end: p if there is none.
func scanNumber(text []byte, p int) (n uint64, end int) {
	const ones = 0x0101010101010101
	word := binary.LittleEndian.Uint64(text[p:p+8]) ^ '0'*ones
	digits := bits.TrailingZeros64((word+(0x80-10)*ones|word)&(0x80*ones)) / 8
	if byte(word) == 0 && digits > 1 {
		return 0, p
	}
	// Eight digits at once: pairs, then fours, then all.
	n = word << (uint(64-8*digits) & 63)
	n = n * (10<<8 + 1) >> 8 & 0x00ff00ff00ff00ff
	n = n * (100<<16 + 1) >> 16 & 0x0000ffff0000ffff
	n = n * (10000<<32 + 1) >> 32
	end = p + digits
	if digits == 8 {
		for ; text[end]-'0' <= 9; end++ {
			n = n*10 + uint64(text[end]-'0')
		}
		if end-p > 19 {
			return 0, p
		}
	}
	return n, end
}

// PairSyntax describes lines that start with the two ends of an edge.
type PairSyntax struct {
	Tag       byte // a letter before the pair, or 0
	Separator byte
	Low, High uint64 // the range of a vertex
	Extra     int    // the columns after the pair
	Decimal   bool   // those must be decimal numbers
	Nonzero   bool   // of which the first is not zero
}

// Scan fills b from the lines at the start of text that have this syntax.
func (s *PairSyntax) Scan(text []byte, b *Batch) {
	b.Reset()
	numbers, highest, done := b.Numbers, uint64(0), 0
	for done < len(text) {
		p := done
		if s.Tag != 0 {
			if text[p] != s.Tag || text[p+1] != ' ' {
				break
			}
			p += 2
		}
		for text[p] == ' ' {
			p++
		}
		from, end := scanNumber(text, p)
		if end == p {
			break
		}
		p = end + 1
		if text[end] != s.Separator || text[p] <= ' ' {
			p = s.skipSeparator(text, end)
			if p == end {
				break
			}
		}
		to, end := scanNumber(text, p)
		if end == p || min(from, to) < s.Low || max(from, to) > s.High {
			break
		}
		p = end + 1
		if text[end] != '\n' || s.Extra != 0 {
			p = s.skipRest(text, end)
			if p == 0 {
				break
			}
		}
		numbers, highest, done = append(numbers, from, to), max(highest, from, to), p
	}
	b.Numbers, b.Highest, b.Lines, b.Bytes = numbers, highest, len(numbers)/2, done
}

// skipSeparator returns the start of the next column, or p if no separator is there.
func (s *PairSyntax) skipSeparator(text []byte, p int) int {
	if s.Separator == Blanks {
		return skipBlanks(text, p)
	}
	next := p
	for text[next] == ' ' {
		next++
	}
	if text[next] != s.Separator {
		return p
	}
	for next++; text[next] == ' '; {
		next++
	}
	return next
}

// skipRest returns the start of the next line, or 0 unless the extra columns
// and the line's end follow p.
func (s *PairSyntax) skipRest(text []byte, p int) int {
	for column := range s.Extra {
		start := s.skipSeparator(text, p)
		if start == p {
			return 0
		}
		if s.Decimal {
			length, zero := numeral.ScanDecimal(text[start:])
			p = start + length
			if length == 0 || zero && s.Nonzero && column == 0 {
				return 0
			}
			continue
		}
		// Quotes, remarks and other alphabets are left to the full parser.
		for p = start; text[p] > '%' && text[p] < '{' && text[p] != s.Separator || text[p] == ' ' && s.Separator != Blanks; {
			p++
		}
		if s.Separator == Blanks && (p == start || text[start] == '/') {
			return 0
		}
	}
	for text[p] == ' ' || text[p] == '\t' && s.Separator == Blanks {
		p++
	}
	if n := lineEndAt(text, p); n > 0 {
		return p + n
	}
	return 0
}

func skipBlanks(text []byte, p int) int {
	for text[p] == ' ' || text[p] == '\t' {
		p++
	}
	return p
}

// EndOfRow follows each line's numbers in ScanRows. It has 20 digits.
const EndOfRow = math.MaxUint64

// ScanRows scans lines of any count of numbers.
func ScanRows(text []byte, b *Batch) {
	b.Reset()
	numbers := b.Numbers
	for p := 0; p < len(text); {
		p = skipBlanks(text, p)
		if n, end := scanNumber(text, p); end > p {
			numbers, p = append(numbers, n), end
			continue
		}
		end := lineEndAt(text, p)
		if end == 0 {
			return
		}
		numbers, p = append(numbers, EndOfRow), p+end
		b.Numbers, b.Lines, b.Bytes = numbers, b.Lines+1, p
	}
}
