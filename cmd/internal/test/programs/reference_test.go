package programs

import (
	"cmp"
	"flag"
	"fmt"
	"slices"
	"strings"
	"testing"
	"unicode"

	"github.com/godiderot/diderot/cmd/internal/dev/doctable"
	"github.com/godiderot/diderot/frontend/syntax"
	"github.com/godiderot/diderot/lower/builtin"
	"github.com/godiderot/diderot/lower/kernel"
)

var update = flag.Bool("update", false, "rewrite the tables and the pictures in docs/")

const rerun = "run go test ./cmd/internal/test/programs -run Docs -update"

// plain escapes what Markdown would take for a table's edge or for emphasis.
var plain = strings.NewReplacer("|", `\|`, "*", `\*`)

func kernelTable() string {
	table := "| kernel | k | s | what it is |\n| --- | --- | --- | --- |\n"
	for _, k := range kernel.All {
		table += fmt.Sprintf("| `%s` | %d | %d | %s |\n", k.Name, k.Continuity, k.Reach(), plain.Replace(k.Doc))
	}
	return table
}

func wordTable() string {
	symbols, words := "| symbol |", "| word |"
	for _, s := range syntax.Spellings {
		symbols += fmt.Sprintf([]string{" `%s` |", " `%sF` |", " `a %s b` |"}[s.Operands], s.Symbol)
		words += fmt.Sprintf([]string{" `%s` |", " `%s(F)` |", " `%s(a, b)` |"}[s.Operands], s.Word)
	}
	return symbols + "\n|" + strings.Repeat(" --- |", len(syntax.Spellings)+1) + "\n" + words + "\n"
}

// builtinTable has one row for the entries that share a name and a description.
func builtinTable(heading string, entries []*builtin.Entry) string {
	type row struct{ name, doc string }
	var rows []row
	schemes := map[row][]string{}
	for _, e := range entries {
		r, scheme := row{e.Name, e.Doc}, "`"+e.Scheme.String()+"`"
		if e.Name == "|" {
			r.name = `\|…\|`
		}
		if e.Lifted {
			scheme += " †"
		}
		if schemes[r] == nil {
			rows = append(rows, r)
		}
		schemes[r] = append(schemes[r], scheme)
	}
	table := "| " + heading + " | types | meaning |\n| --- | --- | --- |\n"
	for _, r := range rows {
		table += fmt.Sprintf("| `%s` | %s | %s |\n", r.name, strings.Join(schemes[r], "<br>"), plain.Replace(r.doc))
	}
	return table
}

// referenceTables returns each table by the name in its markers.
func referenceTables() map[string]string {
	var operators, functions []*builtin.Entry
	for _, e := range builtin.Table {
		if unicode.IsLetter([]rune(e.Name)[0]) {
			functions = append(functions, e)
		} else {
			operators = append(operators, e)
		}
	}
	first := func(e *builtin.Entry) int {
		return slices.IndexFunc(builtin.Table, func(other *builtin.Entry) bool { return other.Name == e.Name })
	}
	slices.SortStableFunc(operators, func(a, b *builtin.Entry) int { return cmp.Compare(first(a), first(b)) })
	slices.SortStableFunc(functions, func(a, b *builtin.Entry) int { return cmp.Compare(a.Name, b.Name) })
	return map[string]string{
		"words":     wordTable(),
		"kernels":   kernelTable(),
		"operators": builtinTable("operator", operators),
		"functions": builtinTable("function", functions),
	}
}

func TestDocsTables(t *testing.T) {
	const path = root + "/docs/language.md"
	old := readPage(t, path)
	page := old
	for name, table := range referenceTables() {
		var err error
		if page, err = doctable.WithTable(page, name, table); err != nil {
			t.Fatal(err)
		}
	}
	switch {
	case page == old:
	case *update:
		writeFile(t, path, page)
	default:
		t.Errorf("the tables in docs/language.md are stale; %s", rerun)
	}
}
