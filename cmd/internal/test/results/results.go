// Package results reads and compares what compiled programs write. It shares no
// code with the runtime, so that it can judge it.
package results

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
)

// An Array is the contents of a NRRD file with an attached header.
type Array struct {
	Type   string // as Go names it
	Sizes  []int
	Kinds  string
	Place  []float64 // the space directions and then the origin, if it has them
	Values []float64
}

var goTypes = map[string]string{
	"unsigned char": "uint8", "uchar": "uint8", "int": "int32", "long long int": "int64", "float": "float32", "double": "float64",
}

// Read reads a file.
func Read(path string) (*Array, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	head, body, _ := bytes.Cut(data, []byte("\n\n"))
	fields := map[string]string{}
	for line := range strings.SplitSeq(string(head), "\n") {
		name, value, _ := strings.Cut(line, ": ")
		fields[name] = value
	}
	a, n := &Array{Type: goTypes[fields["type"]], Kinds: fields["kinds"]}, 1
	for _, text := range strings.Fields(fields["sizes"]) {
		size, _ := strconv.Atoi(text) // a bad one fails below
		a.Sizes, n = append(a.Sizes, size), n*size
	}
	for _, text := range strings.FieldsFunc(fields["space directions"]+fields["space origin"], func(r rune) bool { return strings.ContainsRune("(), ", r) }) {
		if x, err := strconv.ParseFloat(text, 64); err == nil { // an axis of components has "none"
			a.Place = append(a.Place, x)
		}
	}
	if a.Values, err = decode(body, a.Type, strings.ToLower(fields["encoding"])); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	if len(a.Values) != n {
		return nil, fmt.Errorf("%s: %d values for the sizes %v", path, len(a.Values), a.Sizes)
	}
	return a, nil
}

func decode(body []byte, goType, encoding string) (values []float64, err error) {
	switch encoding {
	case "ascii":
		for _, text := range strings.Fields(string(body)) {
			x, err := strconv.ParseFloat(text, 64)
			if err != nil {
				return nil, err
			}
			values = append(values, x)
		}
		return values, nil
	case "gzip":
		r, err := gzip.NewReader(bytes.NewReader(body))
		if err != nil {
			return nil, err
		}
		if body, err = io.ReadAll(r); err != nil {
			return nil, err
		}
	}
	switch goType {
	case "uint8":
		return samples[uint8](body)
	case "int32":
		return samples[int32](body)
	case "int64":
		return samples[int64](body)
	case "float32":
		return samples[float32](body)
	}
	return samples[float64](body)
}

func samples[T uint8 | int32 | int64 | float32 | float64](body []byte) ([]float64, error) {
	typed := make([]T, len(body)/binary.Size(T(0)))
	_, err := binary.Decode(body, binary.LittleEndian, typed)
	values := make([]float64, len(typed))
	for i, x := range typed {
		values[i] = float64(x)
	}
	return values, err
}

// A Tolerance says how closely results must agree.
type Tolerance struct {
	Tol       float64 // of a real, relative to the larger of 1 and the wanted value
	Outliers  float64 // the share of values that may miss it
	Unordered bool    // the order of strands and of printed lines is free
}

// Close reports whether two reals agree.
func (t Tolerance) Close(got, want float64) bool {
	return got == want || math.IsNaN(got) && math.IsNaN(want) ||
		!math.IsInf(want, 0) && math.Abs(got-want) <= t.Tol*max(1, math.Abs(want))
}

// Files returns how the file got differs from the file want, or nil.
func (t Tolerance) Files(got, want string) error {
	g, err := Read(got)
	if err != nil {
		return err
	}
	w, err := Read(want)
	if err != nil {
		return err
	}
	return t.Arrays(g, w)
}

// Arrays returns how got differs from want, or nil.
func (t Tolerance) Arrays(got, want *Array) error {
	if want.Place != nil && !slices.EqualFunc(got.Place, want.Place, Tolerance{Tol: 1e-6}.Close) {
		return fmt.Errorf("got the place %v, want %v", got.Place, want.Place)
	}
	kindsAgree := got.Kinds == want.Kinds || want.Kinds == "" && want.Place != nil // its place already says that its axes are space
	if got.Type != want.Type || !kindsAgree || !slices.Equal(got.Sizes, want.Sizes) {
		return fmt.Errorf("got %s %v (%s), want %s %v (%s)", got.Type, got.Sizes, got.Kinds, want.Type, want.Sizes, want.Kinds)
	}
	if !strings.HasPrefix(want.Type, "float") {
		t.Tol = 0
	}
	if t.Unordered {
		return t.strands(got, want)
	}
	var bad []int
	for i, w := range want.Values {
		if !t.Close(got.Values[i], w) {
			bad = append(bad, i)
		}
	}
	if float64(len(bad)) > t.Outliers*float64(len(want.Values)) {
		return fmt.Errorf("%d of %d values differ; [%d] is %v, want %v", len(bad), len(want.Values), bad[0], got.Values[bad[0]], want.Values[bad[0]])
	}
	return nil
}

func (t Tolerance) strands(got, want *Array) error {
	strands := want.Sizes[len(want.Sizes)-1]
	spare, missing := slices.Collect(slices.Chunk(got.Values, len(got.Values)/strands)), 0
	for row := range slices.Chunk(want.Values, len(want.Values)/strands) {
		if at := slices.IndexFunc(spare, func(other []float64) bool { return slices.EqualFunc(other, row, t.Close) }); at >= 0 {
			spare = slices.Delete(spare, at, at+1)
		} else {
			missing++
		}
	}
	if float64(missing) > t.Outliers*float64(strands) {
		return fmt.Errorf("%d of %d strands have no match", missing, strands)
	}
	return nil
}
