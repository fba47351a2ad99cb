package build

import (
	"crypto/sha256"
	"fmt"
	"hash/crc32"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"time"

	"github.com/godiderot/diderot"
	"github.com/godiderot/diderot/cmd/internal/compile"
	"github.com/godiderot/diderot/cmd/internal/safefile"
	"github.com/godiderot/diderot/rt/abi"
)

// maxCached is how many executables the cache keeps.
const maxCached = 100

// Cached returns an executable for this machine, and builds it unless an earlier
// call has. Compiled gets the program if it had to be compiled.
func Cached(src compile.Source, options compile.Options, compiled func(*compile.Program)) (string, error) {
	dir, err := cacheDir()
	if err != nil {
		return "", err
	}
	key := fmt.Sprintf("%s %s %#v", toolIdentity(), src.Fingerprint(), options) // all of them, so that none can be forgotten
	path := entry(dir, key)
	if isSound(path) {
		return path, nil
	}
	p, err := compile.Lower(src, options)
	if err != nil {
		return "", err
	}
	compiled(p)
	if p.ReadImages { // the source alone must not find it
		for _, in := range p.IR.Inputs {
			key += " " + in.Type.String()
		}
		if path = entry(dir, key); isSound(path) {
			return path, nil
		}
	}
	trim(dir)
	_ = os.Chmod(path, 0o700) //nolint:gosec // the new file will keep the permissions of a damaged one
	if err := save(p, path, abi.Arch(runtime.GOARCH), func(files []compile.File) ([]byte, error) { return local(files, diderot.Origin(), dir) }); err != nil {
		return "", err
	}
	return path, safefile.Write(path+sumSuffix, []byte(checksum(path)), 0o666)
}

func entry(dir, key string) string {
	return filepath.Join(dir, fmt.Sprintf("%.16x.exe", sha256.Sum256([]byte(key))))
}

func cacheDir() (string, error) {
	dir := os.Getenv("DIDEROT_CACHE")
	if dir == "" {
		base, err := os.UserCacheDir()
		if err != nil {
			return "", fmt.Errorf("%w; set DIDEROT_CACHE to a folder for built programs", err)
		}
		dir = filepath.Join(base, "diderot")
	}
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return "", fmt.Errorf("%w; set DIDEROT_CACHE to a folder for built programs", err)
	}
	return dir, nil
}

// toolIdentity changes whenever this compiler does.
func toolIdentity() string {
	if path, err := os.Executable(); err == nil {
		if info, err := os.Stat(path); err == nil {
			return fmt.Sprint(path, info.Size(), info.ModTime().UnixNano())
		}
	}
	return time.Now().String()
}

// sumSuffix names the file beside an executable that has its checksum.
const sumSuffix = ".sum"

// isSound reports whether an executable is as it was built, and marks it as just used.
// A crash or a full disk may have damaged it.
func isSound(path string) bool {
	want, _ := os.ReadFile(path + sumSuffix) // without it, nothing is known
	if len(want) == 0 || checksum(path) != string(want) {
		return false
	}
	_ = os.Chtimes(path, time.Time{}, time.Now()) // at worst it is trimmed early
	return true
}

// checksum returns a line about a file's bytes and whether it can be run, or "".
func checksum(path string) string {
	f, err := os.Open(path)
	if err != nil {
		return ""
	}
	defer func() { _ = f.Close() }() // it was only read
	sum := crc32.New(crc32.MakeTable(crc32.Castagnoli))
	info, statErr := f.Stat()
	if _, err := io.Copy(sum, f); err != nil || statErr != nil {
		return ""
	}
	return fmt.Sprintf("%d %08x %t\n", info.Size(), sum.Sum32(), info.Mode()&0o100 != 0)
}

// trim removes the executables that were used longest ago.
func trim(dir string) {
	entries, _ := os.ReadDir(dir) // a cache that cannot be trimmed still works
	var ours []os.FileInfo
	for _, e := range entries {
		if info, err := e.Info(); err == nil && cachedName.MatchString(e.Name()) {
			ours = append(ours, info)
		}
	}
	slices.SortFunc(ours, func(a, b os.FileInfo) int { return b.ModTime().Compare(a.ModTime()) })
	for _, info := range ours[min(len(ours), maxCached-1):] {
		_ = os.Remove(filepath.Join(dir, info.Name()))
		_ = os.Remove(filepath.Join(dir, info.Name()+sumSuffix))
	}
}

var cachedName = regexp.MustCompile(`^[0-9a-f]{32}\.exe$`)
