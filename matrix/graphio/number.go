package graphio

import (
	"bytes"
	"math"
	"strings"
)

// plainNumber parses a number that prints as it was written: "7", not "07" or "+7".
func plainNumber(b []byte) (uint64, bool) {
	if len(b) > 1 && b[0] == '0' {
		return 0, false
	}
	return wholeNumber(b)
}

// wholeNumber parses decimal digits.
func wholeNumber(b []byte) (n uint64, ok bool) {
	for _, c := range b {
		digit := uint64(c - '0')
		if digit > 9 || n >= math.MaxUint64/10 && n > (math.MaxUint64-digit)/10 {
			return 0, false
		}
		n = n*10 + digit
	}
	return n, len(b) > 0
}

// wholeNumbers parses each word, or returns nil.
func wholeNumbers(words [][]byte) []uint64 {
	numbers := make([]uint64, len(words))
	for k, word := range words {
		n, ok := wholeNumber(word)
		if !ok {
			return nil
		}
		numbers[k] = n
	}
	return numbers
}

// scanDecimal returns the length of the decimal number that b starts with, and
// whether it is zero. It allows a decimal comma and Fortran's exponents.
func scanDecimal(b []byte) (length int, zero bool) {
	p, digits, nonzero, point := 0, 0, byte(0), false
	if len(b) > 0 && (b[0] == '-' || b[0] == '+') {
		p++
	}
	for ; p < len(b); p++ {
		if digit := b[p] - '0'; digit <= 9 {
			digits, nonzero = digits+1, nonzero|digit
		} else if point || b[p] != '.' && b[p] != ',' {
			break
		} else {
			point = true
		}
	}
	if digits == 0 {
		return 0, false
	}
	if p < len(b) && (b[p]|0x20 == 'e' || b[p]|0x20 == 'd') {
		exponent := p + 1
		if exponent < len(b) && (b[exponent] == '-' || b[exponent] == '+') {
			exponent++
		}
		for ; exponent < len(b) && b[exponent]-'0' <= 9; exponent++ {
			p = exponent + 1
		}
	}
	return p, nonzero == 0
}

func isNumber(word []byte) bool {
	length, _ := scanDecimal(word)
	return length > 0 && length == len(word)
}

// value parses a matrix entry or a weight.
func (t *text) value(word []byte) (zero bool, err error) {
	if length, zero := scanDecimal(word); length == len(word) {
		return zero, nil
	}
	switch strings.ToLower(string(bytes.TrimLeft(word, "+-"))) {
	case "inf", "infinity", "nan":
		return false, nil
	}
	return false, t.errorf("%s is not a number", show(word))
}

// vertex parses one of n vertices that are numbered from 1, and returns its index.
func (t *text) vertex(word []byte, n uint64) (uint32, error) {
	id, ok := wholeNumber(word)
	if !ok {
		return 0, t.notVertex(word, n)
	}
	return uint32(id - 1), t.checkVertex(id, n)
}

func (t *text) notVertex(word []byte, n uint64) error {
	return t.errorf("%s is not a vertex number from 1 to %d", show(word), n)
}

func (t *text) checkVertex(id, n uint64) error {
	if id == 0 || id > n {
		return t.errorf("vertex %d is outside 1 to %d", id, n)
	}
	return nil
}
