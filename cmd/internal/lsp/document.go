package lsp

import (
	"errors"
	"slices"
	"strings"
	"unicode/utf16"

	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"github.com/godiderot/diderot/cmd/internal/compile"
	"github.com/godiderot/diderot/frontend/check"
	"github.com/godiderot/diderot/frontend/format"
	"github.com/godiderot/diderot/frontend/imports"
	"github.com/godiderot/diderot/frontend/source"
)

// A document is one version of an open file.
type document struct {
	compile.Source
	uri      uri.URI
	version  int32
	lines    source.Text
	images   compile.ImageTypes
	analysis *compile.Analysis
	notes    *check.Notes
	imports  []string // the paths of the files that it has asked for
}

func newDocument(name uri.URI, version int32, text string, images compile.ImageTypes, read imports.Reader) *document {
	d := &document{Source: compile.Source{Path: name.FsPath(), Text: text}, uri: name, version: version, lines: source.Lines(text), images: images, notes: check.NewNotes()}
	d.Imported = func(path string) (string, error) {
		d.imports = append(d.imports, path)
		return read(path)
	}
	d.analysis = compile.Analyze(d.Source, compile.Options{Notes: d.notes, MayBeImported: true}, images)
	return d
}

// margin returns how many UTF-16 units come before a line's first column: 1 for a byte order
// mark, and otherwise 0.
func (d *document) margin(line int32) int {
	if line == 1 && strings.HasPrefix(d.Text, "\ufeff") {
		return 1
	}
	return 0
}

// position and pos convert between characters and the protocol's units of UTF-16.
func (d *document) position(p source.Pos) protocol.Position {
	if p.Line == 0 {
		return protocol.Position{}
	}
	line := p.Text(d.lines).Line(p.Line)
	units := len(utf16.Encode(line[:min(len(line), int(p.Col)-1)]))
	if p.File == nil {
		units += d.margin(p.Line)
	}
	return protocol.Position{Line: uint32(p.Line - 1), Character: uint32(units)}
}

func (d *document) pos(p protocol.Position) source.Pos {
	pos := source.Pos{Line: int32(p.Line) + 1, Col: 1}
	units := d.margin(pos.Line)
	for _, r := range d.lines.Line(pos.Line) {
		if units += utf16.RuneLen(r); uint32(units) > p.Character {
			break
		}
		pos.Col++
	}
	return pos
}

func (d *document) rangeOf(s source.Span) protocol.Range {
	return protocol.Range{Start: d.position(s.From), End: d.position(s.To)}
}

// location is rangeOf for a span that may be in an imported file.
func (d *document) location(s source.Span) protocol.Location {
	if file := s.From.File; file != nil {
		return protocol.Location{URI: uriOf(file), Range: d.rangeOf(s)}
	}
	return protocol.Location{URI: d.uri, Range: d.rangeOf(s)}
}

func (d *document) extent(f source.Diagnostic) protocol.Location {
	return d.location(f.Pos.Text(d.lines).Extent(f))
}

// diagnostics returns the faults in err, which may be nil, and the warnings.
func (d *document) diagnostics(err error) *protocol.PublishDiagnosticsParams {
	var faults source.List
	if !errors.As(err, &faults) && err != nil {
		faults = source.List{{Message: err.Error()}}
	}
	if d.analysis.Err() == nil { // an error may hide the use of a variable
		faults = slices.Concat(faults, d.analysis.Warnings())
	}
	list := []protocol.Diagnostic{}
	for _, f := range faults {
		severity := protocol.DiagnosticSeverityError
		if f.Warning {
			severity = protocol.DiagnosticSeverityWarning
		}
		shown := protocol.Diagnostic{Range: d.extent(f).Range, Severity: severity, Source: protocol.NewOptional("diderot"), Message: protocol.String(f.Message)}
		if f.Pos.File != nil { // it shows at the import, and leads from there to its place
			shown.Range = d.extent(source.Diagnostic{Pos: f.Pos.Trail()[0]}).Range
			shown.Message = protocol.String(f.Pos.LineName() + ": " + f.Message)
			shown.RelatedInformation = []protocol.DiagnosticRelatedInformation{{Location: d.extent(f), Message: f.Message}}
		}
		if f.Other != (source.Pos{}) {
			other := protocol.DiagnosticRelatedInformation{Location: d.extent(source.Diagnostic{Pos: f.Other}), Message: source.OtherPlace}
			shown.RelatedInformation = append(shown.RelatedInformation, other)
		}
		list = append(list, shown)
	}
	return &protocol.PublishDiagnosticsParams{URI: d.uri, Version: protocol.NewOptional(d.version), Diagnostics: list}
}

// innermost returns the smallest of the spans that contain the character at p.
func innermost[T any](all map[source.Span]T, p source.Pos) (best source.Span, found bool) {
	for s := range all {
		if s.Contains(p) && (!found || s.From.Compare(best.From) >= 0 && s.To.Compare(best.To) <= 0) {
			best, found = s, true
		}
	}
	return best, found
}

// meaning returns the span of the name or the operator at p, or of a name that ends just before
// p. It is a key of d.notes.Meanings.
func (d *document) meaning(p source.Pos) (source.Span, bool) {
	span, found := innermost(d.notes.Meanings, p)
	if line := d.lines.Line(p.Line); !found && p.Col > 1 && source.IsNameChar(line[p.Col-2]) {
		return innermost(d.notes.Meanings, source.Pos{Line: p.Line, Col: p.Col - 1})
	}
	return span, found
}

func (d *document) hover(p source.Pos) *protocol.Hover {
	span, found := d.meaning(p)
	m := d.notes.Meanings[span]
	if !found {
		span, found = innermost(d.notes.Types, p)
		m.Form = d.notes.Types[span]
	}
	if !found {
		return nil
	}
	text := strings.TrimSpace("```diderot\n" + m.Form + "\n```\n" + asText(m.Doc))
	return &protocol.Hover{Contents: &protocol.MarkupContent{Kind: protocol.MarkupKindMarkdown, Value: text}, Range: new(d.rangeOf(span))}
}

// asText keeps a description from being read as Markdown.
func asText(doc string) string {
	var text strings.Builder
	for i, r := range strings.Join(strings.Fields(doc), " ") {
		if strings.ContainsRune("\\`*_[]<>&~$", r) || i == 0 && strings.ContainsRune("#+-=|", r) {
			text.WriteByte('\\')
		}
		text.WriteRune(r)
	}
	return text.String()
}

func (d *document) definition(p source.Pos) protocol.DefinitionResult {
	span, _ := d.meaning(p)
	if declared := d.notes.Meanings[span].Declared; declared != (source.Span{}) {
		return new(d.location(declared))
	}
	return nil
}

// formatting replaces the lines from the first that changes to the last. It leaves a
// text with syntax errors alone, since the diagnostics tell of those.
func (d *document) formatting() []protocol.TextEdit {
	text, err := d.Format(format.AsWritten)
	old, formatted := d.lines, source.Lines(text)
	if err != nil || slices.Equal(old, formatted) {
		return []protocol.TextEdit{}
	}
	first := 0
	for len(old) > 1 && len(formatted) > 1 && old[0] == formatted[0] {
		old, formatted, first = old[1:], formatted[1:], first+1
	}
	for len(old) > 1 && len(formatted) > 1 && old[len(old)-1] == formatted[len(formatted)-1] {
		old, formatted = old[:len(old)-1], formatted[:len(formatted)-1]
	}
	last, lineEnd := int32(first+len(old)), "\n"
	if strings.Contains(d.Text, "\r\n") {
		lineEnd = "\r\n"
	}
	span := source.Span{From: source.Pos{Line: int32(first + 1), Col: 1}, To: source.Pos{Line: last, Col: int32(len(d.lines.Line(last)) + 1)}}
	return []protocol.TextEdit{{Range: d.rangeOf(span), NewText: strings.Join(formatted, lineEnd)}}
}
