package xlsx

import (
	"archive/zip"
	"bytes"
	"fmt"
	"io/fs"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/boolblas/boolblas/matrix/graphio"
)

type sheetOf struct {
	name, corner string
	rows         [][]any
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func workbook(t *testing.T, sheets ...sheetOf) []byte {
	book := excelize.NewFile() // its own first sheet stays empty
	defer book.Close()
	for _, s := range sheets {
		_, err := book.NewSheet(s.name)
		check(t, err)
		column, top, err := excelize.CellNameToCoordinates(s.corner)
		check(t, err)
		for k, row := range s.rows {
			cell, err := excelize.CoordinatesToCellName(column, top+k)
			check(t, err)
			check(t, book.SetSheetRow(s.name, cell, &row))
		}
	}
	data, err := book.WriteToBuffer()
	check(t, err)
	return data.Bytes()
}

// edited replaces text in the parts of a workbook.
func edited(t *testing.T, data []byte, old, with string) []byte {
	r, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	check(t, err)
	var b bytes.Buffer
	w := zip.NewWriter(&b)
	for _, f := range r.File {
		text, err := fs.ReadFile(r, f.Name)
		check(t, err)
		part, err := w.Create(f.Name)
		check(t, err)
		_, err = part.Write(bytes.ReplaceAll(text, []byte(old), []byte(with)))
		check(t, err)
	}
	check(t, w.Close())
	return b.Bytes()
}

func TestWorkbooks(t *testing.T) {
	edges := sheetOf{"Edges", "C3", [][]any{{"My friends"}, {}, {"to", "from", "note"}, {" b ", "a, \"x\""}, {"c", "b", "old"}}}
	ids := sheetOf{"Ids", "A1", [][]any{{123456789012, 2}, {2, 3}}}
	plain := workbook(t, ids)
	for _, c := range []struct {
		data    []byte
		options graphio.Options
		want    string
	}{
		{data: plain, want: "[2>3 123456789012>2] []"},
		{data: workbook(t, sheetOf{"Read me", "A1", [][]any{{"Notes"}}}, ids), want: "[2>3 123456789012>2] []"},
		{data: workbook(t, ids, edges), want: `[a, "x">b b>c] [g: read the sheet "Edges"`},
		{data: workbook(t, ids, edges), options: graphio.Options{Member: "ids", SourceColumn: "2", TargetColumn: "1"}, want: "[2>123456789012 3>2] []"},
		{data: workbook(t, sheetOf{"M", "B2", [][]any{{nil, "a", "b"}, {"a", nil, 1}, {"b"}}}), want: "[a>b] [g:2: read as an adjacency matrix"},
		{data: workbook(t, sheetOf{"S", "A1", [][]any{{"from", "to"}, {1, 2}, {3}}}), want: "g:3: the source or the target is empty"},
		{data: workbook(t, ids, sheetOf{"More", "A1", ids.rows}), want: `g: several sheets could be the graph: "Ids", "More"`},
		{data: plain, options: graphio.Options{Member: "x"}, want: `g: the workbook has no sheet "x"`},
		{data: edited(t, plain, `<row r="2"`, `&x;<row r="2"`), want: "g: the xlsx data is damaged"},
		{data: edited(t, plain, "<sheetData>", strings.Repeat("<a>", 2000)), want: "nested more than 1000 deep"},
		{data: edited(t, plain, "<sheetData>", "<sheetData>"+strings.Repeat(" ", 1<<20)), options: graphio.Options{MaxMemory: 2 << 20}, want: "g: not enough memory"},
	} {
		c.options.Extensions = []graphio.Extension{Extension()}
		g, err := graphio.Read(t.Context(), bytes.NewReader(c.data), "g", c.options)
		got := fmt.Sprint(err)
		if err == nil {
			var arcs []string
			for i, j := range g.Matrix.All() {
				arcs = append(arcs, g.Names.Name(i)+">"+g.Names.Name(j))
			}
			got = fmt.Sprint(arcs, g.Notices)
		}
		if !strings.Contains(got, c.want) {
			t.Errorf("got %q, want %q", got, c.want)
		}
	}
}
