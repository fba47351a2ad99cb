package zarr

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"regexp"

	"github.com/godiderot/diderot/rt/internal/format/payload"
)

// A node is an array or a group, with the fields of both versions of Zarr.
type node struct {
	folder string // "" or with a final slash
	file   string // that describes it

	Format     int    `json:"zarr_format"`
	Kind       string `json:"node_type"`
	Attributes attributes
	Shape      []int
	Fill       json.RawMessage `json:"fill_value"`

	// Version 2
	Chunks     []int
	DType      json.RawMessage
	Order      string
	Compressor *settings
	Filters    []settings
	Separator  string `json:"dimension_separator"`

	// Version 3
	DataType       extension `json:"data_type"`
	Grid           extension `json:"chunk_grid"`
	Keys           extension `json:"chunk_key_encoding"`
	Codecs         []extension
	Transformers   []extension `json:"storage_transformers"`
	DimensionNames []string    `json:"dimension_names"`
}

// An extension is how version 3 names a codec, a type or the like. It may be just the name.
type extension struct {
	Name          string
	Configuration settings
}

func (e *extension) UnmarshalJSON(text []byte) error {
	type object extension
	return nameOrObject(text, &e.Name, (*object)(e))
}

func nameOrObject(text []byte, name *string, object any) error {
	if bytes.HasPrefix(text, []byte(`"`)) {
		return json.Unmarshal(text, name)
	}
	return json.Unmarshal(text, object)
}

// settings are those of any extension or codec that decoding needs.
type settings struct {
	ID                string // the name of a codec of version 2
	Endian, Separator string
	Location          string
	ElementSize       int
	Order             json.RawMessage
	ChunkShape        []int `json:"chunk_shape"`
	Codecs            []extension
	IndexCodecs       []extension `json:"index_codecs"`
	IndexLocation     string      `json:"index_location"`
}

func (n *node) isArray() bool { return n.Kind == "array" }

// node returns the node in a folder, or nil if there is none that can be opened.
func (s *store) node(folder string) (*node, error) {
	n := &node{folder: folder}
	for _, file := range []struct{ name, kind string }{{"zarr.json", ""}, {".zarray", "array"}, {".zgroup", "group"}, {".zattrs", "group"}} {
		n.file, n.Kind = folder+file.name, file.kind
		var into any = n
		if file.name == ".zattrs" { // some writers leave out .zgroup
			into = &struct{}{}
		}
		switch found, err := s.decode(n.file, into); {
		case err != nil && !found:
			return nil, err
		case err != nil || found && file.kind == "":
			return n, err
		case found:
			_, err = s.decode(folder+".zattrs", &n.Attributes)
			return n, err
		}
	}
	return nil, nil
}

// decode reads a file of JSON, and reports whether there is one.
func (s *store) decode(name string, into any) (found bool, err error) {
	err = s.with(name, func(file *io.SectionReader) error {
		if found = file != nil; !found {
			return nil
		}
		if file.Size() > payload.MaxHeader {
			return payload.ErrLongHeader
		}
		text, err := readAll(file)
		if err != nil {
			return err
		}
		return parseJSON(bytes.TrimPrefix(text, []byte("\ufeff")), into)
	})
	return found, within(name, err)
}

func parseJSON(text []byte, into any) error {
	if bytes.HasPrefix(text, []byte("\xff\xfe")) || bytes.HasPrefix(text, []byte("\xfe\xff")) {
		return errors.New("the text is in UTF-16; save it as UTF-8")
	}
	if !json.Valid(text) { // Python writes NaN and Infinity, which JSON has only as strings
		text = regexp.MustCompile(`"(?:[^"\\]|\\.)*"|NaN|-?Infinity`).ReplaceAllFunc(text, func(word []byte) []byte {
			if word[0] == '"' {
				return word
			}
			return fmt.Appendf(nil, "%q", word)
		})
	}
	err := json.Unmarshal(text, into)
	if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return fmt.Errorf("the field %.60q cannot be this %.40s", wrong.Field, wrong.Value)
	}
	if wrong, ok := errors.AsType[*json.SyntaxError](err); ok {
		return fmt.Errorf("line %d is not JSON: %w", 1+bytes.Count(text[:min(int(wrong.Offset), len(text))], []byte("\n")), err)
	}
	return err
}
