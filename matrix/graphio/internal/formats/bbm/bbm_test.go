package bbm

import (
	"bytes"
	"context"
	"errors"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/matrix/graphio/internal/build"
	"github.com/boolblas/boolblas/matrix/graphio/internal/input"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func read(ctx context.Context, file string) (*build.Graph, error) {
	return Read(input.NewSource(ctx, "g", input.Options{Slices: true}), &input.Stream{Reader: strings.NewReader(file), Magic: file})
}

// forged returns a file with right checksums over changed sections.
func forged(ctx context.Context, path string, change func(a *contents), more ...array) string {
	s := input.NewSource(ctx, path, input.Options{})
	file := must(os.ReadFile(path))
	r := &reader{Source: s, in: &input.Stream{Reader: bytes.NewReader(file)}, scratch: make([][]byte, 1)}
	var a contents
	must(0, r.sections(must(r.table()), a.list(true)))
	change(&a)
	var b bytes.Buffer
	must(0, writeSections(ctx, &b, append(slices.DeleteFunc(a.list(true), func(a array) bool { return !a.present }), more...)))
	return b.String()
}

func TestRefusesInconsistency(t *testing.T) {
	const text, ids, numbered = "../../../testdata/v1-text.bbm", "../../../testdata/v1-ids.bbm", "../../../testdata/v1-numbered.bbm"
	for name, c := range map[string]struct {
		path   string
		change func(a *contents)
	}{
		"no matrix":      {text, func(a *contents) { a.offsets = nil }},
		"wild offset":    {text, func(a *contents) { a.offsets[2] = 99 }},
		"wild column":    {text, func(a *contents) { a.columns[0] = 4 }},
		"unsorted row":   {text, func(a *contents) { slices.Reverse(a.columns[2:]) }},
		"no names":       {text, func(a *contents) { a.nameEnds = nil }},
		"wild name":      {text, func(a *contents) { a.nameEnds[1] = 1000 }},
		"repeated name":  {text, func(a *contents) { a.nameText[5] = 'b' }},
		"broken name":    {text, func(a *contents) { a.nameText[5] = 0xff }},
		"falling ids":    {ids, func(a *contents) { a.nameIDs[0] = 8 }},
		"wrapping names": {numbered, func(a *contents) { a.firstName[0] = 1<<64 - 2 }},
		"short order":    {text, func(a *contents) { a.order = []uint32{0} }},
		"no permutation": {text, func(a *contents) { a.order[0] = 0 }},
		"another order":  {text, func(a *contents) { slices.Reverse(a.order) }},
		"another matrix": {text, func(a *contents) { a.columns[0] = 3 }},
		"wild slice":     {text, func(a *contents) { a.slices.RowIDs[0] = 4 }},
		"another mask":   {numbered, func(a *contents) { a.slices.Masks[0] ^= 0x40 }},
		"no masks":       {text, func(a *contents) { a.slices.Masks = nil }},
	} {
		_, err := read(t.Context(), forged(t.Context(), c.path, c.change))
		if err == nil || !strings.Contains(err.Error(), "g: the .bbm file is inconsistent") || errors.Is(err, matrix.ErrArgument) {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestFromLaterReleases(t *testing.T) {
	with := func(tag string, flags uint64) string {
		return forged(t.Context(), "../../../testdata/v1-ids.bbm", func(*contents) {}, array{tag: tag, flags: flags, width: 1, bytes: []byte("later")})
	}
	if g := must(read(t.Context(), with("new.kind", 0))); g.Matrix.Count() != 2 || g.Names.Name(2) != "9000000000" {
		t.Errorf("with a section that may be skipped: %+v", g)
	}
	for want, file := range map[string]string{
		`needs a newer release, for its section "new.kind"`: with("new.kind", required),
		"is repeated":     with("ord.name", 0),
		"has version 2":   Magic + "\x02\x00\x00\x00\x00\x00\x00\x00",
		"not a .bbm file": "1 2\n",
	} {
		if _, err := read(t.Context(), file); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
