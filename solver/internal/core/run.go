package core

import (
	"fmt"
	"io"
	"math"

	"github.com/goopt/goopt/blas"
)

// A Method minimizes. It owns its work vectors and reuses them in every solve.
type Method interface {
	// Solve starts from p, which lies in the set, and returns once the run has
	// halted. On every exit p is the best point found, with its own F and Grad.
	// Solve may swap the slices of p with its own.
	Solve(r *Run, p *Point)
}

// A Point is where a method starts and what it returns.
type Point struct {
	X []float64
	// F is NaN until X has been evaluated.
	F float64
	// Grad is the objective's gradient at X, if HasGrad.
	Grad    []float64
	HasGrad bool
	// Duals has one y per constraint, in AMPL's sign: ∇f = Σ yᵢ∇cᵢ + z.
	// BoundDuals is that z. On entry they count only if Warm.
	Duals, BoundDuals []float64
	Warm              bool
	// Step is a step length or a radius that a method hands on to its own restart, or zero.
	Step float64
}

// NewPoint returns a point of n variables and m constraints that awaits its X.
func NewPoint(n, m int) *Point {
	p := &Point{X: blas.NewVector(n), F: math.NaN(), Grad: blas.NewVector(n)}
	if m > 0 {
		p.Duals, p.BoundDuals = make([]float64, m), make([]float64, n)
	}
	return p
}

// A Run is a problem together with the budget and the settings of its solve.
// Once it has halted, its evaluations return NaN or false and call nothing.
type Run struct {
	Budget
	Problem
	Pool *blas.Pool
	Tol  float64
	Seed uint64
	// Parallel allows Func to be called from several goroutines at once.
	Parallel bool
	// Log takes remarks for a person; it may be nil.
	Log io.Writer
	// Choice says why auto picked the methods that it did.
	Choice string
	// SlopeFaded is set by Followed, and holds for the rest of a solve.
	SlopeFaded bool

	startF        float64
	triedGradient bool
	scratch       []float64
	spareGradient []float64
	differences   *differences
	hessian       *Hessian
}

// Inner returns a run for a subproblem of r. It has its own counts, limits,
// tolerance and outcome, and also halts when r does. Begin it before each solve.
func (r *Run) Inner(problem Problem) *Run {
	return &Run{
		Budget:  Budget{Limits: NoLimits, parent: &r.Budget},
		Problem: problem, Pool: r.Pool, Tol: r.Tol, Seed: r.Seed,
	}
}

// Note writes a line to the log.
func (r *Run) Note(line string) {
	if r.Log != nil {
		fmt.Fprintln(r.Log, line)
	}
}

// Start makes sure that p has its F and Grad, and reports whether the run can
// go on. A start where either is not finite ends it with an error that says so.
func (r *Run) Start(p *Point) bool {
	if !p.HasGrad {
		f := r.Try(p.Grad, p.X)
		if r.Split() || Finite(f) {
			r.Complete(p.Grad, p.X)
		}
		r.checkStart(p, f, FirstNonFinite(p.Grad))
		p.HasGrad = !r.Halted()
	}
	r.startF = p.F
	return !r.Halted()
}

// StartValue is Start for a method that uses no gradient.
func (r *Run) StartValue(p *Point) bool {
	if math.IsNaN(p.F) {
		r.checkStart(p, r.Value(p.X), -1)
	}
	r.startF = p.F
	return !r.Halted()
}

func (r *Run) checkStart(p *Point, f float64, badComponent int) {
	switch {
	case r.Halted():
	case !Finite(f):
		r.FailAtStart(p.X, fmt.Sprintf("the objective is %v", f))
	case badComponent >= 0:
		r.FailAtStart(p.X, fmt.Sprintf("the derivative for %s is %v", r.VariableName(badComponent), p.Grad[badComponent]))
	}
	sums := [1]float64{f}
	r.Reduce(sums[:], nil)
	p.F = sums[0]
}

// FailAtStart ends the run because of what is not finite at the starting point x.
func (r *Run) FailAtStart(x []float64, what string) {
	if r.Explain != nil {
		if cause := r.Explain(x); cause != "" {
			r.Fail(fmt.Errorf("%s at the starting point: %s", what, cause))
			return
		}
	}
	r.Fail(fmt.Errorf("%s at the starting point", what))
}

// work returns a vector that holds nothing from one call of a Run to the next.
func (r *Run) work() []float64 {
	if r.scratch == nil {
		r.scratch = blas.NewVector(r.N)
	}
	return r.scratch
}
