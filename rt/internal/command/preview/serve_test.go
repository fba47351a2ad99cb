package preview

import (
	"bytes"
	"encoding/json"
	"fmt"
	"image"
	"image/png"
	"strings"
	"testing"

	"github.com/godiderot/diderot/rt/abi"
	"github.com/godiderot/diderot/rt/internal/command/cli"
	"github.com/godiderot/diderot/rt/internal/deliver/standin"
	"github.com/godiderot/diderot/rt/internal/program"
	"github.com/godiderot/diderot/rt/internal/raster"
)

func ask(t *testing.T, script standin.Script, line, request string) reply {
	t.Helper()
	session, err := cli.NewSession(script.Program("p"), nil, strings.Fields(line))
	if err != nil {
		t.Fatal(err)
	}
	shown := (&server{Session: session}).answer(t.Context(), request)
	if _, err := json.Marshal(shown); err != nil || shown.Error != "" {
		t.Fatal(err, shown.Error)
	}
	return shown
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
	shown := ask(t, script, "--type int16", "{}")
	picture, err := png.Decode(bytes.NewReader(shown.Picture))
	if err != nil {
		t.Fatal(err)
	}
	want(t, "2 [pos img] [3 2] [0 51 102 153 204 255]", shown.Output, shown.Choices, shown.Sizes, picture.(*image.Gray).Pix)
	want(t, "m = [[0.1, 0.333333], [3, 4]]; ok = true; bins = {"+strings.Repeat("0, ", 16)+"… 4 more}", strings.Join(shown.Values, "; "))
	want(t, "[--type-pos int16 -o-img img.png]", shown.Line)

	shown = ask(t, script, "--type int16", `{"output": "pos"}`)
	want(t, "0 2 [--type-pos int16 --type-img int16 -o-pos pos.nrrd]", shown.Output, shown.Count, shown.Line)

	script.Dies = true
	shown = ask(t, script, "", `{"output": "pos"}`)
	want(t, "[img] [warning: no strand is left at the end of the run, so only the global outputs are shown]", shown.Choices, shown.Warnings)
	shown = ask(t, script, "", `{"limit": 3}`)
	want(t, "[pos img] [-l 3 -s 3 -o-img img.png]", shown.Choices, shown.Line)
}

func TestAProgramThatOnlyPrints(t *testing.T) {
	shown := ask(t, standin.Script{Prints: "hello"}, "--strict", `{"limit": 3}`) // the page keeps that from an earlier build
	want(t, "hello true [--strict]", shown.Printed+" ", shown.drawing == nil, shown.Line)
}
