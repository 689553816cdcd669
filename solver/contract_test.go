package solver_test

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/goopt/goopt/solver"
	"github.com/goopt/goopt/solver/set"
)

// The tests in this file hold every method to the same promises.

const contractN = 6

var contractStart = []float64{-1.2, 1, -0.5, 0.7, -1, 2}

// A contract is one method on the valley within one set.
type contract struct {
	*testing.T
	options solver.Options
	problem solver.Problem
}

var contractSets = map[string]set.Set{
	"free":    nil,
	"box":     set.Box([]float64{-2, -2, math.Inf(-1), 0.3, -2, 0}, []float64{0.5, 2, 2, 0.3, math.Inf(1), 2}),
	"simplex": set.Simplex(2),
	"ball":    set.Ball(nil, 1.2),
}

// The sets that a method must refuse, saying which methods take them.
var refusedSets = map[string][]string{
	"nmtr": {"box", "simplex", "ball"}, "newton": {"simplex", "ball"}, "lbfgs": {"simplex", "ball"}, "interior": {"simplex", "ball"},
}

func forEachMethod(t *testing.T, setNames []string, test func(c contract)) {
	for _, method := range solver.Methods() {
		for _, setName := range setNames {
			t.Run(method+"/"+setName, func(t *testing.T) {
				c := contract{t, solver.Options{Method: method}, valley(contractN)}
				c.problem.Set = contractSets[setName]
				_, err := solver.New(c.problem, contractN, &c.options)
				if slices.Contains(refusedSets[method], setName) {
					if err == nil || !strings.Contains(err.Error(), "suits spg") {
						t.Fatalf("want a refusal that names other methods, got %v", err)
					}
					return
				}
				test(c)
			})
		}
	}
}

var everySet, freeAndBox = []string{"free", "box", "simplex", "ball"}, []string{"free", "box"}

// requireSolved recomputes optimality. HiCS has no gradient, and so promises less.
func (c contract) requireSolved(p solver.Problem, r solver.Result) {
	c.Helper()
	status, tol := solver.Converged, 1e-6*(1+1e-6)
	if c.options.Method == "hics" {
		status, tol = solver.RadiusSpent, 1e-2
	}
	if residual := trueResidual(c.T, p, r.X); r.Status != status || !(residual <= tol) {
		c.Errorf("%s, with a true residual of %g at %v", r.Message, residual, r.X)
	}
}

// solveUntil runs p, which is c.problem or wraps it, and checks that the result is the best iterate.
func (c contract) solveUntil(ctx context.Context, p solver.Problem, want solver.Status) (solver.Result, error) {
	c.Helper()
	options, least := c.options, math.Inf(1)
	options.Callback = func(p solver.Progress) bool {
		least = min(least, p.F)
		return c.options.Callback != nil && c.options.Callback(p)
	}
	watched, seen := watch(c.T, p)
	r, err := solver.Minimize(ctx, watched, contractStart, &options)
	if r.Status != want {
		c.Fatalf("got %q (%v), want %v", r.Message, err, want)
	}
	if f := c.problem.Func(r.X); f != r.F || f > least {
		c.Errorf("the result has F = %v and f(X) = %v, but an iterate had %v", r.F, f, least)
	}
	if r.Evaluations != seen.evaluations {
		c.Errorf("%d evaluations are reported, but %d were made", r.Evaluations, seen.evaluations)
	}
	if residual := trueResidual(c.T, c.problem, r.X); math.Abs(r.Residual-residual) > 1e-9 {
		c.Errorf("the residual is %g, but %g is reported", residual, r.Residual)
	}
	return r, err
}

func TestContractSolvesAtFeasiblePointsOnly(t *testing.T) {
	forEachMethod(t, everySet, func(c contract) {
		watched, _ := watch(c.T, c.problem)
		start := slices.Clone(contractStart)
		r := mustMinimize(c.T, watched, start, &c.options)
		c.requireSolved(c.problem, r)
		if r.F != c.problem.Func(r.X) || !slices.Equal(start, contractStart) {
			c.Errorf("F = %v is not f(X), or the start became %v", r.F, start)
		}
	})
}

func TestContractLimits(t *testing.T) {
	forEachMethod(t, everySet, func(c contract) {
		for limit := 1; limit <= 3; limit++ {
			c.options.MaxIter, c.options.MaxEval = limit, 0
			if r, err := c.solveUntil(c.Context(), c.problem, solver.IterationLimit); err != nil || r.Iterations != limit {
				c.Errorf("%d iterations under a limit of %d: %v", r.Iterations, limit, err)
			}
			c.options.MaxIter, c.options.MaxEval = 0, limit
			if r, err := c.solveUntil(c.Context(), c.problem, solver.EvaluationLimit); err != nil || r.Evaluations != limit {
				c.Errorf("%d evaluations under a limit of %d: %v", r.Evaluations, limit, err)
			}
		}
		c.options.MaxEval, c.options.MaxTime = 0, time.Nanosecond
		if r, err := c.solveUntil(c.Context(), c.problem, solver.TimeLimit); err != nil || r.Evaluations != 1 {
			c.Errorf("%d evaluations with no time: %v", r.Evaluations, err)
		}
	})
}

func TestContractCancellationAndFailure(t *testing.T) {
	broken := errors.New("the simulation crashed")
	forEachMethod(t, everySet, func(c contract) {
		for _, failure := range []struct {
			cause, err error
			status     solver.Status
		}{{nil, context.Canceled, solver.Canceled}, {broken, broken, solver.EvaluationError}, {solver.ErrStop, nil, solver.Stopped}} {
			ctx, cancel := context.WithCancel(c.Context())
			p, calls := c.problem, 0
			p.Func = func(x []float64) float64 { calls++; return c.problem.Func(x) }
			p.Err = func() error {
				if calls < 4 {
					return nil
				}
				if failure.cause == nil {
					cancel()
				}
				return failure.cause
			}
			if _, err := c.solveUntil(ctx, p, failure.status); !errors.Is(err, failure.err) || calls != 4 {
				c.Errorf("got %v after %d calls, want %v after 4", err, calls, failure.err)
			}
			cancel()
		}
	})
}

func TestContractCallbackSeesEveryIterationAndCanStop(t *testing.T) {
	forEachMethod(t, everySet, func(c contract) {
		var seen []int
		c.options.Callback = func(p solver.Progress) bool {
			seen = append(seen, p.Iteration)
			if f := c.problem.Func(p.X); f != p.F {
				c.Errorf("iteration %d reports %v where f is %v", p.Iteration, p.F, f)
			}
			return p.Iteration == 2
		}
		if r, err := c.solveUntil(c.Context(), c.problem, solver.Stopped); err != nil || r.Iterations != 2 || !slices.Equal(seen, []int{0, 1, 2}) {
			c.Errorf("saw the iterations %v of %d: %v", seen, r.Iterations, err)
		}
	})
}

func TestContractWatchingChangesNothing(t *testing.T) {
	forEachMethod(t, everySet, func(c contract) {
		quiet := mustMinimize(c.T, c.problem, contractStart, &c.options)
		c.options.Callback = func(solver.Progress) bool { return false }
		if watched := mustMinimize(c.T, c.problem, contractStart, &c.options); !slices.Equal(quiet.X, watched.X) {
			c.Errorf("got %v, and with a callback %v", quiet.X, watched.X)
		}
	})
}

func TestContractUndefinedTrialPointsShortenTheStep(t *testing.T) {
	forEachMethod(t, []string{"free"}, func(c contract) {
		for _, undefined := range []float64{math.NaN(), math.Inf(1), math.Inf(-1)} {
			p := separable(2, func(_ int, x float64) (f, slope, curvature float64) {
				if x <= 0 {
					return undefined, undefined, undefined
				}
				return 50*x - math.Log(x), 50 - 1/x, 1 / (x * x)
			})
			c.requireSolved(p, mustMinimize(c.T, p, []float64{0.9, 0.5}, &c.options))
		}
	})
}

func TestContractUndefinedStartIsAnError(t *testing.T) {
	forEachMethod(t, freeAndBox, func(c contract) {
		c.problem.Func = func([]float64) float64 { return math.NaN() }
		r, err := solver.Minimize(c.Context(), c.problem, contractStart, &c.options)
		if r.Status != solver.EvaluationError || err == nil || !strings.Contains(err.Error(), "NaN at the starting point") {
			c.Errorf("got %v: %v", r.Status, err)
		}
	})
}

func TestContractRestart(t *testing.T) {
	forEachMethod(t, everySet, func(c contract) {
		c.options.MaxIter = 3
		early := mustMinimize(c.T, c.problem, contractStart, &c.options)
		c.options.MaxIter = 0
		late, err := solver.Resume(c.Context(), c.problem, early, &c.options)
		c.requireSolved(c.problem, late)
		if err != nil || late.F > early.F {
			c.Errorf("the restart went from %v to %v: %v", early.F, late.F, err)
		}
	})
}

func TestContractReuseRepeatsAndIterationsAllocateNothing(t *testing.T) {
	forEachMethod(t, everySet, func(c contract) {
		allocations := func(maxIter int) float64 {
			c.options.MaxIter = maxIter
			want := mustMinimize(c.T, c.problem, contractStart, &c.options)
			s, err := solver.New(c.problem, contractN, &c.options)
			if err != nil {
				c.Fatal(err)
			}
			return testing.AllocsPerRun(3, func() {
				if got, err := s.Minimize(c.Context(), contractStart); err != nil || !slices.Equal(got.X, want.X) {
					c.Errorf("a reused solver gives %v, a new one %v: %v", got.X, want.X, err)
				}
			})
		}
		if one, many := allocations(1), allocations(0); many > one {
			c.Errorf("a solve allocates %v times, but its first iteration only %v", many, one)
		}
	})
}

func TestContractNeverClaimsTooMuch(t *testing.T) {
	kink := separable(2, func(_ int, x float64) (f, slope, curvature float64) {
		return math.Abs(x - 0.3), math.Copysign(1, x-0.3), 0
	})
	uphill := separable(2, func(_ int, x float64) (f, slope, curvature float64) { return x * x, -2*x - 1, 2 })
	falling := separable(2, func(i int, x float64) (f, slope, curvature float64) {
		if i == 0 {
			return 2 * x, 2, 0
		}
		return x * x, 2 * x, 2
	})
	forEachMethod(t, []string{"free"}, func(c contract) {
		c.options.MaxEval = 100_000
		for name, p := range map[string]solver.Problem{"kink": kink, "wrong gradient": uphill, "unbounded": falling} {
			r := mustMinimize(c.T, p, []float64{2, 3}, &c.options)
			if r.Status == solver.Converged || r.F > p.Func([]float64{2, 3}) {
				c.Errorf("%s: %s at %v", name, r.Message, r.X)
			}
		}
	})
}

func TestContractResultsDoNotDependOnThreads(t *testing.T) {
	const n = 70_000
	forEachMethod(t, freeAndBox, func(c contract) {
		if c.options.Method == "hics" {
			c.options.MaxEval = 50
		}
		p := valley(n)
		if c.problem.Set != nil {
			p.Set = set.Box(nil, filled(n, 0.8))
		}
		c.options.MaxIter, c.options.Threads = 3, 1
		one := mustMinimize(c.T, p, filled(n, -0.5), &c.options)
		c.options.Threads = 2
		if two := mustMinimize(c.T, p, filled(n, -0.5), &c.options); !slices.Equal(one.X, two.X) {
			c.Errorf("one thread reaches %v and two reach %v", one.F, two.F)
		}
	})
}

func TestContractASlopeThatFadesFarAwayIsNoSolution(t *testing.T) {
	p := separable(1, func(_ int, x float64) (f, slope, curvature float64) {
		return -math.Sqrt(x), -0.5 / math.Sqrt(x), 0.25 / (x * math.Sqrt(x))
	})
	forEachMethod(t, []string{"free"}, func(c contract) {
		c.options.MaxEval = 10_000
		for _, start := range []float64{1, 1e11} {
			if r := mustMinimize(c.T, p, []float64{start}, &c.options); r.Status == solver.Converged {
				c.Errorf("converged at %v", r.X)
			}
		}
	})
}
