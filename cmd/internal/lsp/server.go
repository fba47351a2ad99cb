// Package lsp serves editors, by the Language Server Protocol.
package lsp

import (
	"context"
	"errors"
	"io"
	"sync"
	"time"

	"go.lsp.dev/jsonrpc2"
	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"github.com/godiderot/diderot/cmd/internal/compile"
)

type server struct {
	protocol.UnimplementedServer
	client protocol.Client
	exit   func()

	mutex     sync.Mutex // is held while a message is handled
	documents map[uri.URI]*document
	shutDown  bool

	lowering sync.Mutex // lets only one document be lowered at a time
}

// Serve answers one editor until it leaves.
func Serve(ctx context.Context, editor io.ReadWriteCloser) error {
	ctx, exit := context.WithCancel(ctx)
	defer exit()
	conn := jsonrpc2.NewConn(jsonrpc2.NewHeaderStream(editor), jsonrpc2.WithCodec(codec{}))
	s := &server{client: protocol.ClientDispatcher(conn), exit: exit, documents: map[uri.URI]*document{}}
	// The library's own way to serve handles messages concurrently, so a hover could overtake
	// the change before it. Here they are handled one at a time.
	handle := protocol.ServerHandler(s, jsonrpc2.MethodNotFoundHandler)
	conn.Go(ctx, func(ctx context.Context, request *jsonrpc2.Request) (any, error) {
		s.mutex.Lock()
		defer s.mutex.Unlock()
		result, err := handle(ctx, request)
		if !request.IsCall() { // a notification has no reply, and an error would end the connection
			err = nil
		}
		return result, err
	})
	select {
	case <-conn.Done():
		if err := conn.Err(); ctx.Err() == nil && !errors.Is(err, io.EOF) {
			return err
		}
	case <-ctx.Done():
	}
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if ctx.Err() != nil && !s.shutDown {
		return errors.New("the editor has sent exit before shutdown")
	}
	return nil
}

func (s *server) Initialize(context.Context, *protocol.InitializeParams) (*protocol.InitializeResult, error) {
	return &protocol.InitializeResult{
		ServerInfo: protocol.ServerInfo{Name: "diderot", Version: protocol.NewOptional(compile.Version())},
		Capabilities: protocol.ServerCapabilities{
			TextDocumentSync:           &protocol.TextDocumentSyncOptions{OpenClose: new(true), Change: new(protocol.TextDocumentSyncKindFull)},
			HoverProvider:              protocol.Boolean(true),
			DefinitionProvider:         protocol.Boolean(true),
			DocumentFormattingProvider: protocol.Boolean(true),
		},
	}, nil
}

func (s *server) Shutdown(context.Context) error {
	s.shutDown = true
	return nil
}

func (s *server) Exit(context.Context) error {
	s.exit()
	return nil
}

func (s *server) DidOpen(ctx context.Context, p *protocol.DidOpenTextDocumentParams) error {
	d := newDocument(p.TextDocument.URI, p.TextDocument.Version, p.TextDocument.Text, compile.ImageTypes{}, s.read)
	return errors.Join(s.take(ctx, d), s.recheckImporters(ctx, d.Path))
}

func (s *server) DidChange(ctx context.Context, p *protocol.DidChangeTextDocumentParams) error {
	old := s.documents[p.TextDocument.URI]
	if old == nil || len(p.ContentChanges) == 0 {
		return nil
	}
	if whole, ok := p.ContentChanges[len(p.ContentChanges)-1].(*protocol.TextDocumentContentChangeWholeDocument); ok {
		d := newDocument(old.uri, p.TextDocument.Version, whole.Text, old.images, s.read)
		return errors.Join(s.take(ctx, d), s.recheckImporters(ctx, d.Path))
	}
	return nil // we have asked for whole texts
}

func (s *server) DidClose(ctx context.Context, p *protocol.DidCloseTextDocumentParams) error {
	delete(s.documents, p.TextDocument.URI)
	cleared := s.client.PublishDiagnostics(ctx, &protocol.PublishDiagnosticsParams{URI: p.TextDocument.URI, Diagnostics: []protocol.Diagnostic{}})
	return errors.Join(cleared, s.recheckImporters(ctx, p.TextDocument.URI.FsPath()))
}

// take makes d the current version of its file, and reports the faults that the front end
// finds. The few that only lowering finds follow once the typing pauses, since lowering may
// take seconds.
func (s *server) take(ctx context.Context, d *document) error {
	const pause = 300 * time.Millisecond
	if s.documents[d.uri] = d; d.analysis.Err() == nil {
		time.AfterFunc(pause, func() { s.lower(d) })
	}
	return s.client.PublishDiagnostics(ctx, d.diagnostics(d.analysis.Err()))
}

func (s *server) lower(d *document) {
	s.lowering.Lock()
	defer s.lowering.Unlock()
	ifCurrent := func(do func()) {
		s.mutex.Lock()
		defer s.mutex.Unlock()
		if s.documents[d.uri] == d && !s.shutDown {
			do()
		}
	}
	current := false
	if ifCurrent(func() { current = true }); !current {
		return
	}
	if _, err := d.analysis.Lower(); err != nil {
		ifCurrent(func() { _ = s.client.PublishDiagnostics(context.Background(), d.diagnostics(err)) }) // it fails only if the editor has gone
	}
}

func (s *server) Hover(_ context.Context, p *protocol.HoverParams) (*protocol.Hover, error) {
	if d := s.documents[p.TextDocument.URI]; d != nil {
		return d.hover(d.pos(p.Position)), nil
	}
	return nil, nil
}

func (s *server) Definition(_ context.Context, p *protocol.DefinitionParams) (protocol.DefinitionResult, error) {
	if d := s.documents[p.TextDocument.URI]; d != nil {
		return d.definition(d.pos(p.Position)), nil
	}
	return nil, nil
}

func (s *server) Formatting(_ context.Context, p *protocol.DocumentFormattingParams) ([]protocol.TextEdit, error) {
	if d := s.documents[p.TextDocument.URI]; d != nil {
		return d.formatting(), nil
	}
	return nil, nil
}
