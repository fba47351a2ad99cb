package lsp

import "go.lsp.dev/protocol"

// codec is the protocol's JSON, which knows its unions.
type codec struct{}

func (codec) Marshal(v any) ([]byte, error) { return protocol.Marshal(v) }

func (codec) Unmarshal(data []byte, v any) error { return protocol.Unmarshal(data, v) }
