package parquet

import (
	"fmt"
	"io"

	"github.com/parquet-go/parquet-go"
)

// pageReader decodes the pages of a column. Unlike parquet.AsyncPages, it
// turns a panic on its own thread into an error.
type pageReader struct {
	pages parquet.Pages
	ahead chan decoded // or nil, if pages are decoded as they are needed
	stop  chan struct{}

	// The first pages are kept, so that those of the sample are decoded once.
	kept  []parquet.Page
	given int          // the pages that next has returned
	last  parquet.Page // of those, unless it is kept
}

type decoded struct {
	page parquet.Page
	err  error
}

// A column holds so many pages from its start, and so many from where it is read.
const pagesKept, pagesAhead = 3, 3

// runAhead has the pages decoded on a thread of their own from now on.
func (r *pageReader) runAhead() {
	if r.ahead == nil {
		r.ahead, r.stop = make(chan decoded, pagesAhead-2), make(chan struct{}) // one is being decoded, and one read
		go r.run()
	}
}

func (r *pageReader) run() {
	defer close(r.ahead)
	for d := (decoded{}); d.err == nil; {
		d = r.decode()
		select {
		case r.ahead <- d:
		case <-r.stop:
			return
		}
	}
}

func (r *pageReader) decode() (d decoded) {
	defer func() {
		if fault := recover(); fault != nil {
			d.err = fmt.Errorf("%v", fault)
		}
	}()
	d.page, d.err = r.pages.ReadPage()
	return d
}

// next returns a page that lasts until the next call.
func (r *pageReader) next() (parquet.Page, error) {
	r.given++
	if r.given <= len(r.kept) {
		return r.kept[r.given-1], nil
	}
	var d decoded
	if r.ahead == nil {
		d = r.decode()
	} else if d = <-r.ahead; d.page == nil && d.err == nil {
		d.err = io.EOF
	}
	if r.last != nil {
		parquet.Release(r.last)
	}
	r.last = d.page
	if d.err == nil && r.given <= pagesKept {
		r.kept, r.last = append(r.kept, d.page), nil
	}
	return d.page, d.err
}

// rewind starts again at the first page, unless a page has been dropped.
func (r *pageReader) rewind() bool {
	if r.given > len(r.kept) {
		return false
	}
	r.given = 0
	return true
}

func (r *pageReader) close() {
	if r.ahead != nil {
		close(r.stop)
		for range r.ahead {
			continue
		}
	}
	_ = r.pages.Close() // only read from
}
