package semiring

import (
	"fmt"
	"slices"
)

func (o *operand) entries() (Entries, error) {
	var e Entries
	err := o.appendEntries(&e)
	return e, err
}

func (o *operand) appendEntries(e *Entries) error {
	if err := o.hold(); err != nil {
		return err
	}
	defer o.leave()
	return o.impl.Entries(e)
}

// withEntries shows use the entries of o, which the caller holds.
func (o *operand) withEntries(use func(e Entries)) error {
	b := takeBuffers()
	defer b.release()
	err := o.impl.Entries(&b.Entries)
	if err == nil {
		use(b.Entries)
	}
	return err
}

func (o *operand) appendIndices(dst []uint32) ([]uint32, error) {
	if err := o.hold(); err != nil {
		return dst, err
	}
	defer o.leave()
	if extras := o.lease.extras; extras != nil {
		if indices, err := extras.AppendIndices(dst); !declined(err) {
			return indices, err
		}
	}
	err := o.withEntries(func(e Entries) { dst = append(dst, e.Indices...) })
	return dst, err
}

func (o *operand) first(from uint32) (uint32, error) {
	if err := o.hold(); err != nil {
		return NoVertex, err
	}
	defer o.leave()
	if int64(from) >= int64(o.space.Len()) {
		return NoVertex, nil
	}
	if extras := o.lease.extras; extras != nil {
		if first, err := extras.First(from); !declined(err) {
			return first, err
		}
	}
	first := NoVertex
	err := o.withEntries(func(e Entries) {
		for _, i := range e.Indices {
			if i >= from {
				first = min(first, i)
			}
		}
	})
	return first, err
}

func (o *operand) countLanes(counts []int) error {
	if err := o.hold(); err != nil {
		return err
	}
	defer o.leave()
	if len(counts) != o.width {
		return fmt.Errorf("%w: %d counts for %d lanes", ErrSize, len(counts), o.width)
	}
	if extras := o.lease.extras; extras != nil {
		if err := extras.CountLanes(counts); !declined(err) {
			return err
		}
	}
	return o.withEntries(func(e Entries) {
		clear(counts)
		for _, lane := range places(e, o.width) {
			counts[lane]++
		}
	})
}

// sortIndices sorts indices that are below n. A long list takes a radix sort,
// which is several times as fast as comparing.
func sortIndices(indices []uint32, n int) {
	const longList, digitBits = 96, 8
	if len(indices) < longList {
		slices.Sort(indices)
		return
	}
	b := takeBuffers()
	defer b.release()
	b.Indices = slices.Grow(b.Indices, len(indices))
	from, to := indices, b.Indices[:len(indices)]
	for shift := 0; (n-1)>>shift != 0; shift += digitBits {
		var next [1 << digitBits]int // where the next index with each digit goes
		for _, i := range from {
			next[uint8(i>>shift)]++
		}
		start := 0
		for digit, count := range &next {
			next[digit] = start
			start += count
		}
		for _, i := range from {
			digit := uint8(i >> shift)
			to[next[digit]] = i
			next[digit]++
		}
		from, to = to, from
	}
	copy(indices, from)
}
