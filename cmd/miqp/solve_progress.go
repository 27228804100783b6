package main

import (
	"fmt"
	"io"
	"os"
	"time"

	"golang.org/x/term"

	"github.com/miqp/miqp/bnb"
)

const (
	// logDelay keeps a short solve from printing, or paying for, any log.
	logDelay = 900 * time.Millisecond
	// logSpacing is the least time between lines.
	logSpacing = 200 * time.Millisecond
	// logHeartbeat is the most time between lines that stay, when nothing improves.
	logHeartbeat = 5 * time.Second

	logColumns = "%1s %8s %11v %9v %16s %16s %10s"
	eraseLine  = "\r\x1b[K"
)

func isTerminal(w io.Writer) bool {
	file, ok := w.(*os.File)
	return ok && term.IsTerminal(int(file.Fd())) && os.Getenv("TERM") != "dumb"
}

// progressLog prints a table of a running search. A line that starts with * has a new best point.
type progressLog struct {
	print   func(string)
	suffix  string // names the file, where several share the log
	verbose bool
	live    bool // keep the latest figures on a last line that is rewritten in place

	last, lastKept time.Duration // when a line was last printed, and last printed to stay
	improved       bool          // since the last line
}

func (l *progressLog) observe(p bnb.Progress) {
	l.improved = l.improved || p.Improved
	if p.Elapsed < logDelay || p.Elapsed < l.last+logSpacing {
		return
	}
	// A tenth is forgiven, since reports do not come exactly on the second.
	keep := l.last == 0 || l.improved || p.Elapsed >= l.lastKept+logHeartbeat*9/10
	if !keep && !l.live {
		return
	}
	text, mark := "", ""
	if l.last == 0 {
		text = fmt.Sprintf(logColumns+"\n", "", "time", "nodes", "open", "incumbent", "bound", "gap")
	} else if l.live {
		text = eraseLine
	}
	if l.improved {
		mark = "*"
	}
	text += fmt.Sprintf(logColumns, mark, fmt.Sprintf("%.1fs", p.Elapsed.Seconds()),
		p.Nodes, p.OpenNodes, numberText(p.Objective), numberText(p.Bound), gapText(p.Gap))
	if keep {
		text, l.lastKept = text+l.suffix+"\n", p.Elapsed
	}
	l.last, l.improved = p.Elapsed, false
	l.print(text)
}

// explain prints one of the solver's own lines.
func (l *progressLog) explain(line string) {
	if l.live && l.last > 0 {
		line = eraseLine + line
	}
	l.print(line + l.suffix + "\n")
}

func (l *progressLog) close() {
	if l.live && l.last > 0 {
		l.print(eraseLine)
	}
}

// solveWatcher hands a solve's progress to the log and the plot. Either may be nil.
type solveWatcher struct {
	log   *progressLog
	trace *searchTrace
}

func (b *solveBatch) newWatcher(job solveJob) solveWatcher {
	var w solveWatcher
	if !b.quiet {
		w.log = &progressLog{print: b.log, verbose: b.verbose, live: b.onTerminal && b.jobs == 1}
		if b.several {
			w.log.suffix = "  " + displayName(job.file)
		}
	}
	if job.plot != "" {
		w.trace = &searchTrace{}
	}
	return w
}

func (w solveWatcher) attach(options bnb.Options) bnb.Options {
	if w.log != nil && w.log.verbose {
		options.Log = w.log.explain
	}
	switch {
	case w.log != nil && w.trace != nil:
		options.Progress = func(p bnb.Progress) { w.log.observe(p); w.trace.observe(p) }
	case w.log != nil:
		options.Progress = w.log.observe
	case w.trace != nil:
		options.Progress = w.trace.observe
	}
	return options
}

func (w solveWatcher) close() {
	if w.log != nil {
		w.log.close()
	}
}

func (w solveWatcher) savePlot(o *solveOutcome) error {
	if w.trace == nil {
		return nil
	}
	return w.trace.save(o.plot, displayName(o.file), &o.result)
}
