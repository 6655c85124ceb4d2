// Package numeral tells numbers from words, in the spellings that files use.
package numeral

import (
	"bytes"
	"math"
	"strconv"
)

// Plain parses a number that prints as it was written: "7", not "07" or "+7".
func Plain(b []byte) (uint64, bool) {
	if len(b) > 1 && b[0] == '0' {
		return 0, false
	}
	return Whole(b)
}

// Whole parses decimal digits.
func Whole(b []byte) (n uint64, ok bool) {
	for _, c := range b {
		digit := uint64(c - '0')
		if digit > 9 || n >= math.MaxUint64/10 && n > (math.MaxUint64-digit)/10 {
			return 0, false
		}
		n = n*10 + digit
	}
	return n, len(b) > 0
}

// Wholes parses each word, or returns nil.
func Wholes(words [][]byte) []uint64 {
	numbers := make([]uint64, len(words))
	for k, word := range words {
		n, ok := Whole(word)
		if !ok {
			return nil
		}
		numbers[k] = n
	}
	return numbers
}

// ScanDecimal returns the length of the decimal number that b starts with, and
// whether it is zero. It allows a decimal comma and Fortran's exponents.
func ScanDecimal(b []byte) (length int, zero bool) {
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

// Is reports whether word is a decimal number, whole or not.
func Is(word []byte) bool {
	length, _ := ScanDecimal(word)
	return length > 0 && length == len(word)
}

// Integer parses 7, and also 7.0 and 7e+00 while a float holds them exactly.
func Integer(name []byte) (uint64, bool) {
	if id, ok := Plain(name); ok || !bytes.ContainsAny(name, ".eE") || !Is(name) {
		return id, ok
	}
	value, err := strconv.ParseFloat(string(name), 64)
	_, fraction, _ := bytes.Cut(name, []byte("."))
	thousands := len(fraction) == 3 && !bytes.ContainsAny(name, "eE") // 1.000
	return uint64(value), err == nil && value >= 0 && value < 1<<53 && value == math.Trunc(value) && !thousands
}
