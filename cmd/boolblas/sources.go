package main

import (
	"bufio"
	"fmt"
	"io"
	"os"
	"strconv"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/boolblas/boolblas/matrix/graphio"
)

const maxSourceLine = 1 << 20

func openList(path string) (*os.File, error) {
	if path == "" || path == standardStream {
		return os.Stdin, nil
	}
	return os.Open(path)
}

// readSources takes a name from each line. The first column of this command's
// own TSV output serves too.
func readSources(r io.Reader, file string, names *graphio.Names) ([]uint32, error) {
	var sources []uint32
	lines := bufio.NewScanner(transform.NewReader(r, unicode.BOMOverride(transform.Nop)))
	lines.Buffer(nil, maxSourceLine)
	number := 1
	for ; lines.Scan(); number++ {
		line := lines.Text()
		trimmed := firstCell(strings.TrimSpace(line))
		v, err := findVertex(names, trimmed)
		// Spaces may be part of a name, so a spelling that keeps them wins.
		for _, exact := range []string{firstCell(line), line} {
			if found, ok := names.Index(exact); ok {
				v, err = found, nil
			}
		}
		isHeader := number == 1 && trimmed == "vertex" && (err != nil || strings.Contains(line, "\t"))
		switch {
		case isHeader:
		case err == nil:
			sources = append(sources, v)
		case trimmed != "" && trimmed[0] != '#':
			return nil, fmt.Errorf("%s:%d: %w", file, number, err)
		}
	}
	if err := lines.Err(); err != nil {
		return nil, fmt.Errorf("%s:%d: %w", file, number, err)
	}
	if len(sources) == 0 {
		return nil, fmt.Errorf("%s names no source", file)
	}
	return sources, nil
}

// firstCell returns the text before any tab, with the escapes of TSV output undone.
func firstCell(line string) string {
	cell, _, _ := strings.Cut(line, "\t")
	if unescaped, err := strconv.Unquote(`"` + cell + `"`); err == nil {
		return unescaped
	}
	return cell
}
