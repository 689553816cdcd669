package solver_test

import (
	"errors"
	"math"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/goopt/goopt/solver"
	"github.com/goopt/goopt/solver/set"
)

func TestBadInputIsRefusedByName(t *testing.T) {
	type input struct {
		solver.Problem
		solver.Options
		start []float64
	}
	rows := func(lower, upper float64, col int) *solver.Constraints {
		nothing := func(_, _ []float64) {}
		return &solver.Constraints{Lower: []float64{lower}, Upper: []float64{upper}, Func: nothing, Jac: nothing, Rows: []int{0}, Cols: []int{col}}
	}
	for want, spoil := range map[string]func(*input){
		"no variables":                 func(in *input) { in.start = nil },
		"the start of x[1] is NaN":     func(in *input) { in.start[1] = math.NaN() },
		"no objective":                 func(in *input) { in.Func = nil },
		"box: it has 2 variables":      func(in *input) { in.Problem.Set = set.Box(filled(2, 0), nil) },
		"the projection function":      func(in *input) { in.Problem.Set = set.Func(nil) },
		"projection: no luck":          func(in *input) { in.Problem.Set = set.Func(func([]float64) error { return errors.New("no luck") }) },
		"entry 0 is at (3, 0)":         func(in *input) { in.Hess.Rows[0] = 3 },
		"outer term 0 repeats":         func(in *input) { in.Hess.Outer = [][]int{{1, 1}} },
		"outside the 1×3 matrix":       func(in *input) { in.Constraints = rows(0, 1, -1) },
		"c[0] has the lower bound 2":   func(in *input) { in.Constraints = rows(2, 1, 0) },
		"does not take general constr": func(in *input) { in.Constraints, in.Method = rows(0, 1, 0), "spg" },
		`option method: it must be`:    func(in *input) { in.Method = "simplex" },
		"option tol":                   func(in *input) { in.Tol = math.NaN() },
		"option maxiter":               func(in *input) { in.MaxIter = -1 },
		"option maxtime":               func(in *input) { in.MaxTime = -time.Second },
		"option spg_window":            func(in *input) { in.SPG.Window = -3 },
	} {
		in := input{Problem: valley(3), start: filled(3, 0)}
		spoil(&in)
		r, err := solver.Minimize(t.Context(), in.Problem, in.start, &in.Options)
		if err == nil || !strings.Contains(err.Error(), want) || r.Status == solver.Converged {
			t.Errorf("got %v (%v), want %q", err, r.Status, want)
		}
	}
}

func TestAnEmptySetIsInfeasible(t *testing.T) {
	p := valley(2)
	p.Set = set.Box([]float64{0, 2}, []float64{1, 1})
	if r, err := solver.Minimize(t.Context(), p, filled(2, 0), nil); r.Status != solver.Infeasible || !errors.Is(err, set.ErrEmpty) {
		t.Errorf("got %v: %v", r.Status, err)
	}
}

func TestOptionsByName(t *testing.T) {
	var o solver.Options
	for name, value := range map[string]string{
		"METHOD": "SPG", "tol": "1d-8", "maxiter": "1e3", "maxeval": "50.0", "maxtime": "1.5",
		"threads": "1", "seed": "18446744073709551615", "outlev": "2", "parallel": "True",
	} {
		if err := o.Set(name, value); err != nil {
			t.Error(err)
		}
	}
	for name, value := range map[string]string{
		"method": "best", "tol": "0", "maxiter": "2.5", "maxeval": "0", "maxtime": "nan", "threads": "-1", "seed": "-1", "tolerance": "1",
	} {
		if err := o.Set(name, value); err == nil || !strings.Contains(err.Error(), name) {
			t.Errorf("%s=%s gives %v", name, value, err)
		}
	}
	if o.Method != "spg" || o.Tol != 1e-8 || o.MaxIter != 1000 || o.MaxEval != 50 || o.MaxTime != 1500*time.Millisecond ||
		o.Threads != 1 || o.Seed != math.MaxUint64 || o.OutLev != 2 || !o.Parallel {
		t.Errorf("got %+v", o)
	}
}

func TestMaxIterZeroByNameTakesNoStep(t *testing.T) {
	var o solver.Options
	if err := o.Set("maxiter", "0"); err != nil {
		t.Fatal(err)
	}
	if r := mustMinimize(t, valley(6), contractStart, &o); r.Status != solver.IterationLimit || r.Iterations != 0 {
		t.Errorf("%s after %d iterations", r.Message, r.Iterations)
	}
}

func TestEveryOptionIsInTheManual(t *testing.T) {
	page, err := os.ReadFile("../docs/options.md")
	if err != nil {
		t.Fatal(err)
	}
	for _, option := range solver.OptionList() {
		prefix, _, _ := strings.Cut(option.Name, "_")
		own, _ := os.ReadFile("../docs/" + prefix + ".md")
		if !strings.Contains(string(page)+string(own), "`"+option.Name+"`") {
			t.Errorf("%s is neither in options.md nor on its method's page", option.Name)
		}
	}
}

func TestTheLogShowsTheRun(t *testing.T) {
	for outLev, wantEveryLine := range map[int]bool{1: false, 2: true} {
		var log strings.Builder
		r := mustMinimize(t, valley(6), contractStart, &solver.Options{Method: "spg", OutLev: outLev, Output: &log})
		text := log.String()
		if !strings.HasPrefix(text, "method spg\n") || !strings.Contains(text, "\nconverged\n") || strings.Count(text, "\n") > r.Iterations != wantEveryLine {
			t.Errorf("outlev %d, %d iterations:\n%s", outLev, r.Iterations, text)
		}
	}
}
