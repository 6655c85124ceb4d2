package xlsx

import (
	"archive/zip"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/boolblas/boolblas/matrix/graphio/internal/input"
	"github.com/boolblas/boolblas/matrix/graphio/internal/lines"
)

// checkParts goes before excelize, which unpacks all of a workbook into memory,
// and takes a fault in a sheet's XML for the sheet's end.
func checkParts(s *input.Source, data *io.SectionReader) error {
	// Sheets are parsed as streams, and the other XML into structures.
	const sheetCopies, parsedCopies = 3, 16
	z, err := zip.NewReader(data, data.Size())
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
		return s.ErrorAt(0, "%w", input.Damaged("xlsx", err))
	}
	need := 2 * float64(data.Size())
	for _, f := range z.File {
		copies := sheetCopies
		if isXML(f) && !strings.HasPrefix(f.Name, "xl/worksheets/") {
			copies = parsedCopies
		}
		need += float64(copies) * float64(f.UncompressedSize64)
	}
	if err := s.Afford(0, "the unpacked workbook", need); err != nil {
		return err
	}
	for _, f := range z.File {
		if !isXML(f) {
			continue
		}
		if err := checkXML(s, f); err != nil {
			return s.ErrorAt(0, "%w", input.Damaged("xlsx", fmt.Errorf("%s: %w", input.Show(f.Name), err)))
		}
	}
	return nil
}

func isXML(f *zip.File) bool {
	parsed := strings.HasPrefix(f.Name, "xl/") || strings.HasPrefix(f.Name, "_rels/") || f.Name == "[Content_Types].xml"
	return parsed && (strings.HasSuffix(f.Name, ".xml") || strings.HasSuffix(f.Name, ".rels"))
}

func checkXML(s *input.Source, f *zip.File) error {
	r, err := f.Open()
	if err != nil {
		return err
	}
	defer r.Close()
	decoder := xml.NewDecoder(s.Heeding(r))
	decoder.CharsetReader = func(name string, r io.Reader) (io.Reader, error) {
		if e := lines.EncodingNamed(name); e != nil {
			return e.NewDecoder().Reader(r), nil
		}
		return r, nil
	}
	for depth := 0; depth <= lines.MaxDepth; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return nil
		}
		switch token.(type) {
		case nil:
			return err
		case xml.StartElement:
			depth++
		case xml.EndElement:
			depth--
		}
	}
	return fmt.Errorf("elements are nested more than %d deep", lines.MaxDepth)
}
