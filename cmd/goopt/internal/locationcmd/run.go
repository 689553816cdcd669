// Package locationcmd is the command "goopt location".
package locationcmd

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/goopt/goopt/cmd/goopt/internal/locationcmd/sites"
	"github.com/goopt/goopt/solver"
	"github.com/goopt/goopt/solver/location"
)

// The exit codes.
const (
	exitSolved      = 0
	exitFailed      = 1
	exitUsage       = 2
	exitUnfinished  = 3
	exitInterrupted = 130
)

// Run carries out the command, given the words after "location", and returns its exit code.
func Run(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	r, err := parse(args)
	switch {
	case errors.Is(err, flag.ErrHelp):
		fmt.Fprint(stdout, usage)
		return exitSolved
	case len(args) == 0:
		fmt.Fprint(stderr, usage)
		return exitUsage
	case err != nil:
		fmt.Fprintf(stderr, "goopt location: %v\nFor the flags, run: goopt location --help\n", err)
		return exitUsage
	}
	status, err := r.run(ctx, stdout, stderr)
	if errors.Is(err, location.ErrNotConvex) {
		err = fmt.Errorf("%w; --hull takes its convex hull instead", err)
	}
	if err != nil {
		fmt.Fprintf(stderr, "goopt location: %v\n", err)
	}
	switch {
	case status == solver.Canceled || errors.Is(err, errInterrupted):
		return exitInterrupted
	case err != nil:
		return exitFailed
	case status != solver.Converged:
		return exitUnfinished
	}
	return exitSolved
}

var errInterrupted = errors.New("interrupted before there was a point to report")

func (r *request) run(ctx context.Context, stdout, stderr io.Writer) (solver.Status, error) {
	progress := startProgress(stderr)
	defer progress.stop()

	m, err := r.load(ctx, progress)
	if err != nil {
		return solver.NotRun, err
	}
	for _, note := range m.Notes {
		progress.print(stderr, "note: "+note+"\n")
	}
	progress.show("laying out %d polygons", len(m.Polygons))
	r.solving.Callback = func(p location.Progress) bool {
		line := fmt.Sprintf("iteration %d: mean distance %.11g", p.Iteration, p.Objective)
		if progress.show("%s", line); r.outlev > 1 {
			progress.print(stderr, line+"\n")
		}
		return false
	}
	result, err := location.Solve(ctx, m.Problem, &r.solving)
	if result.Points == nil {
		return solver.NotRun, r.explain(m, err)
	}
	if r.json {
		progress.print(stdout, summaryJSON(m, &result))
	} else if r.outlev > 0 {
		progress.print(stdout, summaryText(m, &result))
	}
	var outErr, plotErr error
	if r.out != "" {
		progress.show("writing %s", r.out)
		outErr = m.Save(r.out, result.Points)
	}
	if r.plot != "" {
		progress.show("drawing %s", r.plot)
		plotErr = savePlot(r.plot, r.title, m, &result)
	}
	return result.Status, errors.Join(outErr, plotErr)
}

// load reads or generates the problem, but does not outwait an interrupt.
func (r *request) load(ctx context.Context, progress *progress) (*sites.Map, error) {
	var m *sites.Map
	loaded := make(chan error, 1)
	go func() {
		var err error
		if r.grid != nil {
			progress.show("generating polygons")
			m, err = r.generate()
		} else {
			progress.show("reading %s", r.file)
			m, err = r.read()
		}
		loaded <- err
	}()
	select {
	case <-ctx.Done():
		return nil, errInterrupted
	case err := <-loaded:
		if err != nil {
			return nil, r.explain(m, err)
		}
		return m, nil
	}
}

func (r *request) generate() (*sites.Map, error) {
	problem, err := r.grid.Problem()
	if err != nil {
		return nil, err
	}
	m := &sites.Map{Problem: problem}
	return m, m.ChooseHub(r.reading.Hub)
}

func (r *request) read() (*sites.Map, error) {
	if r.file == "-" {
		return sites.Read(os.Stdin, r.reading)
	}
	file, err := os.Open(r.file)
	if err != nil {
		return nil, err
	}
	defer file.Close() //nolint:errcheck // it was only read
	if info, err := file.Stat(); err == nil && info.Size() > sites.MaxFileSize {
		return nil, sites.ErrTooLarge
	}
	return sites.Read(file, r.reading)
}

// explain puts the user's names for the file and the polygon in an error.
func (r *request) explain(m *sites.Map, err error) error {
	var flaw *location.PolygonError
	var failure *fs.PathError
	if errors.As(err, &flaw) {
		err = fmt.Errorf("%s %w", m.Describe(flaw.Index), flaw.Err)
	} else if errors.As(err, &failure) {
		err = failure.Err
	}
	if r.grid != nil {
		return err
	}
	return fmt.Errorf("%s: %w", r.file, err)
}
