// Package scripts runs the commands' script tests, in which a command is used as
// its users would use it.
package scripts

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

// Run runs the scripts in testdata. They have the go command with its caches, and
// the root of the repository as $REPO.
func Run(t *testing.T) {
	t.Helper()
	names := []string{"GOCACHE", "GOMODCACHE", "GOPROXY", "GOSUMDB", "GONOSUMDB", "GOFLAGS", "GOTOOLCHAIN", "GOMOD"}
	output, err := exec.CommandContext(t.Context(), "go", append([]string{"env"}, names...)...).Output()
	if err != nil {
		t.Fatal(err)
	}
	values := strings.Split(strings.ReplaceAll(string(output), "\r", ""), "\n")
	testscript.Run(t, testscript.Params{
		Dir:                 "testdata",
		RequireExplicitExec: true,
		Setup: func(env *testscript.Env) error {
			for i, name := range names[:len(names)-1] {
				env.Setenv(name, values[i])
			}
			for _, name := range []string{"HTTPS_PROXY", "HTTP_PROXY", "NO_PROXY", "https_proxy", "http_proxy", "no_proxy", "SSL_CERT_FILE"} {
				env.Setenv(name, os.Getenv(name))
			}
			env.Setenv("REPO", filepath.Dir(values[len(names)-1]))
			env.Setenv("DIDEROT_CACHE", filepath.Join(env.WorkDir, ".cache"))
			return nil
		},
	})
}
