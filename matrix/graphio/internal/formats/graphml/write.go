package graphml

import (
	"bufio"
	"bytes"
	"encoding/xml"
	"fmt"
	"io"
	"strings"

	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/matrix/graphio/internal/build"
	"github.com/boolblas/boolblas/matrix/graphio/internal/input"
)

const head = `<?xml version="1.0" encoding="UTF-8"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
<graph edgedefault="%s">
`

// Write writes each vertex with its name as its id, and each edge of a
// symmetric matrix once.
func Write(w io.Writer, g *build.Graph) error {
	m, direction := g.Matrix, "directed"
	symmetric := m.Symmetric()
	if symmetric {
		direction = "undirected"
	}
	var line, name bytes.Buffer
	appendName := func(i uint32) {
		name.Reset()
		text := g.Names.AppendName(name.AvailableBuffer(), i)
		if g.Names.Numeric() {
			line.Write(text)
			return
		}
		_ = xml.EscapeText(&line, text) // a Buffer takes all
	}
	name.Grow(1 << 10)
	for i := uint32(0); int(i) < m.Rows() && !g.Names.Numeric(); i++ {
		if name := g.Names.Name(i); strings.ContainsFunc(name, isForbidden) {
			return fmt.Errorf("%w: XML cannot hold the control character in the name %s (.tsv and .bbm can)", matrix.ErrArgument, input.Show(name))
		}
	}
	out := bufio.NewWriterSize(w, 1<<16)
	_, _ = fmt.Fprintf(out, head, direction) // Flush repeats any error
	for i := range uint32(m.Rows()) {
		line.WriteString(`<node id="`)
		appendName(i)
		line.WriteString("\"/>\n")
		if _, err := line.WriteTo(out); err != nil {
			return err
		}
	}
	for i, j := range m.All() {
		if symmetric && j < i {
			continue
		}
		line.WriteString(`<edge source="`)
		appendName(i)
		line.WriteString(`" target="`)
		appendName(j)
		line.WriteString("\"/>\n")
		if _, err := line.WriteTo(out); err != nil {
			return err
		}
	}
	_, _ = out.WriteString("</graph>\n</graphml>\n")
	return out.Flush()
}

// isForbidden is true of what XML 1.0 cannot hold, even as a reference.
func isForbidden(r rune) bool {
	return r < ' ' && r != '\t' && r != '\n' && r != '\r' || r == 0xfffe || r == 0xffff
}
