package main

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/miqp/miqp/internal/atomicfile"
	"github.com/miqp/miqp/internal/plot"
)

// namePlaceholder, in the path of --start, --solution or --plot, stands for the model file's name.
const namePlaceholder = "{name}"

// solveJob is one model and the files that go with it. An empty path is none.
type solveJob struct {
	file, start, solution, plot string
}

// plan returns a job for each file, having made sure that no result will be lost or overwrite another file.
func (f *solveFlags) plan(files []string) ([]solveJob, error) {
	if first := slices.Index(files, stdinPath); first >= 0 && slices.Contains(files[first+1:], stdinPath) {
		return nil, errStdinTwice
	}
	taken := map[string]string{}
	if f.solution != "" || f.plot != "" {
		for _, file := range files {
			taken[canonicalPath(file)] = "the model " + displayName(file)
		}
	}
	jobs := make([]solveJob, len(files))
	for i, file := range files {
		expand := strings.NewReplacer(namePlaceholder, modelStem(file)).Replace
		jobs[i] = solveJob{file, expand(f.start), expand(f.solution), expand(f.plot)}
		if err := claimOutput(taken, jobs[i].solution, "the solution of "+displayName(file), atomicfile.Check); err != nil {
			return nil, err
		}
		if err := claimOutput(taken, jobs[i].plot, "the plot of "+displayName(file), plot.Check); err != nil {
			return nil, err
		}
	}
	return jobs, nil
}

func claimOutput(taken map[string]string, path, purpose string, check func(string) error) error {
	if path == "" {
		return nil
	}
	key := canonicalPath(path)
	if earlier, clash := taken[key]; clash {
		return fmt.Errorf("%s would overwrite %s at %s; in the path, %s stands for each model's name", purpose, earlier, path, namePlaceholder)
	}
	taken[key] = purpose
	return check(path)
}

// canonicalPath gives the usual spellings of one file the same text.
func canonicalPath(path string) string {
	if folder, err := os.Getwd(); err == nil && !filepath.IsAbs(path) {
		path = filepath.Join(folder, path)
	}
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		return resolved
	}
	return filepath.Clean(path)
}

// modelStem is the name of a model file without its folder and the extensions of its format.
func modelStem(path string) string {
	if path == stdinPath {
		return "stdin"
	}
	name := filepath.Base(path)
	for {
		extension := filepath.Ext(name)
		if !slices.Contains(modelExtensions, strings.ToLower(strings.TrimPrefix(extension, "."))) {
			return name
		}
		name = strings.TrimSuffix(name, extension)
	}
}
