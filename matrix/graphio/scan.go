package graphio

import (
	"encoding/binary"
	"math"
	"math/bits"
)

// The scanners take whole lines, followed by slackBytes of capacity. Each line
// has an end, at which all their loops stop.

// scanNumber reads a plainNumber of at most 19 digits at text[p], and returns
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
	if end = p + digits; digits == 8 {
		for ; text[end]-'0' <= 9; end++ {
			n = n*10 + uint64(text[end]-'0')
		}
		if end-p > 19 {
			return 0, p
		}
	}
	return n, end
}

// pairSyntax describes lines that start with the two ends of an edge.
type pairSyntax struct {
	tag       byte // a letter before the pair, or 0
	separator byte
	low, high uint64 // the range of a vertex
	extra     int    // the columns after the pair
	decimal   bool   // those must be decimal numbers
	nonzero   bool   // of which the first is not zero
}

func (s *pairSyntax) scan(text []byte, b *batch) {
	b.reset()
	numbers, highest, done := b.numbers, uint64(0), 0
	for done < len(text) {
		p := done
		if s.tag != 0 {
			if text[p] != s.tag || text[p+1] != ' ' {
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
		if p = end + 1; text[end] != s.separator || text[p] <= ' ' {
			if p = s.skipSeparator(text, end); p == end {
				break
			}
		}
		to, end := scanNumber(text, p)
		if end == p || min(from, to) < s.low || max(from, to) > s.high {
			break
		}
		if p = end + 1; text[end] != '\n' || s.extra != 0 {
			if p = s.skipRest(text, end); p == 0 {
				break
			}
		}
		numbers, highest, done = append(numbers, from, to), max(highest, from, to), p
	}
	b.numbers, b.highest, b.lines, b.bytes = numbers, highest, len(numbers)/2, done
}

// skipSeparator returns the start of the next column, or p if no separator is there.
func (s *pairSyntax) skipSeparator(text []byte, p int) int {
	if s.separator == blanks {
		return skipBlanks(text, p)
	}
	next := p
	for text[next] == ' ' {
		next++
	}
	if text[next] != s.separator {
		return p
	}
	for next++; text[next] == ' '; {
		next++
	}
	return next
}

// skipRest returns the start of the next line, or 0 unless the extra columns
// and the line's end follow p.
func (s *pairSyntax) skipRest(text []byte, p int) int {
	for column := range s.extra {
		start := s.skipSeparator(text, p)
		if start == p {
			return 0
		}
		if s.decimal {
			length, zero := scanDecimal(text[start:])
			if p = start + length; length == 0 || zero && s.nonzero && column == 0 {
				return 0
			}
			continue
		}
		// Quotes, remarks and other alphabets are left to the full parser.
		for p = start; text[p] > '%' && text[p] < '{' && text[p] != s.separator || text[p] == ' ' && s.separator != blanks; {
			p++
		}
		if s.separator == blanks && (p == start || text[start] == '/') {
			return 0
		}
	}
	for text[p] == ' ' || text[p] == '\t' && s.separator == blanks {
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

// endOfRow follows each line's numbers in scanRows. It has 20 digits.
const endOfRow = math.MaxUint64

// scanRows scans lines of any count of numbers.
func scanRows(text []byte, b *batch) {
	b.reset()
	numbers := b.numbers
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
		numbers, p = append(numbers, endOfRow), p+end
		b.numbers, b.lines, b.bytes = numbers, b.lines+1, p
	}
}
