package compile

import "runtime/debug"

// Version returns the version of the module that the command was built from.
func Version() string {
	const module = "github.com/godiderot/diderot"
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, m := range append(info.Deps, &info.Main) {
			if m.Path == module && m.Version != "" {
				return m.Version
			}
		}
	}
	return "(devel)"
}
