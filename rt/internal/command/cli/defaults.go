package cli

import (
	"io"
	"slices"
	"sync"

	"github.com/godiderot/diderot/rt/internal/program"
)

// A defaultMemory keeps the last computed default of each input of a [Session]. Finding one may take a
// look at a whole image, which a drag of the camera should not wait for again and again.
type defaultMemory struct {
	mutex sync.Mutex
	last  map[int]rememberedDefault
}

type rememberedDefault struct {
	changes Changes // of the run that computed it
	value   program.Argument
}

func (m *defaultMemory) keep(values map[int]program.Argument, changes Changes) {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	if m.last == nil {
		m.last = map[int]rememberedDefault{}
	}
	for input, value := range values {
		m.last[input] = rememberedDefault{changes, value}
	}
}

// recall returns the default that c would compute for an input, if nothing that it follows has changed.
func (m *defaultMemory) recall(c *command, input int, changes Changes) (_ program.Argument, ok bool) {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	last, ok := m.last[input]
	if !ok || c.args[input].Set || c.files[input] != nil {
		return program.Argument{}, false
	}
	for i, in := range c.Inputs {
		before, wasChanged := last.changes[in.Name]
		now, isChanged := changes[in.Name]
		matters := in.Type.Dim > 0 || slices.Contains(c.Inputs[input].Follows, i) // any image may give the world its frame
		if matters && (wasChanged != isChanged || !slices.Equal(before, now)) {
			return program.Argument{}, false
		}
	}
	return last.value, true
}

// A watchedWriter notes whether anything has been written.
type watchedWriter struct {
	io.Writer
	isUsed bool
}

func (w *watchedWriter) Write(text []byte) (int, error) {
	w.isUsed = w.isUsed || len(text) > 0
	return w.Writer.Write(text)
}
