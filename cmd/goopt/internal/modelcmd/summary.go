package modelcmd

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
	"text/tabwriter"
	"time"

	"github.com/goopt/goopt/ampl"
)

// shown is how many variables and rows a summary lists unless asked for all.
const shown = 20

func describeSize(facts ampl.Facts) string {
	goal := "minimize"
	switch {
	case facts.Objectives == 0:
		goal = "no objective"
	case facts.Maximize:
		goal = "maximize"
	}
	if facts.Objectives > 1 {
		goal += fmt.Sprintf(" the first of %d objectives", facts.Objectives)
	}
	return fmt.Sprintf("%s, %s, %s", counted(facts.Variables, "variable"), counted(facts.Rows, "row"), goal)
}

func counted(n int, thing string) string {
	if n == 1 {
		return "1 " + thing
	}
	return fmt.Sprintf("%d %ss", n, thing)
}

// A sheet prints labelled lines and tables with their columns aligned.
type sheet struct {
	*tabwriter.Writer
	buffer *bufio.Writer
}

func newSheet(w io.Writer) sheet {
	buffer := bufio.NewWriter(w)
	return sheet{tabwriter.NewWriter(buffer, 0, 0, 2, ' ', 0), buffer}
}

func (s sheet) line(label, format string, args ...any) {
	fmt.Fprintf(s, "%s\t%s\n", label, fmt.Sprintf(format, args...))
}

func (s sheet) close() error { return cmp.Or(s.Flush(), s.buffer.Flush()) }

// writeSummary prints a result for a person. The bits of wantSol choose the parts.
func writeSummary(w io.Writer, o *outcome, wantSol int, afterLog bool) error {
	s, brief := newSheet(w), wantSol&wantNoSummary == 0
	if afterLog {
		fmt.Fprintln(s)
	}
	if brief {
		s.verdict(o)
	}
	if all := wantSol&wantVariables != 0; all || brief {
		s.variables(o, all)
	}
	if all := wantSol&wantDuals != 0; all || brief {
		s.duals(o, all)
	}
	return s.close()
}

func (s sheet) verdict(o *outcome) {
	facts := o.model.Facts()
	s.line("status", "%s", o.Message)
	if facts.Objectives > 0 && !math.IsNaN(o.F) {
		s.line("objective", "%s = %.12g", o.model.ObjectiveName(), o.F)
	}
	if !math.IsNaN(o.Residual) {
		s.line("residual", "%.2g", o.Residual)
	}
	if facts.Rows > 0 && !math.IsNaN(o.Violation) {
		s.line("violation", "%.2g", o.Violation)
	}
	s.line("method", "%s: %s, %s", o.Method, counted(o.Iterations, "iteration"), counted(o.Evaluations, "evaluation"))
	s.line("time", "%s to read, %s to solve", seconds(o.readTime.Seconds()), seconds(o.Elapsed.Seconds()))
}

func (s sheet) variables(o *outcome, all bool) {
	count := len(o.X)
	if !all {
		count = min(count, shown)
	}
	if count == 0 {
		return
	}
	if slices.ContainsFunc(o.BoundDuals[:count], func(dual float64) bool { return dual != 0 }) {
		fmt.Fprint(s, "\nvariable\tvalue\tbound dual\n")
	} else {
		fmt.Fprint(s, "\nvariable\tvalue\n")
	}
	for j, value := range o.X[:count] {
		if dual := o.BoundDuals[j]; dual != 0 {
			s.line(o.model.VariableName(j), "%.10g\t%.6g", value, dual)
		} else {
			s.line(o.model.VariableName(j), "%.10g\t", value)
		}
	}
	if count < len(o.X) {
		fmt.Fprintf(s, "and %d more; wantsol=2 or --json lists all\n", len(o.X)-count)
	}
}

func (s sheet) duals(o *outcome, all bool) {
	count := len(o.Duals)
	if !all {
		count = min(count, shown)
	}
	if count == 0 {
		return
	}
	fmt.Fprint(s, "\nrow\tdual\n")
	for i, dual := range o.Duals[:count] {
		s.line(o.model.RowName(i), "%.10g", dual)
	}
	if count < len(o.Duals) {
		fmt.Fprintf(s, "and %d more; wantsol=4 or --json lists all\n", len(o.Duals)-count)
	}
}

// seconds writes a time with three digits, in the unit that suits it.
func seconds(value float64) string {
	unit := math.Pow10(max(int(math.Floor(math.Log10(max(value*1e9, 1))))-2, 0))
	return time.Duration(math.Round(value*1e9/unit) * unit).String()
}
