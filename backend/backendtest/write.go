package backendtest

import (
	"github.com/boolblas/boolblas/semiring"
)

// writeMode numbers the ways to write a result: no mask, a mask or its
// complement, with or without replace and accumulate.
type writeMode int

const writeModes = 12

func (w writeMode) accumulates() bool { return w&1 != 0 }
func (w writeMode) replaces() bool    { return w&2 != 0 }
func (w writeMode) masks() bool       { return w >= 4 }
func (w writeMode) complements() bool { return w >= 8 }

func (w writeMode) options(mask semiring.Masker) (options []semiring.Option) {
	if w.complements() {
		options = append(options, semiring.Not(mask))
	} else if w.masks() {
		options = append(options, semiring.Mask(mask))
	}
	if w.replaces() {
		options = append(options, semiring.Replace())
	}
	if w.accumulates() {
		options = append(options, semiring.Accumulate())
	}
	return options
}

func (w writeMode) describe(mask string) (text string) {
	if w.complements() {
		text = ", Not(" + mask + ")"
	} else if w.masks() {
		text = ", Mask(" + mask + ")"
	}
	if w.replaces() {
		text += ", Replace"
	}
	if w.accumulates() {
		text += ", Accumulate"
	}
	return text
}

// allowed returns the bits that a word of the mask lets through.
func (w writeMode) allowed(mask uint64) uint64 {
	switch {
	case w.complements():
		return ^mask
	case w.masks():
		return mask
	}
	return ^uint64(0)
}

// apply is the GraphBLAS rule for writing a result over old.
func (w writeMode) apply(old, mask, result table, sum func(a, b uint64) uint64) table {
	written := newTable(old.n, old.width)
	for k, word := range result.words {
		if w.accumulates() {
			word = sum(old.words[k], word)
		}
		allowed := w.allowed(mask.words[k])
		if written.words[k] = word & allowed; !w.replaces() {
			written.words[k] |= old.words[k] &^ allowed
		}
	}
	return written
}

// maskedWrite is a writeMode with its mask, which it may ignore.
type maskedWrite struct {
	writeMode
	mask *operand
}

func (w maskedWrite) String() string { return w.describe(w.mask.name) }

// table returns the model of the mask, with a vector repeated in each lane.
func (w maskedWrite) table(width int) table {
	mask := w.mask.want
	if mask.width == width {
		return mask
	}
	wide := newTable(mask.n, width)
	for _, i := range mask.indices() {
		for k := range wide.at(i) {
			wide.at(i)[k] = wide.lanes(k)
		}
	}
	return wide
}
