package parquet_test

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	library "github.com/parquet-go/parquet-go"
	"go.uber.org/goleak"

	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/matrix/graphio"
	"github.com/boolblas/boolblas/matrix/graphio/parquet"
)

func file[Row any](t testing.TB, rows ...Row) []byte {
	t.Helper()
	var b bytes.Buffer
	if err := library.Write(&b, rows, library.MaxRowsPerRowGroup(7000), library.PageBufferSize(3000), library.Compression(&library.Snappy)); err != nil {
		t.Fatal(err)
	}
	return b.Bytes()
}

func read(t testing.TB, data []byte, o graphio.Options) (*graphio.Graph, error) {
	o.Extensions = []graphio.Extension{parquet.Extension()}
	return graphio.Read(t.Context(), bytes.NewReader(data), "g", o)
}

// outcome lists the arcs and the notices, or gives the error.
func outcome(g *graphio.Graph, err error) string {
	if err != nil {
		return err.Error()
	}
	var arcs []string
	for i, j := range g.Matrix.All() {
		arcs = append(arcs, g.Names.Name(i)+">"+g.Names.Name(j))
	}
	return fmt.Sprint(arcs, g.Notices)
}

type pair[T any] struct{ Source, Target T }

func TestTables(t *testing.T) {
	type timed struct {
		When   time.Time
		A, B   string `parquet:",dict"`
		Weight float32
	}
	type typed struct {
		Source, Target int32
		Type           string
		Tags           []string
	}
	type decimal struct {
		Source, Target int64 `parquet:",decimal(1:10)"`
	}
	one, day := int64(1), time.Unix(1e9, 0)
	weighted := file(t, timed{day, "a", "b", 1}, timed{day, "b", "c", 0})
	for _, c := range []struct {
		data    []byte
		options graphio.Options
		want    string
	}{
		{data: file(t, pair[int32]{3, 1}, pair[int32]{1, 2}), want: "[1>2 3>1] []"},
		{data: file(t, pair[int64]{-3, 1}), want: "[-3>1]"},
		{data: file(t, pair[uint64]{math.MaxUint64, 1}), want: "[18446744073709551615>1] []"},
		{data: file(t, pair[uint32]{math.MaxUint32, 1}), want: "[4294967295>1] []"},
		{data: file(t, pair[float64]{1, 1e6}), want: "[1>1000000] []"},
		{data: file(t, decimal{10, 25}), want: "[1>2.5]"},
		{data: file(t, pair[string]{"#a, \"b\"", " c\n"}), want: "[#a, \"b\"> c\n] []"},
		{data: file[pair[string]](t), want: "[] []"},
		{data: weighted, want: `[a>b b>c] [g: edges run from "A" to "B"`},
		{data: weighted, options: graphio.Options{SourceColumn: "b", TargetColumn: "2", DropZeros: true}, want: "[b>a] [g: left out"},
		{data: file(t, typed{1, 2, "Undirected", []string{"x", "y"}}, typed{2, 3, "", nil}), want: "[1>2 2>1 2>3]"},
		{data: file(t, pair[*int64]{&one, &one}, pair[*int64]{&one, nil}), want: "g:3: the source or the target is empty in row 2"},
		{data: file(t, pair[[]int32]{[]int32{1, 2}, nil}), want: `g: the column "Source" holds lists`},
		{data: weighted, options: graphio.Options{SourceColumn: "1", TargetColumn: "9"}, want: "g: the table has no column 9"},
		{data: weighted[:len(weighted)-1], want: "g: the Parquet data is cut off"},
	} {
		if got := outcome(read(t, c.data, c.options)); !strings.HasPrefix(got, c.want) {
			t.Errorf("got %q, want %q", got, c.want)
		}
	}
}

// The columns' pages end at different rows, and the last row turns numbers into text.
func TestManyPagesAndGroups(t *testing.T) {
	const n = 30_000
	type row struct {
		From int64
		To   string
	}
	var numbers []pair[int64]
	var mixed []row
	for k := range int64(n) {
		numbers, mixed = append(numbers, pair[int64]{k, k + 1}), append(mixed, row{k, fmt.Sprint(k + 1)})
	}
	mixed[n-1].To = "last"
	negative := slices.Clone(numbers)
	negative[n-1].Target = -1
	for _, data := range [][]byte{file(t, numbers...), file(t, mixed...), file(t, negative...)} {
		g, err := read(t, data, graphio.Options{})
		if err != nil || g.Format != graphio.Parquet || g.Names.Len() != n+1 || g.Matrix.Count() != n {
			t.Fatalf("got %+v, %v", g, err)
		}
		for i := range uint32(n) {
			if !g.Matrix.Has(i, i+1) || g.Names.Name(i) != fmt.Sprint(i) {
				t.Fatalf("no edge from %d", i)
			}
		}
	}
}

func TestPageBeyondTheBudget(t *testing.T) {
	data := file(t, pair[string]{strings.Repeat("a", 1<<20), "b"})
	if _, err := read(t, data, graphio.Options{MaxMemory: 1 << 20}); !errors.Is(err, matrix.ErrMemory) {
		t.Errorf("got %v", err)
	}
}

func TestDamageGivesAnError(t *testing.T) {
	data := file(t, pair[string]{"a", "b"}, pair[string]{"b", "c"})
	refused := 0
	for at := range data {
		changed := slices.Clone(data)
		changed[at] ^= 0x55
		var fault *graphio.Error
		if _, err := read(t, changed, graphio.Options{MaxMemory: 64 << 20}); errors.As(err, &fault) {
			refused++
		} else if err != nil {
			t.Errorf("changed at %d: %v", at, err)
		}
	}
	if refused == 0 {
		t.Error("no damage was noticed")
	}
}

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// BenchmarkBesideCSV reads one random table in both formats.
func BenchmarkBesideCSV(b *testing.B) {
	const n = 200_000
	r := rand.New(rand.NewPCG(1, 2))
	numbers, words := make([]pair[int64], 10*n), make([]pair[string], 10*n)
	csv := [2][]byte{[]byte("source,target\n"), []byte("source,target\n")}
	for k := range numbers {
		u, v := r.Int64N(n), r.Int64N(n)
		numbers[k], words[k] = pair[int64]{u, v}, pair[string]{fmt.Sprint("user", u), fmt.Sprint("user", v)}
		csv[0], csv[1] = fmt.Appendf(csv[0], "%d,%d\n", u, v), fmt.Appendf(csv[1], "user%d,user%d\n", u, v)
	}
	var packed [2]bytes.Buffer
	snappy := library.Compression(&library.Snappy)
	if err := errors.Join(library.Write(&packed[0], numbers, snappy), library.Write(&packed[1], words, snappy)); err != nil {
		b.Fatal(err)
	}
	for k, data := range [][]byte{csv[0], packed[0].Bytes(), csv[1], packed[1].Bytes()} {
		b.Run([]string{"numbers/csv", "numbers/parquet", "words/csv", "words/parquet"}[k], func(b *testing.B) {
			for b.Loop() {
				if _, err := read(b, data, graphio.Options{}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
