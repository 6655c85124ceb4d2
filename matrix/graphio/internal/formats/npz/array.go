package npz

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math/bits"
	"regexp"
	"slices"
	"strconv"
	"sync"
	"unicode"

	"github.com/boolblas/boolblas/matrix/graphio/internal/numeral"
)

// array streams the elements of one .npy member.
type array struct {
	name   string
	r      *bufio.Reader
	order  binary.ByteOrder
	kind   byte // NumPy's: b, i, u, f, c, S or U
	width  int  // of an element, in bytes
	shape  []uint64
	length uint64
	err    error // the first fault, after which each element is zero
}

var headerPattern = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`'descr': *'([<>|=])([biufcSU])(\d{1,2})', *'fortran_order': *(True|False), *'shape': *\(([\d, L]*)\)`)
})

// openArray reads the header: a magic string, a version, a length and a Python dict.
func openArray(name string, member io.Reader) (*array, error) {
	const magic, maxHeader = "\x93NUMPY", 1 << 12
	a := &array{name: name, r: bufio.NewReaderSize(member, 1<<16), order: binary.LittleEndian, length: 1}
	start, err := a.r.Peek(len(magic) + 6)
	if err != nil || string(start[:len(magic)]) != magic {
		return nil, cmp.Or(err, fmt.Errorf("%s is not a NumPy array", name))
	}
	size := len(magic) + 4 + int(binary.LittleEndian.Uint16(start[len(magic)+2:]))
	if version := start[len(magic)]; version > 1 {
		size += 2
	}
	header := make([]byte, min(size, maxHeader))
	if _, err := io.ReadFull(a.r, header); err != nil {
		return nil, err
	}
	fields := headerPattern().FindSubmatch(header)
	if fields == nil || size > maxHeader {
		return nil, fmt.Errorf("%s is not an array of plain numbers", name)
	}
	if fields[1][0] == '>' {
		a.order = binary.BigEndian
	}
	a.kind = fields[2][0]
	a.width, _ = strconv.Atoi(string(fields[3]))
	if a.kind == 'U' {
		a.width *= 4
	}
	a.shape = numeral.Wholes(bytes.FieldsFunc(fields[5], func(r rune) bool { return !unicode.IsDigit(r) }))
	for _, extent := range a.shape {
		high, low := bits.Mul64(a.length, extent)
		a.length = low
		if high != 0 {
			a.width = 0
		}
	}
	if a.width == 0 || string(fields[4]) == "True" && len(a.shape) > 1 {
		return nil, fmt.Errorf("%s has a shape or an order that cannot be read: convert the matrix with tocsr()", name)
	}
	return a, nil
}

func (a *array) next() []byte {
	element, err := a.r.Peek(a.width)
	if err != nil || a.err != nil {
		a.fail(err)
		return make([]byte, a.width)
	}
	_, _ = a.r.Discard(a.width) // it is buffered
	return element
}

func (a *array) fail(err error) {
	if a.err == nil && errors.Is(err, io.EOF) {
		a.err = fmt.Errorf("%s ends early", a.name)
	} else if a.err == nil {
		a.err = err
	}
}

func (a *array) integer() int64 {
	switch element := a.next(); {
	case a.kind != 'i' && a.kind != 'u':
	case a.width == 4:
		return int64(int32(a.order.Uint32(element)))
	case a.width == 8:
		return int64(a.order.Uint64(element))
	}
	a.fail(fmt.Errorf("%s does not hold integers of 32 or 64 bits", a.name))
	return 0
}

// zero reads an element, and reports whether it is zero, of either sign.
func (a *array) zero() bool {
	const longDouble = 10 // the bytes that count, of 16
	element, size := a.next(), a.width
	if a.kind == 'c' {
		size = max(size/2, 1)
	}
	for part := range slices.Chunk(element, size) {
		part = part[:min(len(part), longDouble)]
		sign := len(part) - 1
		if a.order == binary.BigEndian {
			sign = 0
		}
		for k, c := range part {
			if c != 0 && (c != 0x80 || k != sign || a.kind != 'f' && a.kind != 'c') {
				return false
			}
		}
	}
	return true
}

// finish reads to the end of the member, where its checksum is verified.
func (a *array) finish() error {
	if a.err == nil {
		_, a.err = io.Copy(io.Discard, a.r)
	}
	return a.err
}
