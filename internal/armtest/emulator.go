package armtest

import (
	"os/exec"
	"runtime"
	"sync"
)

// Emulator returns the path of qemu-aarch64, which runs executables for linux/arm64. It returns
// "" if that is not installed, or if this machine is an arm64 itself.
var Emulator = sync.OnceValue(func() string {
	path, err := exec.LookPath("qemu-aarch64")
	if err != nil || runtime.GOOS != "linux" || runtime.GOARCH == "arm64" {
		return ""
	}
	return path
})
