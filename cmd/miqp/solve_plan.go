package main

import (
	"fmt"
	"io"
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
func (f *solveFlags) plan(stdin io.Reader, files []string) ([]solveJob, error) {
	if first := slices.Index(files, stdinPath); first >= 0 && slices.Contains(files[first+1:], stdinPath) {
		return nil, errStdinTwice
	}
	jobs := make([]solveJob, len(files))
	for i, file := range files {
		expand := strings.NewReplacer(namePlaceholder, modelStem(file)).Replace
		jobs[i] = solveJob{file, expand(f.start), expand(f.solution), expand(f.plot)}
	}
	if f.solution == "" && f.plot == "" {
		return jobs, nil
	}
	claims := newFileClaims(stdin)
	for _, job := range jobs {
		claims.read(job.file, "the model "+displayName(job.file))
		if !job.resumes() {
			claims.read(job.start, "the start of "+displayName(job.file))
		}
	}
	for _, job := range jobs {
		if err := claimOutput(claims, job.solution, "the solution of "+displayName(job.file), atomicfile.Check); err != nil {
			return nil, err
		}
		if err := claimOutput(claims, job.plot, "the plot of "+displayName(job.file), plot.Check); err != nil {
			return nil, err
		}
	}
	return jobs, nil
}

// resumes reports whether the job is to replace its start by its best point, which is how a search is carried on.
func (j solveJob) resumes() bool {
	return j.solution != "" && canonicalPath(j.start) == canonicalPath(j.solution)
}

func claimOutput(claims *fileClaims, path, purpose string, check func(string) error) error {
	if path == "" {
		return nil
	}
	if owner := claims.write(path, purpose); owner != "" {
		return fmt.Errorf("%s would overwrite %s at %s; in the path, %s stands for each model's name", purpose, owner, path, namePlaceholder)
	}
	return check(path)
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
