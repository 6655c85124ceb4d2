package table

import (
	"bytes"
	"context"
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"runtime"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"unicode"

	"pgregory.net/rapid"
)

type textNames []string

func (n textNames) AppendName(dst []byte, i uint32) []byte { return append(dst, n[i]...) }
func (textNames) Numeric() bool                            { return false }

type numbers struct{}

func (numbers) AppendName(dst []byte, i uint32) []byte { return strconv.AppendUint(dst, uint64(i), 10) }
func (numbers) Numeric() bool                          { return true }

func render(format Format, n int, fill func(*Row, int), columns ...string) string {
	var out bytes.Buffer
	w := NewWriter(&out, format, columns...)
	if err := errors.Join(w.Rows(context.Background(), n, fill), w.Close()); err != nil {
		panic(err)
	}
	return out.String()
}

func TestFormats(t *testing.T) {
	fill := func(r *Row, i int) {
		r.Name(numbers{}, uint32(i))
		r.Uint(math.MaxUint64 * uint64(i))
		r.Float([]float64{0.00000025, math.NaN()}[i])
		r.Bool(i == 1)
	}
	for format, want := range map[Format][2]string{
		TSV: {"v\tn\tx\tb\n", "v\tn\tx\tb\n0\t0\t0.00000025\tfalse\n1\t18446744073709551615\t\ttrue\n"},
		CSV: {"v,n,x,b\n", "v,n,x,b\n0,0,0.00000025,false\n1,18446744073709551615,,true\n"},
		JSON: {"[\n]\n", `[
{"v":"0","n":0,"x":0.00000025,"b":false},
{"v":"1","n":18446744073709551615,"x":null,"b":true}
]
`},
	} {
		for k, rows := range []int{0, 2} {
			if got := render(format, rows, fill, "v", "n", "x", "b"); got != want[k] {
				t.Errorf("%s with %d rows:\n%s\nwant\n%s", format, rows, got, want[k])
			}
		}
	}
}

func TestEscaping(t *testing.T) {
	for _, c := range []struct{ name, tsv, csv string }{
		{"plain é", "plain é", "plain é"},
		{"a\tb\r\nc", `a\tb\r\nc`, "\"a\tb\r\nc\""},
		{`say "hi" \`, `say \"hi\" \\`, `"say ""hi"" \"`},
		{"\x1b[2J", `\u001b[2J`, `\u001b[2J`},
		{"\x7f,\u009b2J\u00a0", `\u007f,\u009b2J` + "\u00a0", `"\u007f,\u009b2J` + "\u00a0\""},
		{"=1+1", "=1+1", `"'=1+1"`},
		{" @SUM(A1)", " @SUM(A1)", `"' @SUM(A1)"`},
		{"+49 30", "+49 30", `"'+49 30"`},
		{"-2+3", "-2+3", `"'-2+3"`},
		{"-7", "-7", "-7"},
		{"a;=1", "a;=1", `"a;=1"`},
		{"", "", `""`},
	} {
		for format, want := range map[Format]string{TSV: c.tsv, CSV: c.csv} {
			if got := render(format, 1, func(r *Row, _ int) { r.Text(c.name) }, "v"); got != "v\n"+want+"\n" {
				t.Errorf("%q as %s: got %q, want %q", c.name, format, got, want)
			}
		}
	}
}

func TestAnyNameReadsBack(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		name := rapid.String().Draw(t, "name")
		write := func(f Format) string {
			return render(f, 1, func(r *Row, _ int) { r.Name(textNames{name}, 0); r.Uint(7) }, "v", "n")
		}
		var objects []struct{ V string }
		if err := json.Unmarshal([]byte(write(JSON)), &objects); err != nil || objects[0].V != name {
			t.Fatalf("JSON gives %q, %v", objects, err)
		}
		cell := strings.TrimSuffix(strings.TrimPrefix(write(TSV), "v\tn\n"), "\t7\n")
		if got, err := strconv.Unquote(`"` + cell + `"`); err != nil || got != name || strings.ContainsAny(cell, "\t\r\n") {
			t.Fatalf("TSV gives %q, %v", cell, err)
		}
		obeyed := func(r rune) bool { return unicode.IsControl(r) && !strings.ContainsRune("\t\r\n", r) }
		if all := write(JSON) + write(TSV) + write(CSV); strings.ContainsFunc(all, obeyed) {
			t.Fatalf("a control code gets through: %q", all)
		}
		if strings.ContainsFunc(name, obeyed) {
			return // CSV has no way to undo the escape
		}
		rows, err := csv.NewReader(strings.NewReader(write(CSV))).ReadAll()
		want := strings.ReplaceAll(name, "\r\n", "\n") // as the reader does
		if err != nil || rows[1][0] != want && rows[1][0] != "'"+want || strings.HasPrefix(rows[1][0], "=") {
			t.Fatalf("CSV gives %q, %v", rows, err)
		}
	})
}

func TestRowsKeepTheirOrderAcrossBlocks(t *testing.T) {
	const n, first = 20*blockRows + 1, 3 * blockRows // whole blocks stay empty
	var got []struct{ I int }
	text := render(JSON, n, func(r *Row, i int) {
		if i >= first {
			r.Uint(uint64(i))
		}
	}, "i")
	if err := json.Unmarshal([]byte(text), &got); err != nil || len(got) != n-first {
		t.Fatalf("%d rows, %v", len(got), err)
	}
	for k, row := range got {
		if row.I != first+k {
			t.Fatalf("row %d holds %d", k, row.I)
		}
	}
}

func TestBuffersDoNotGrowWithThreads(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(64))
	w := NewWriter(io.Discard, TSV, "a", "b")
	err := w.Rows(t.Context(), 1<<19, func(r *Row, _ int) {
		r.Uint(math.MaxUint64)
		r.Uint(math.MaxUint64)
	})
	held := 0
	for _, block := range w.blocks {
		held += cap(block.text)
	}
	if err != nil || held > 3*roundBytes {
		t.Errorf("the writer holds %d bytes, %v", held, err)
	}
}

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, syscall.ENOSPC }

func TestFailedWrite(t *testing.T) {
	for _, n := range []int{1, 10 * blockRows} {
		w := NewWriter(fullDisk{}, TSV, "i")
		err := w.Rows(t.Context(), n, func(r *Row, i int) { r.Uint(uint64(i)) })
		if err == nil {
			err = w.Close()
		}
		if !errors.Is(err, syscall.ENOSPC) {
			t.Errorf("%d rows: %v", n, err)
		}
	}
}

func BenchmarkRows(b *testing.B) {
	const n = 4_000_000
	for _, format := range []Format{TSV, CSV, JSON} {
		b.Run(fmt.Sprint(format), func(b *testing.B) {
			w := NewWriter(io.Discard, format, "source", "vertex", "level")
			for b.Loop() {
				err := w.Rows(b.Context(), n, func(r *Row, i int) {
					r.Name(numbers{}, 123456)
					r.Name(numbers{}, uint32(i))
					r.Uint(uint64(i & 7))
				})
				if err != nil {
					b.Fatal(err)
				}
			}
			b.ReportMetric(n*float64(b.N)/b.Elapsed().Seconds(), "rows/s")
		})
	}
}
