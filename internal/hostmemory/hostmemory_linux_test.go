package hostmemory

import (
	"math"
	"testing"
	"testing/fstest"

	"github.com/stretchr/testify/assert"
)

const none = math.MaxUint64

func TestTheTightestLimitSetsTheBudget(t *testing.T) {
	for l, want := range map[limits]int{
		{none, none, none}:            Unlimited,
		{2_048_000_000, none, none}:   256_000_000,
		{none, 768 << 20, none}:       384 << 20,
		{none, none, 1 << 30}:         768 << 20,
		{none, 768 << 20, 256 << 20}:  192 << 20,
		{1 << 30, 768 << 20, 1 << 30}: 128 << 20,
	} {
		assert.Equal(t, want, l.budget(), l)
	}
}

func TestAContainersLimitIsFound(t *testing.T) {
	const v1, v2 = "sys/fs/cgroup/memory/", "sys/fs/cgroup/"
	for name, c := range map[string]struct {
		files map[string]string
		want  uint64
	}{
		"no groups": {nil, none},
		"Docker":    {map[string]string{"proc/self/cgroup": "0::/\n", v2 + "memory.max": "536870912\n"}, 512 << 20},
		"unlimited": {map[string]string{"proc/self/cgroup": "0::/\n", v2 + "memory.max": "max\n"}, none},
		"a job's step": {map[string]string{
			"proc/self/cgroup": "0::/job/step\n", v2 + "job/step/memory.max": "max\n", v2 + "job/memory.max": "4096\n", v2 + "other/memory.max": "1\n",
		}, 4096},
		"version 1, seen from inside": {map[string]string{
			"proc/self/cgroup": "5:cpu,cpuacct:/docker/1f\n4:memory:/docker/1f\n0::/\n", v1 + "memory.limit_in_bytes": "8192\n",
		}, 8192},
		"version 1, unlimited": {map[string]string{"proc/self/cgroup": "4:memory:/\n", v1 + "memory.limit_in_bytes": "9223372036854771712\n"}, none},
	} {
		root := fstest.MapFS{}
		for file, text := range c.files {
			root[file] = &fstest.MapFile{Data: []byte(text)}
		}
		assert.Equal(t, c.want, controlGroupLimit(root), name)
	}
}
