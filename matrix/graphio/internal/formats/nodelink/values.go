package nodelink

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"unicode/utf8"

	"github.com/boolblas/boolblas/internal/memory"
	"github.com/boolblas/boolblas/matrix/graphio/internal/input"
	"github.com/boolblas/boolblas/matrix/graphio/internal/lines"
)

// decoder walks a JSON text, and holds one node or one link at a time.
type decoder struct {
	*input.Source
	json *json.Decoder
	text *meter
}

// meter keeps the decoder from buffering a huge value, and finds the line that it is on.
type meter struct {
	r      io.Reader
	limit  int
	offset int64  // where held starts
	held   []byte // what was read, and is not yet counted
}

var errLongValue = errors.New("a JSON value is too long")

func (m *meter) Read(p []byte) (int, error) {
	if len(m.held) > m.limit {
		return 0, fmt.Errorf("%w: more than %s in one node, link or string", errLongValue, memory.Format(float64(m.limit)))
	}
	n, err := m.r.Read(p)
	m.held = append(m.held, p[:n]...)
	return n, err
}

func newDecoder(t *lines.Reader) *decoder {
	const expansion = 4 // a value is held as text, as fields and as names
	text := &meter{r: t.Rest(), limit: lines.MaxTokenBytes(t.MaxMemory / expansion)}
	t.Line = 1
	return &decoder{Source: t.Source, json: json.NewDecoder(text), text: text}
}

// moved brings the line up to the decoder, and places any error there.
func (d *decoder) moved(err error) error {
	passed := d.json.InputOffset() - d.text.offset
	d.Line += int64(bytes.Count(d.text.held[:passed], []byte("\n")))
	d.text.offset, d.text.held = d.text.offset+passed, d.text.held[passed:]
	var syntax *json.SyntaxError
	switch {
	case err == nil:
		return nil
	case err == io.EOF || err == io.ErrUnexpectedEOF: //nolint:errorlint // a wrapped one is from a layer of compression
		return d.Errorf("the JSON ends early")
	case errors.As(err, &syntax):
		return d.Errorf("not valid JSON at or below this line: %w", err)
	}
	return d.Errorf("%w", err)
}

func (d *decoder) token() (json.Token, error) {
	token, err := d.json.Token()
	return token, d.moved(err)
}

// members passes use each key of an object whose brace has been read. Use must read the value.
func (d *decoder) members(use func(key string) error) error {
	for d.json.More() {
		token, err := d.token()
		if err != nil {
			return err
		}
		key, _ := token.(string)
		if err := use(key); err != nil {
			return err
		}
	}
	_, err := d.token()
	return err
}

// elements calls use for each element of an array whose bracket has been read.
func (d *decoder) elements(use func() error) error {
	for d.json.More() {
		if err := use(); err != nil {
			return err
		}
	}
	_, err := d.token()
	return err
}

// skip passes over the rest of the value that starts with token.
func (d *decoder) skip(token json.Token) (err error) {
	for depth := 0; err == nil; token, err = d.token() {
		switch token {
		case json.Delim('['), json.Delim('{'):
			depth++
		case json.Delim(']'), json.Delim('}'):
			depth--
		}
		if depth > lines.MaxDepth {
			return d.Errorf("the JSON is nested more than %d deep", lines.MaxDepth)
		}
		if depth == 0 {
			break
		}
	}
	return err
}

// record is a node or a link. Its keys keep their case, as a struct's would not.
type record map[string]json.RawMessage

// record reads an object. Cytoscape wraps the fields in "data", and Graphology
// keeps all but the ids in "attributes". A bare value is taken as an id.
func (d *decoder) record() (record, error) {
	var raw json.RawMessage
	if err := d.moved(d.json.Decode(&raw)); err != nil {
		return nil, err
	}
	if raw[0] != '{' {
		return record{bare: raw}, nil
	}
	if !utf8.Valid(raw) { // the decoder would merge names that differ in such bytes
		var err error
		if raw, err = lines.Decode(d.Source, raw); err != nil {
			return nil, err
		}
	}
	var r, inner record
	if err := json.Unmarshal(raw, &r); err != nil {
		return nil, d.Errorf("%w", err)
	}
	if r["id"] == nil && r["source"] == nil && json.Unmarshal(r["data"], &inner) == nil && inner != nil {
		return inner, nil
	}
	if r["key"] != nil && r["label"] == nil && json.Unmarshal(r["attributes"], &inner) == nil && inner["label"] != nil {
		r["label"] = inner["label"]
	}
	return r, nil
}

// bare is the key under which record puts a value that is not an object.
const bare = "\x00"

// first returns the value of the first of keys that the record has, or nil.
func (r record) first(keys ...string) json.RawMessage {
	for _, key := range keys {
		if value := r[key]; value != nil && string(value) != "null" {
			return value
		}
	}
	return nil
}

// nameOf spells an id. An array was a tuple, and is spelled as Python does, so
// that it has the same name as in the other formats.
func nameOf(id json.RawMessage) []byte {
	switch {
	case len(id) == 0 || id[0] == '{':
		return nil
	case id[0] == '"':
		return unquote(id)
	case id[0] != '[':
		return id
	}
	var name []byte
	for p := 0; p < len(id); p++ {
		switch c := id[p]; {
		case c == '"':
			start := p
			for p++; id[p] != '"'; p++ {
				if id[p] == '\\' {
					p++
				}
			}
			name = append(append(append(name, '\''), unquote(id[start:p+1])...), '\'')
		case c == '[':
			name = append(name, '(')
		case c == ']':
			name = append(name, ')')
		case c == ',':
			name = append(name, ", "...)
		case !lines.IsSpace(c):
			name = append(name, c)
		}
	}
	return name
}

func unquote(literal []byte) []byte {
	if bytes.IndexByte(literal, '\\') < 0 {
		return literal[1 : len(literal)-1]
	}
	var text string
	_ = json.Unmarshal(literal, &text) // the decoder has checked it
	return []byte(text)
}
