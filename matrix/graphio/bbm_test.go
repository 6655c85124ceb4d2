package graphio

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/zeebo/xxh3"

	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/matrix/bvss"
	"github.com/boolblas/boolblas/matrix/gen"
	"github.com/boolblas/boolblas/matrix/graphio/internal/formats/bbm"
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
	"testdata/v1-numbered.bbm": rows("%d %d\n", 1, 11),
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

var le = binary.LittleEndian

// claiming returns the start of a file whose matrix has so many bytes.
func claiming(length uint64) string {
	const required = 1
	head := le.AppendUint64(le.AppendUint64([]byte(bbm.Magic+"\x01\x00\x00\x00\x01\x00\x00\x00csr.offs"), required), length)
	head = le.AppendUint64(head, 0)
	return string(le.AppendUint64(head, xxh3.Hash(head)))
}
