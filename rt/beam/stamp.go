package beam

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"strings"
	"time"

	"github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem"

	_ "github.com/godiderot/diderot/rt/internal/format/load/all" // a study may have any format
)

// A stamp is the state of a file or a folder, such as its size and time, by which a change is
// noticed.
type stamp struct {
	text  string      // "" if the state is unknown, which counts as a change
	local fs.FileInfo // nil unless it is a local file
}

func (a stamp) isSameAs(b stamp) bool {
	return a.text != "" && a.text == b.text && (a.local == nil || os.SameFile(a.local, b.local))
}

func (s *store) stamp(name string, mayBeFolder bool) stamp {
	system, err := s.system(name)
	if system == nil {
		if info, statErr := os.Stat(name); statErr == nil && err == nil {
			return stamp{fmt.Sprint(info.Size(), info.ModTime().UnixNano()), info}
		}
		return stamp{text: "absent"}
	}
	size, err := system.Size(s.ctx, name)
	if err != nil && !mayBeFolder {
		return stamp{text: "absent"}
	}
	if err != nil || strings.HasSuffix(name, "/") {
		entries, _ := s.list(name) // it has none if it is not there
		return stamp{text: "/" + strings.Join(entries, "/")}
	}
	modified, err := s.modified(system, name)
	if err != nil {
		return stamp{}
	}
	return stamp{text: fmt.Sprint(size, modified.UnixNano())}
}

func (s *store) modified(system filesystem.Interface, name string) (time.Time, error) {
	if getter, ok := system.(filesystem.LastModifiedGetter); ok {
		return getter.LastModified(s.ctx, name)
	}
	return time.Unix(0, 0), errors.ErrUnsupported
}
