package lsp

import (
	"context"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"go.lsp.dev/jsonrpc2"
	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"
)

// An editor has one file open.
type editor struct {
	*testing.T
	protocol.UnimplementedClient
	server    protocol.Server
	file      protocol.TextDocumentIdentifier
	version   int32
	published chan *protocol.PublishDiagnosticsParams
}

func (e *editor) PublishDiagnostics(_ context.Context, p *protocol.PublishDiagnosticsParams) error {
	e.published <- p
	return nil
}

func (e *editor) check(err error) {
	e.Helper()
	if err != nil {
		e.Fatal(err)
	}
}

func open(t *testing.T, text string) *editor {
	ours, theirs := net.Pipe()
	e := &editor{T: t, file: protocol.TextDocumentIdentifier{URI: uri.File("/my work/é.diderot")}, published: make(chan *protocol.PublishDiagnosticsParams, 100)}
	ended := make(chan error)
	go func() { ended <- Serve(context.Background(), theirs) }()
	ctx, conn, server := protocol.NewClient(context.Background(), e, jsonrpc2.NewHeaderStream(ours))
	e.server = server
	t.Cleanup(func() {
		e.check(server.Shutdown(ctx))
		e.check(server.Exit(ctx))
		e.check(<-ended)
		_ = conn.Close() // nothing more is sent
	})
	_, err := server.Initialize(ctx, &protocol.InitializeParams{})
	e.check(err)
	e.check(server.DidOpen(ctx, &protocol.DidOpenTextDocumentParams{TextDocument: protocol.TextDocumentItem{URI: e.file.URI, Text: text}}))
	return e
}

func (e *editor) change(text string) {
	e.version++
	e.check(e.server.DidChange(e.Context(), &protocol.DidChangeTextDocumentParams{
		TextDocument:   protocol.VersionedTextDocumentIdentifier{TextDocumentIdentifier: e.file, Version: e.version},
		ContentChanges: []protocol.TextDocumentContentChangeEvent{&protocol.TextDocumentContentChangeWholeDocument{Text: text}},
	}))
}

func show(r protocol.Range) string {
	return fmt.Sprintf("%d:%d-%d:%d", r.Start.Line, r.Start.Character, r.End.Line, r.End.Character)
}

func (e *editor) wantFaults(want string) {
	e.Helper()
	got := ""
	for _, d := range (<-e.published).Diagnostics {
		got += fmt.Sprintf("%s %d %s\n", show(d.Range), d.Severity, d.Message)
	}
	if !strings.HasPrefix(got, want) || strings.Count(got, "\n") != len(strings.FieldsFunc(want, func(r rune) bool { return r == '\n' })) {
		e.Errorf("got the faults\n%swant\n%s", got, want)
	}
}

func (e *editor) at(line, character uint32) protocol.TextDocumentPositionParams {
	return protocol.TextDocumentPositionParams{TextDocument: e.file, Position: protocol.Position{Line: line, Character: character}}
}

// describe returns the hover at a place, and where its definition is.
func (e *editor) describe(line, character uint32) (text string) {
	e.Helper()
	hover, err := e.server.Hover(e.Context(), &protocol.HoverParams{TextDocumentPositionParams: e.at(line, character)})
	if e.check(err); hover != nil && hover.Contents != nil {
		text = strings.NewReplacer("```diderot\n", "", "\n```\n", " // ", "\n```", "").Replace(hover.Contents.(*protocol.MarkupContent).Value)
	}
	definition, err := e.server.Definition(e.Context(), &protocol.DefinitionParams{TextDocumentPositionParams: e.at(line, character)})
	e.check(err)
	if location, ok := definition.(*protocol.Location); ok && location.URI == e.file.URI {
		text += " @" + show(location.Range)
	}
	return text
}

const program = `#version 2.0
input image(2)[] img ("the *scan*");
field#1(2)[] F = ctmr ⊛ img;
function real half(real x) = x/2;
strand S(int i) {
    output vec2 pos = [i, 0];
    update {
        /* 𝛁 */ real x = half(|∇F(pos)|) + dot(pos, pos);
        foreach (S p in sphere(x)) pos = p.pos*sqrt(x);
    }
}
create_collection { S(i) | i in 0..1 }
`

func TestFaultsFollowTheText(t *testing.T) {
	e := open(t, program)
	e.wantFaults("")
	e.change(strings.NewReplacer("|∇F(", "|∇⊗∇F(", "sqrt", "sqr").Replace(program))
	e.wantFaults("7:32-7:36 1 `∇⊗∇F` needs continuity 2, but `ctmr` gives 1; use `bspln3` or `c4hexic`, and declare `F` as `field#2(2)[]`\n8:47-8:50 1 sqr is not declared")
	e.change("\ufeffreal 1")
	e.wantFaults("0:6-0:7 1 expected a name")
	e.change(strings.Replace(program, "strand", "input int n = 1/0; strand", 1))
	e.wantFaults("4:10-4:11 2 n is never used")
	e.wantFaults("4:15-4:16 1 this default cannot be computed: it divides by zero, or an index or an int is out of range\n4:10-4:11 2 n is never used")
	e.check(e.server.DidClose(t.Context(), &protocol.DidCloseTextDocumentParams{TextDocument: e.file}))
	e.wantFaults("")
}

func TestImports(t *testing.T) {
	dir := t.TempDir()
	t.Setenv("XDG_CACHE_HOME", dir)
	path := filepath.Join(dir, "shapes.diderot")
	const shapes = "real unused = 1;\n// Gives the area\n// of a square.\nfunction real area(real s) = s*s;\n"
	e := open(t, "")
	e.wantFaults("")
	e.check(os.WriteFile(path, []byte(shapes), 0o600))
	e.change(fmt.Sprintf("import %q;\nimport \"std/colour\";\noutput vec3 x = grey(area(2));", path))
	e.wantFaults("")
	if got := e.describe(2, 22); got != "function real area(real s) // Gives the area of a square." {
		t.Errorf("the hover is %q", got)
	}
	for character, want := range map[uint32]string{22: "area", 17: "grey"} {
		found, err := e.server.Definition(t.Context(), &protocol.DefinitionParams{TextDocumentPositionParams: e.at(2, character)})
		e.check(err)
		place := found.(*protocol.Location)
		text, err := os.ReadFile(place.URI.FsPath())
		e.check(err)
		if got := strings.Split(string(text), "\n")[place.Range.Start.Line][place.Range.Start.Character:place.Range.End.Character]; got != want {
			t.Errorf("the definition of %s is at %q", want, got)
		}
	}

	// What is typed into an imported file counts at once, and what is saved once that is closed.
	other := protocol.TextDocumentItem{URI: uri.File(path), Text: strings.Replace(shapes, "s*s", "s*t", 1)}
	e.check(e.server.DidOpen(t.Context(), &protocol.DidOpenTextDocumentParams{TextDocument: other}))
	e.wantFaults("3:31-3:32 1 t is not declared")
	e.wantFaults(fmt.Sprintf("0:7-0:%d 1 line 4 of %s: t is not declared", 7+len(strconv.Quote(path)), path))
	e.check(e.server.DidClose(t.Context(), &protocol.DidCloseTextDocumentParams{TextDocument: protocol.TextDocumentIdentifier{URI: other.URI}}))
	e.wantFaults("")
	e.wantFaults("")
}

func TestHoverAndDefinition(t *testing.T) {
	e := open(t, "")
	for _, text := range []string{program, strings.ReplaceAll(program, "\n", "\r\n"), strings.Replace(program, "    }\n}", "  x = ; }\n}", 1)} {
		e.change(text)
		for place, want := range map[[2]uint32]string{
			{2, 24}:  `input image(2)[] img // the \*scan\* @1:17-1:20`,
			{2, 27}:  `input image(2)[] img // the \*scan\* @1:17-1:20`,
			{2, 17}:  "kernel#1",
			{3, 29}:  "real x @3:24-3:25",
			{7, 26}:  "function real half(real x) @3:14-3:18",
			{7, 32}:  "∇ (field#1(2)[]) -> field#0(2)[2] // The gradient.",
			{7, 33}:  "field#1(2)[] F @2:13-2:14",
			{7, 44}:  "dot (vec2, vec2) -> real // Sums the last index of the left against the first of the right.",
			{8, 31}:  "real x @7:22-7:23",
			{8, 43}:  "output vec2 pos @5:16-5:19",
			{8, 47}:  "sqrt (real) -> real // The square root.",
			{5, 22}:  "vec2",
			{11, 20}: "strand S(int i) @4:7-4:8",
			{0, 3}:   "", {99, 99}: "", {1<<32 - 1, 1<<32 - 1}: "",
		} {
			if got := e.describe(place[0], place[1]); got != want {
				t.Errorf("at %d, got %q, want %q", place, got, want)
			}
		}
	}
}

func TestHoverWithNoStrand(t *testing.T) {
	e := open(t, `#version 2.0
input image(1)[] img;
output int[] n = histogram({ blur(img, 1)[p] | p in voxels(img) }, 0, 1, 2);
initialize { while (n[0] > 0) { field(1)[] G(x) = x; n[0] -= int(G(1)); } }`)
	for place, want := range map[[2]uint32]string{
		{2, 18}: "histogram (s, real lo, real hi, int n) -> int[] // How many elements of s are in each of n equal bins from lo to hi.",
		{2, 30}: "blur (image(1)[], real) -> image(1)[] // A Gaussian blur, whose deviation is in world units.",
		{2, 42}: "int p @2:47-2:48",
		{3, 53}: "output int[] n @2:13-2:14",
		{3, 65}: "field(1)[] G @3:43-3:44",
	} {
		if got := e.describe(place[0], place[1]); got != want {
			t.Errorf("at %d, got %q, want %q", place, got, want)
		}
	}
}

func TestHoverAfterABrokenValue(t *testing.T) {
	e := open(t, "real a = 1 + ;\nreal b = a;")
	if got, want := e.describe(1, 9), "real a @0:5-0:6"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestImageThatComesLater(t *testing.T) {
	t.Chdir(t.TempDir())
	text := strings.Replace(program, "x/2", `x/size(load_image("late.txt"))[0]`, 1)
	e := open(t, text)
	e.wantFaults(`3:36-3:58 1 cannot tell the type of "late.txt"`)
	e.check(os.WriteFile("late.txt", []byte("1\n2\n"), 0o600))
	e.change(text)
	e.wantFaults("")
}

func TestFormatting(t *testing.T) {
	e := open(t, "")
	for text, want := range map[string]string{
		program:  "",
		"real (": "",
		strings.Replace(program, "x/2", "x / 2", 1): "3:0-3:35 function real half(real x) = x/2;",
		strings.TrimSpace(program):                  "11:0-11:38 create_collection { S(i) | i in 0..1 }\n",
	} {
		e.change(text)
		edits, err := e.server.Formatting(t.Context(), &protocol.DocumentFormattingParams{TextDocument: e.file})
		got := ""
		for _, edit := range edits {
			got += show(edit.Range) + " " + edit.NewText
		}
		if e.check(err); got != want {
			t.Errorf("got the edits %q, want %q", got, want)
		}
	}
}
