package lsp

import "go.lsp.dev/protocol"

// codec encodes JSON with the protocol package's own functions, which know its union types.
type codec struct{}

func (codec) Marshal(v any) ([]byte, error) { return protocol.Marshal(v) }

func (codec) Unmarshal(data []byte, v any) error { return protocol.Unmarshal(data, v) }
