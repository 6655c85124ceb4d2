// Package extension lets graphio call the readers that a program opts into,
// without linking them.
package extension

import (
	"io"

	"github.com/boolblas/boolblas/matrix/graphio/internal/build"
	"github.com/boolblas/boolblas/matrix/graphio/internal/input"
)

// ReadFunc reads a format that needs its bytes in any order.
type ReadFunc func(*input.Source, *io.SectionReader) (*build.Graph, error)

// Reader is graphio.Extension. It has no methods, which would become public.
type Reader struct {
	format input.Format
	read   ReadFunc
}

// New returns the Reader of a format.
func New(format input.Format, read ReadFunc) Reader { return Reader{format, read} }

// Find returns the function that reads a format, or nil.
func Find(readers []Reader, format input.Format) ReadFunc {
	for _, r := range readers {
		if r.format == format {
			return r.read
		}
	}
	return nil
}
