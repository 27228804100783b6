package hostmemory

import (
	"io/fs"
	"math"
	"path"
	"slices"
	"strconv"
	"strings"
)

// controlGroupLimit returns the least limit on the process's control group and those above it, as Docker,
// Kubernetes, Slurm and systemd set them. A container may see its own group as the top one, under any name.
func controlGroupLimit(root fs.FS) uint64 {
	least := uint64(math.MaxUint64)
	memberships, _ := fs.ReadFile(root, "proc/self/cgroup") // with no such file there are no groups
	for line := range strings.Lines(string(memberships)) {
		_, rest, _ := strings.Cut(strings.TrimSpace(line), ":")
		controllers, group, _ := strings.Cut(rest, ":")
		mount, file := "sys/fs/cgroup", "memory.max"
		if controllers != "" { // version 1 has a tree for each controller
			if !slices.Contains(strings.Split(controllers, ","), "memory") {
				continue
			}
			mount, file = "sys/fs/cgroup/memory", "memory.limit_in_bytes"
		}
		for group = path.Clean("/" + group); ; group = path.Dir(group) {
			least = min(least, limitIn(root, path.Join(mount, group, file)))
			if group == "/" {
				break
			}
		}
	}
	return least
}

func limitIn(root fs.FS, file string) uint64 {
	const unset = 1 << 62 // version 1 writes a number near 2^63 where version 2 writes "max"
	text, _ := fs.ReadFile(root, file)
	limit, err := strconv.ParseUint(strings.TrimSpace(string(text)), 10, 64)
	if err != nil || limit >= unset {
		return math.MaxUint64
	}
	return limit
}
