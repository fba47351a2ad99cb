package preview

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"image"
	"image/png"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/godiderot/diderot/rt/abi"
	"github.com/godiderot/diderot/rt/internal/command/cli"
	"github.com/godiderot/diderot/rt/internal/deliver/standin"
	"github.com/godiderot/diderot/rt/internal/program"
	"github.com/godiderot/diderot/rt/internal/raster"
)

// ask returns the reply to a request, and the flags that write the same.
func ask(t *testing.T, script standin.Script, line, text string) (reply, []string) {
	t.Helper()
	session, err := cli.NewSession(script.Program("p"), nil, strings.Fields(line))
	var r request
	if err := errors.Join(err, json.Unmarshal([]byte(text), &r)); err != nil {
		t.Fatal(err)
	}
	s := &server{Session: session}
	shown := s.render(t.Context(), r)
	if _, err := json.Marshal(shown); err != nil || shown.Error != "" {
		t.Fatal(err, shown.Error)
	}
	return shown, s.line(r)
}

func want(t *testing.T, want string, got ...any) {
	t.Helper()
	if text := fmt.Sprint(got...); text != want {
		t.Errorf("got %s, want %s", text, want)
	}
}

func TestGlobalOutputs(t *testing.T) {
	bins := standin.Column("bins", abi.Type{Kind: abi.Int, Dynamic: true}, make([]int32, 20)...)
	bins.Lengths = []int{20}
	script := standin.Script{
		Strands: standin.Collection(2, standin.Column[float32]("pos", abi.Type{Kind: abi.Real}, 1, 2)),
		Globals: []*program.Result{
			standin.Collection(1, standin.Column[float32]("m", abi.Type{Kind: abi.Real, Shape: []int{2, 2}}, 0.1, 1.0/3, 3, 4)),
			standin.Image("img", &raster.Raster{Sizes: []int{3, 2}}, nil, 0, 0.2, 0.4, 0.6, 0.8, 1),
			standin.Collection(1, standin.Column[uint8]("ok", abi.Type{Kind: abi.Bool}, 1)),
			standin.Collection(1, bins),
		},
	}
	shown, line := ask(t, script, "--type int16", "{}")
	picture, err := png.Decode(bytes.NewReader(shown.Picture))
	if err != nil {
		t.Fatal(err)
	}
	want(t, "img [pos img] [3 2] [0 51 102 153 204 255]", shown.Name+" ", shown.Choices, shown.Sizes, picture.(*image.Gray).Pix)
	want(t, "m = [[0.1, 0.333333], [3, 4]]; ok = true; bins = {"+strings.Repeat("0, ", 16)+"… 4 more}", strings.Join(shown.Values, "; "))
	want(t, "[--type-pos int16 -o-img img.png]", line)

	shown, line = ask(t, script, "--type int16", `{"output": "pos"}`)
	want(t, "pos 2 [--type-pos int16 --type-img int16 -o-pos pos.nrrd]", shown.Name+" ", shown.Count, line)

	script.Dies = true
	shown, _ = ask(t, script, "", `{"output": "pos"}`)
	want(t, "[img] [warning: no strand is left at the end of the run, so only the global outputs are shown]", shown.Choices, shown.Warnings)
	shown, line = ask(t, script, "", `{"limit": 3}`)
	want(t, "[pos img] [-l 3 -s 3 -o-img img.png]", shown.Choices, line)
}

func TestAProgramThatOnlyPrints(t *testing.T) {
	shown, line := ask(t, standin.Script{Prints: "hello"}, "--strict", `{"limit": 3}`) // the page keeps that from an earlier build
	want(t, "hello true [--strict]", shown.Printed+" ", shown.drawing == nil, line)
}

func TestGivenRangeIsForTheFirstOutput(t *testing.T) {
	grid := &raster.Raster{Sizes: []int{2, 2}}
	script := standin.Script{Globals: []*program.Result{standin.Image("a", grid, nil, 0, 0, 0, 1), standin.Image("b", grid, nil, 0, 0, 0, 1)}}
	for text, wanted := range map[string]string{
		`{}`:                                  "[0 4] [--range 0 4 -o-a a.png]",
		`{"views": {"a": {"range": [1, 2]}}}`: "[1 2] [--range 1 2 -o-a a.png]",
		`{"output": "b"}`:                     "[0 1] [-o-b b.png]",
	} {
		shown, line := ask(t, script, "--range 0 4", text)
		want(t, wanted, shown.Range, line)
	}
}

func TestManyPathsAreThinned(t *testing.T) {
	for _, c := range []struct{ paths, length, wantPaths, wantLength int }{
		{3, 5, 3, 5},
		{6000, 100, 2000, 100},
		{2, 300_002, 2, 75_002},
	} {
		places := make([]float32, c.paths*c.length)
		for i := range places {
			places[i] = float32(i)
		}
		lengths := append(slices.Repeat([]int{c.length}, c.paths), 0)
		p := pathsOf(&raster.Raster{Type: raster.Float32, Data: raster.Bytes(places)}, lengths)
		want(t, fmt.Sprint(c.paths, c.wantPaths, c.wantLength, 12*c.wantPaths*c.wantLength), p.Paths, len(p.Lengths), p.Lengths[0], len(p.Points))
		want(t, fmt.Sprint(float32(c.length-1)), raster.View[float32](p.Points)[3*c.wantLength-2]) // the first path has its end
	}
}

func TestDraftsFitTheirTime(t *testing.T) {
	var p pace
	picture := []int{640, 1, 480}
	want(t, "13", p.stride(picture, 0))
	p.note(640*480, 15*draftTime)
	want(t, "4 6 1", p.stride(picture, 0), p.stride(picture, draftTime/2), p.stride(picture, 40*draftTime))
	p.note(1, time.Second)
	want(t, "13 2", p.stride(picture, 0), p.stride([]int{4, 9000}, 0))
	want(t, "true false false", canBeDrafted(picture), canBeDrafted([]int{640, 2, 480}), canBeDrafted([]int{60, 60}))
}
