package memory

import (
	"testing"
	"testing/fstest"
)

func TestLimitsOfControlGroups(t *testing.T) {
	const (
		version1 = "40 36 0:36 / /sys/fs/cgroup/memory rw - cgroup cgroup rw,memory\n41 36 0:37 / /sys/fs/cgroup/cpu rw - cgroup cgroup rw,cpu\n"
		version2 = "30 23 0:26 / /sys/fs/cgroup rw shared:4 - cgroup2 cgroup2 rw\n"
	)
	for name, c := range map[string]struct {
		groups, mounts string
		files          map[string]string
		want           uint64
	}{
		"no groups":   {want: 1100},
		"no limit":    {"0::/\n", version2, map[string]string{"memory.max": "max\n"}, 1100},
		"a container": {"0::/\n", version2, map[string]string{"memory.max": "500\n", "memory.swap.max": "0\n"}, 500},
		"with swap":   {"0::/\n", version2, map[string]string{"memory.max": "500\n", "memory.swap.max": "max\n"}, 600},
		"a job's step": {"0::/job/step\n", version2, map[string]string{
			"job/memory.max": "300", "job/memory.swap.max": "20", "job/step/memory.max": "max", "other/memory.max": "1",
		}, 320},
		"version 1": {"2:cpu:/other\n4:memory:/job\n", version1, map[string]string{
			"memory/memory.limit_in_bytes": "9223372036854771712", "memory/job/memory.limit_in_bytes": "400",
			"memory/job/memory.memsw.limit_in_bytes": "450", "memory/other/memory.limit_in_bytes": "1",
		}, 450},
		"a container in version 1": {
			"4:memory:/docker/c0\n", "40 36 0:36 /docker/c0 /sys/fs/cgroup/memory ro - cgroup cgroup rw,memory\n",
			map[string]string{"memory/memory.limit_in_bytes": "200"}, 300,
		},
	} {
		root := fstest.MapFS{"proc/self/cgroup": {Data: []byte(c.groups)}, "proc/self/mountinfo": {Data: []byte(c.mounts)}}
		for file, text := range c.files {
			root["sys/fs/cgroup/"+file] = &fstest.MapFile{Data: []byte(text)}
		}
		if got := limit(root, 1000, 100); got != c.want {
			t.Errorf("%s: got %d, want %d", name, got, c.want)
		}
	}
}
