package table

import (
	"fmt"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/godiderot/diderot/rt/internal/raster"
)

func read(text string) string {
	r, err := Read(strings.NewReader(text))
	if err != nil {
		return err.Error()
	}
	return fmt.Sprint(r.Sizes, raster.View[float64](r.Data))
}

func TestEveryUsualWayToSaveATable(t *testing.T) {
	const want = "[2 2] [1.5 -2 3 40]"
	for _, separator := range []string{",", ", ", ";", "\t", " ", "   ", "|"} {
		for _, above := range []string{
			"", "x,y\n", "\"x, mm\",\"y #2\"\n", "\"x\n(mm)\",y\n", "x,y\nmm,mm\n", "# a comment\n", "My points\n", "Points of run 5\n\nx,y\n",
			"2024 survey\nx,y\n", "Points,,\n,,\nx,y\n", "5\" plate\nx,y\n",
		} {
			for _, rows := range []string{"1.5,-2\n3,4e1\n", "\"1.5\",\"-2\"\n\"3\",\"40\"", "1.5,-2,\n\n3,40, # last\n,\n\n"} {
				for _, end := range []string{"\n", "\r\n", "\r", "\r\r\n"} {
					text := strings.NewReplacer(", mm", ", mm", ",", separator, "\n", end).Replace(above + rows)
					wide, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(text)
					for _, saved := range []string{text, "\ufeff" + text, wide} {
						if got := read(saved); got != want || err != nil {
							t.Fatalf("%q gives %s, %v", saved, got, err)
						}
					}
				}
			}
		}
	}
}

func TestNoRowIsLostOrMisread(t *testing.T) {
	for text, want := range map[string]string{
		"sep=:\nx:y\n1:2\n":        "[2 1] [1 2]",
		"\nx\n1\nnan\n\n":          "[1 2] [1 NaN]",
		"x pos\ty pos\n1\t2\n":     "[2 1] [1 2]",
		"x pos  y pos\n1 2\n":      "[2 1] [1 2]",
		"Caf\xe9\n1 2\n":           "[2 1] [1 2]",
		"NA,NA\n1,2\n":             `line 1: "NA" is not a number; write nan`,
		"x,y\nNA,NA\n1,2\n":        `line 2: "NA" is not a number; write nan`,
		"x\nNULL\n1\n":             `line 2: "NULL" is not a number`,
		"x,y\n1,2\nNA,NA\n":        `line 3: "NA" is not a number`,
		"x,y\n#N/A,#N/A\n1,2\n":    `line 2: "#N/A" is not a number`,
		"x,y\n,\n1,2\n":            "line 2: the row's cells are empty",
		"1,2\n,\n3,4\n":            "line 2: the row's cells are empty",
		"1\n\n2\n":                 "line 2: the row's cells are empty",
		"x\n\n2\n":                 "line 2: the row's cells are empty",
		"x\n1\n\"\"\n2\n":          "line 3: the row's cells are empty",
		"x,y\n,2\n3,4\n":           "line 2: cell 1 is empty",
		"1\t\t2\n":                 "line 1: cell 2 is empty",
		"l,2\n3,4\n":               `line 1: "l" is not a number`,
		"x\nabout 1.5\n2\n":        `line 2: "about" is not a number`,
		"x\ty\nabout 1\t2\n3\t4\n": `line 2: "about 1" is not a number`,
		"x\n１\n2\n":                `line 2: "１" is not a number`,
		"1,5\t2\n":                 `line 1: "1,5" is not a number`,
		"−1\n":                     "[1 1] [-1]",
		"x,y\n":                    "line 1 has names, but no row",
		"1.2.3\n4\n":               `line 1: "1.2.3" is not a number`,
		"x,y\n\"1,5\",\"2,5\"\n":   `line 2: "1,5" is not a number; write decimals with a point`,
		"x;y\n1,5;2\n3;4\n":        `line 2: "1,5" is not a number; write decimals with a point`,
		"x\n1,5\n2,5\n":            "line 2: under one name, the comma",
		"x,y\n1,5,2,5\n":           "line 2: there are 2 names of columns, but 4 numbers",
		"x,y,z\n1,2,\n":            "line 2: there are 3 names of columns, but 2 numbers",
		",x\n0,5\n":                "line 1: the first column has no name",
		"\tx\n0\t5\n":              "line 1: the first column has no name",
		"name,x\na,1\nb,2\n":       `line 2: "a" is not a number`,
		"1,2\n3\n":                 "line 2: the row's length is 1",
		"1,2\n\"3,4\n":             "line 2: a quote is not closed",
		"1,2\n3,\x004\n":           "line 2",
		"Dear all,\nhere it is.\n": errOther.Error(),
	} {
		if got := read(text); !strings.HasPrefix(got, want) {
			t.Errorf("%q gives %s, want %s", text, got, want)
		}
	}
}
