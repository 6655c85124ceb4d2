// Package xlsx lets graphio read a sheet of an Excel workbook:
//
//	options := graphio.Options{Extensions: []graphio.Extension{xlsx.Extension()}}
//
// The sheet is read as a CSV file is, and by the same options. Options.Member
// names it, where a workbook has several.
package xlsx

import (
	"cmp"
	"io"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/boolblas/boolblas/matrix/graphio"
	"github.com/boolblas/boolblas/matrix/graphio/internal/build"
	"github.com/boolblas/boolblas/matrix/graphio/internal/extension"
	"github.com/boolblas/boolblas/matrix/graphio/internal/formats/list"
	"github.com/boolblas/boolblas/matrix/graphio/internal/input"
	"github.com/boolblas/boolblas/matrix/graphio/internal/lines"
)

// Extension returns the reader, for [graphio.Options].
func Extension() graphio.Extension { return extension.New(input.XLSX, read) }

// raw asks for a cell's value, and not for how it is shown: 1.2E+11 is no name.
var raw = excelize.Options{RawCellValue: true}

func read(s *input.Source, data *io.SectionReader) (g *build.Graph, err error) {
	defer func() {
		// The library trusts the indices in a file, and panics where they are wrong.
		if fault := recover(); fault != nil {
			g, err = nil, s.ErrorAt(0, "the xlsx data is damaged: %v", fault)
		}
	}()
	if err := checkParts(s, data); err != nil {
		return nil, err
	}
	// With these limits it makes no temporary files.
	book, err := excelize.OpenReader(io.NewSectionReader(data, 0, data.Size()), excelize.Options{UnzipSizeLimit: s.MaxMemory, UnzipXMLSizeLimit: s.MaxMemory})
	if err != nil {
		return nil, s.ErrorAt(0, "%w", input.Damaged("xlsx", err))
	}
	defer book.Close()
	name, err := chooseSheet(s, book)
	if err != nil {
		return nil, err
	}
	rows, err := book.Rows(name)
	if err != nil {
		return nil, s.ErrorAt(0, "%w", input.Damaged("xlsx", err))
	}
	defer rows.Close()
	sheet := &sheet{rows: rows}
	return list.ReadTable(s, list.Table{Format: input.XLSX, Next: sheet.next})
}

// chooseSheet returns the sheet that is asked for, or the only one with a table,
// or the only one that is named for edges.
func chooseSheet(s *input.Source, book *excelize.File) (string, error) {
	sheets := book.GetSheetList()
	if s.Member != "" {
		if at := slices.IndexFunc(sheets, func(name string) bool { return strings.EqualFold(name, s.Member) }); at >= 0 {
			return sheets[at], nil
		}
		return "", s.ErrorAt(0, "the workbook has no sheet %s (Options.Member); it has %s", input.Show(s.Member), input.ShowAll(sheets))
	}
	if len(sheets) > 1 {
		sheets = slices.DeleteFunc(sheets, func(name string) bool { return lacksPairs(book, name) })
	}
	named := slices.DeleteFunc(slices.Clone(sheets), func(name string) bool {
		return !slices.ContainsFunc([]string{"edge", "link", "connection"}, func(word string) bool { return strings.Contains(strings.ToLower(name), word) })
	})
	switch {
	case len(sheets) == 0:
		return "", s.ErrorAt(0, "no sheet has two columns")
	case len(sheets) == 1:
		return sheets[0], nil
	case len(named) == 1:
		s.NoticeAt(0, "read the sheet %s alone, one of %d (choose with Options.Member)", input.Show(named[0]), len(sheets))
		return named[0], nil
	}
	return "", s.ErrorAt(0, "several sheets could be the graph: %s (choose with Options.Member)", input.ShowAll(sheets))
}

// lacksPairs is true of a sheet that is empty, or has only notes.
func lacksPairs(book *excelize.File, name string) bool {
	rows, err := book.Rows(name)
	if err != nil {
		return false
	}
	defer rows.Close()
	for rows.Next() {
		if cells, err := rows.Columns(raw); err != nil || len(slices.DeleteFunc(cells, func(cell string) bool { return cell == "" })) > 1 {
			return false
		}
	}
	return true
}

// sheet hands out rows without the empty columns at the left, and all as wide
// as the widest so far.
type sheet struct {
	rows   *excelize.Rows
	ahead  [][]string
	begun  bool
	margin int
	width  int
	cells  [][]byte
}

func (s *sheet) next() ([][]byte, error) {
	const lookAhead = 100
	for len(s.ahead) == 0 || !s.begun && len(s.ahead) < lookAhead {
		if !s.rows.Next() {
			break
		}
		row, err := s.rows.Columns(raw)
		if err != nil {
			return nil, input.Damaged("xlsx", err)
		}
		s.ahead, s.width = append(s.ahead, row), max(s.width, len(row))
	}
	if len(s.ahead) == 0 {
		return nil, cmp.Or(s.rows.Error(), io.EOF)
	}
	if !s.begun {
		s.begun, s.margin = true, s.width
		for _, row := range s.ahead {
			if at := slices.IndexFunc(row, func(cell string) bool { return cell != "" }); at >= 0 {
				s.margin = min(s.margin, at)
			}
		}
	}
	row := s.ahead[0]
	s.ahead, s.cells = s.ahead[1:], s.cells[:0]
	for k := s.margin; k < s.width && len(row) > 0; k++ {
		var cell []byte
		if k < len(row) {
			cell = lines.Trim([]byte(row[k]))
		}
		s.cells = append(s.cells, cell)
	}
	return s.cells, nil
}
