package lines

import (
	"bufio"
	"io"
)

// WriteRows writes head, and then a line for each column of each row.
func WriteRows(w io.Writer, head string, rows int, row func(uint32) []uint32, separator byte, appendName func([]byte, uint32) []byte) error {
	out := bufio.NewWriterSize(w, 1<<16)
	_, _ = out.WriteString(head) // Flush repeats any error
	var from []byte
	for i := range uint32(rows) {
		from = append(appendName(from[:0], i), separator)
		for _, j := range row(i) {
			if _, err := out.Write(append(appendName(append(out.AvailableBuffer(), from...), j), '\n')); err != nil {
				return err
			}
		}
	}
	return out.Flush()
}
