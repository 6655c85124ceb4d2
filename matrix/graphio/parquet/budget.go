package parquet

import (
	"bufio"
	"context"
	"encoding/binary"
	"errors"
	"io"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"

	"github.com/boolblas/boolblas/matrix/graphio/internal/input"
)

// The library allocates what a file claims, so the claims are checked first.

// checkFooter checks the length of the metadata at the end of the file.
func checkFooter(s *input.Source, data *io.SectionReader) error {
	const expansion = 16 // of its packed form
	var tail [8]byte
	_, err := data.ReadAt(tail[:], max(data.Size()-int64(len(tail)), 0))
	length := int64(binary.LittleEndian.Uint32(tail[:]))
	if err != nil || string(tail[4:]) != "PAR1" || length > data.Size() {
		return s.ErrorAt(0, "the Parquet data is cut off or damaged: it has no valid footer")
	}
	return s.Afford(0, "the Parquet metadata", expansion*float64(length))
}

// checkPages requires that a dictionary and a few pages of each column fit together.
func checkPages(s *input.Source, file *parquet.File) error {
	var rows int64
	for _, group := range file.Metadata().RowGroups {
		var need float64
		for _, chunk := range group.Columns {
			bytes, err := chunkNeed(s.Ctx, file, &chunk.MetaData)
			if err != nil {
				return s.ErrorAt(0, "%w", input.Damaged("Parquet", err))
			}
			need += bytes
		}
		if err := s.Afford(0, "the Parquet pages that are held at once", need); err != nil {
			return err
		}
		rows += group.NumRows
	}
	if rows != file.NumRows() {
		return s.ErrorAt(0, "the Parquet data is damaged: it declares %d rows, and holds %d", file.NumRows(), rows)
	}
	return nil
}

// chunkNeed returns the bytes of a chunk's dictionary and of the pages that are held at once.
func chunkNeed(ctx context.Context, file *parquet.File, chunk *format.ColumnMetaData) (float64, error) {
	const bytesPerValue = 16
	start := chunk.DataPageOffset
	if chunk.DictionaryPageOffset != 0 {
		start = chunk.DictionaryPageOffset
	}
	pages := io.NewSectionReader(file, start, chunk.TotalCompressedSize)
	buffered := bufio.NewReaderSize(pages, 256)
	decoder := thrift.NewDecoder(new(thrift.CompactProtocol).NewReader(buffered))
	var dictionary, largest float64
	for at := int64(0); at < pages.Size() && ctx.Err() == nil; {
		var h format.PageHeader
		if err := decoder.Decode(&h); err != nil {
			return 0, err
		}
		if h.CompressedPageSize < 0 || h.UncompressedPageSize < 0 {
			return 0, errors.New("a page has a negative size")
		}
		values := max(h.DataPageHeader.V.NumValues, h.DataPageHeaderV2.V.NumValues, h.DictionaryPageHeader.V.NumValues)
		need := float64(h.CompressedPageSize) + 2*float64(h.UncompressedPageSize) + bytesPerValue*float64(values)
		if h.Type == format.DictionaryPage {
			dictionary = max(dictionary, need)
		} else {
			largest = max(largest, need)
		}
		var err error
		if at, err = pages.Seek(int64(h.CompressedPageSize)-int64(buffered.Buffered()), io.SeekCurrent); err != nil {
			return 0, err
		}
		buffered.Reset(pages)
	}
	return dictionary + (pagesKept+pagesAhead)*largest, nil
}
