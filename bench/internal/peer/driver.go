package peer

import (
	"bytes"
	"cmp"
	"context"
	"embed"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
)

//go:embed driver/*.py
var scripts embed.FS

// Ask runs the job in a new process of that Python, so that a peer's crash costs only this answer.
// A peer is skipped if it or that Python is missing. The driver itself needs numpy and scipy.
func Ask(ctx context.Context, python string, job Job) (Reply, error) {
	folder, err := os.MkdirTemp("", "miqp-peer-")
	if err != nil {
		return Reply{}, err
	}
	defer os.RemoveAll(folder) //nolint:errcheck // it is a temporary folder
	request, err := json.Marshal(job)
	if err != nil {
		return Reply{}, err
	}
	in, out := filepath.Join(folder, "job.json"), filepath.Join(folder, "reply.json")
	if err := errors.Join(os.CopyFS(folder, scripts), os.WriteFile(in, request, 0o600)); err != nil {
		return Reply{}, err
	}
	var stderr bytes.Buffer
	process := exec.CommandContext(ctx, python, filepath.Join(folder, "driver", "main.py"), in, out)
	process.Stderr = &stderr
	// The idle threads of numpy would spin beside the peer.
	threads := strconv.Itoa(max(job.Threads, 1))
	process.Env = append(os.Environ(), "OMP_NUM_THREADS="+threads, "OPENBLAS_NUM_THREADS="+threads)
	switch err := process.Run(); {
	case errors.Is(err, exec.ErrNotFound) || errors.Is(err, os.ErrNotExist):
		return Reply{Skipped: "there is no " + python}, nil
	case ctx.Err() != nil:
		return Reply{}, ctx.Err()
	case err != nil:
		return Reply{}, errors.New(cmp.Or(lastLine(stderr.String()), err.Error()))
	}
	return readReply(out, len(job.Sequences))
}

func readReply(path string, sequences int) (reply Reply, err error) {
	text, err := os.ReadFile(path)
	if err == nil {
		err = json.Unmarshal(text, &reply)
	}
	if err == nil && reply.Skipped == "" && len(reply.Runs) != sequences {
		err = fmt.Errorf("the driver answered %d of %d sequences", len(reply.Runs), sequences)
	}
	return reply, err
}

// lastLine is the gist of a Python traceback.
func lastLine(text string) string {
	text = strings.TrimSpace(text)
	return text[strings.LastIndexByte(text, '\n')+1:]
}
