package graphio

import (
	"bytes"
	"context"
	"errors"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/zeebo/xxh3"

	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/matrix/bvss"
	"github.com/boolblas/boolblas/matrix/gen"
	"github.com/boolblas/boolblas/matrix/reorder"
)

// prepared reads a list, and orders its vertices backwards.
func prepared(ctx context.Context, list string) *Graph {
	g := must(Read(ctx, strings.NewReader(list), "g", Options{}))
	toNew := make([]uint32, g.Names.Len())
	for i := range toNew {
		toNew[i] = uint32(len(toNew) - 1 - i)
	}
	g.Order = must(matrix.NewOrder("backwards", toNew))
	g.Slices = must(bvss.Build(ctx, g.Matrix, g.Order, bvss.Options{}))
	return g
}

func written(ctx context.Context, g *Graph, format Format) string {
	var b bytes.Buffer
	must(Write(ctx, &b, g, WriteOptions{Format: format}))
	return b.String()
}

// Released files must always open. Never write these again: add new ones.
var version1 = map[string]string{
	"testdata/v1-text.bbm":     "Zoë b\nb c\nc Zoë\nc d\n",
	"testdata/v1-ids.bbm":      "7 9000000000\n9000000000 8\n",
	"testdata/v1-numbered.bbm": lines("%d %d\n", 1, 11),
}

func TestVersion1Opens(t *testing.T) {
	for path, list := range version1 {
		want := prepared(t.Context(), list)
		got := must(ReadFile(t.Context(), path, Options{Slices: true}))
		if !got.Matrix.Equal(want.Matrix) || !slices.Equal(allNames(got), allNames(want)) || got.Format != BBM ||
			got.Order.Name() != "backwards" || !slices.Equal(got.Order.ToNew(), want.Order.ToNew()) ||
			got.Slices.Order() != got.Order || !slices.Equal(got.Slices.Arrays().Masks, want.Slices.Arrays().Masks) {
			t.Errorf("%s: got %s, %+v", path, describe(got), got)
		}
		if written(t.Context(), want, BBM) != string(must(os.ReadFile(path))) {
			t.Errorf("%s: the writer's bytes have changed", path)
		}
	}
}

func TestBBMOptions(t *testing.T) {
	const path = "testdata/v1-ids.bbm"
	if g := must(ReadFile(t.Context(), path, Options{})); g.Slices != nil || g.Order == nil {
		t.Errorf("by default: %+v", g)
	}
	g := must(ReadFile(t.Context(), path, Options{Slices: true, Undirected: true}))
	if describe(g) != "7-9000000000 8-9000000000" || g.Slices != nil || g.Order == nil {
		t.Errorf("undirected: %s, %+v", describe(g), g)
	}
}

func TestBBMOfManyBlocks(t *testing.T) {
	g := &Graph{Matrix: must(gen.Grid(t.Context(), 540, 540))}
	g.Order = must(reorder.Degree(t.Context(), g.Matrix))
	g.Slices = must(bvss.Build(t.Context(), g.Matrix, g.Order, bvss.Options{}))
	file := written(t.Context(), g, BBM)
	if got := must(Read(t.Context(), strings.NewReader(file), "g", Options{})); !got.Matrix.Equal(g.Matrix) {
		t.Error("from a file: another matrix")
	}
	if got := must(Read(t.Context(), stream(file), "g", Options{Slices: true})); !got.Matrix.Equal(g.Matrix) || got.Slices.Count() != g.Matrix.Count() {
		t.Error("from a stream: another matrix")
	}
}

func TestBBMNoticesAllDamage(t *testing.T) {
	file := string(must(os.ReadFile("testdata/v1-text.bbm")))
	for at := range len(file) {
		flipped := []byte(file)
		flipped[at] ^= 1 << (at % 8)
		for kind, data := range map[string]string{"cut": file[:at], "changed": string(flipped), "longer": file + "x"} {
			_, fromFile := Read(t.Context(), strings.NewReader(data), "g.bbm", Options{})
			_, fromStream := Read(t.Context(), stream(data), "g.bbm", Options{Slices: true})
			if fault := new(Error); !errors.As(fromFile, &fault) || !errors.As(fromStream, &fault) {
				t.Fatalf("%s at %d: %v and %v", kind, at, fromFile, fromStream)
			}
		}
	}
}

// forged returns a file with right checksums over changed sections.
func forged(ctx context.Context, path string, change func(a *bbmArrays), more ...array) string {
	s := must(newSource(ctx, path, Options{}))
	file := must(os.ReadFile(path))
	r := &bbmReader{source: s, in: &input{Reader: bytes.NewReader(file)}, scratch: make([][]byte, 1)}
	var a bbmArrays
	must(0, r.sections(must(r.table()), a.list(true)))
	change(&a)
	var b bytes.Buffer
	must(0, writeSections(ctx, &b, append(slices.DeleteFunc(a.list(true), func(a array) bool { return !a.present }), more...)))
	return b.String()
}

func TestBBMRefusesInconsistency(t *testing.T) {
	const text, ids, numbered = "testdata/v1-text.bbm", "testdata/v1-ids.bbm", "testdata/v1-numbered.bbm"
	for name, c := range map[string]struct {
		path   string
		change func(a *bbmArrays)
	}{
		"no matrix":      {text, func(a *bbmArrays) { a.offsets = nil }},
		"wild offset":    {text, func(a *bbmArrays) { a.offsets[2] = 99 }},
		"wild column":    {text, func(a *bbmArrays) { a.columns[0] = 4 }},
		"unsorted row":   {text, func(a *bbmArrays) { slices.Reverse(a.columns[2:]) }},
		"no names":       {text, func(a *bbmArrays) { a.nameEnds = nil }},
		"wild name":      {text, func(a *bbmArrays) { a.nameEnds[1] = 1000 }},
		"repeated name":  {text, func(a *bbmArrays) { a.nameText[5] = 'b' }},
		"broken name":    {text, func(a *bbmArrays) { a.nameText[5] = 0xff }},
		"falling ids":    {ids, func(a *bbmArrays) { a.nameIDs[0] = 8 }},
		"wrapping names": {numbered, func(a *bbmArrays) { a.firstName[0] = 1<<64 - 2 }},
		"short order":    {text, func(a *bbmArrays) { a.order = []uint32{0} }},
		"no permutation": {text, func(a *bbmArrays) { a.order[0] = 0 }},
		"another order":  {text, func(a *bbmArrays) { slices.Reverse(a.order) }},
		"another matrix": {text, func(a *bbmArrays) { a.columns[0] = 3 }},
		"wild slice":     {text, func(a *bbmArrays) { a.slices.RowIDs[0] = 4 }},
		"another mask":   {numbered, func(a *bbmArrays) { a.slices.Masks[0] ^= 0x40 }},
		"no masks":       {text, func(a *bbmArrays) { a.slices.Masks = nil }},
	} {
		_, err := Read(t.Context(), strings.NewReader(forged(t.Context(), c.path, c.change)), "g", Options{Slices: true})
		if err == nil || !strings.Contains(err.Error(), "g: the .bbm file is inconsistent") || errors.Is(err, matrix.ErrArgument) {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestBBMFromLaterReleases(t *testing.T) {
	with := func(tag string, flags uint64) string {
		return forged(t.Context(), "testdata/v1-ids.bbm", func(*bbmArrays) {}, array{tag: tag, flags: flags, width: 1, bytes: []byte("later")})
	}
	checkAll(t, []readCase{
		{file: "g", text: with("new.kind", 0), graph: "7>9000000000 9000000000>8"},
		{file: "g", text: with("new.kind", bbmRequired), err: `needs a newer release, for its section "new.kind"`},
		{file: "g", text: with("ord.name", 0), err: "is repeated"},
		{file: "g", text: bbmMagic + "\x02\x00\x00\x00\x00\x00\x00\x00", err: "has version 2"},
		{file: "g.bbm", text: "1 2\n", err: "not a .bbm file"},
	})
}

// claiming returns the start of a file whose matrix has so many bytes.
func claiming(length uint64) string {
	head := le.AppendUint64(le.AppendUint64([]byte(bbmMagic+"\x01\x00\x00\x00\x01\x00\x00\x00csr.offs"), bbmRequired), length)
	head = le.AppendUint64(head, 0)
	return string(le.AppendUint64(head, xxh3.Hash(head)))
}
