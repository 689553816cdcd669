package solver

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/goopt/goopt/solver/internal/core"
	"github.com/goopt/goopt/solver/internal/newton"
)

// What a modeller can do about each cause of a stall.
const (
	adviceEdge = "the objective or its gradient is not finite right beside this point: " +
		"add a bound that keeps the variables inside its domain"
	adviceKink = "the gradient jumps here, so the objective has a kink (abs, min, max or a branch) " +
		"and this may be its minimum: smooth the kink, or model it with extra variables and constraints"
	adviceWrongGradient = "the objective does not change as its gradient says, " +
		"so a derivative is probably wrong: run the derivative check"
	adviceWrongHessian = "a second derivative is probably wrong: run the derivative check, or try method lbfgs"
	adviceScaling      = "rounding or noise hides further progress, which points to bad scaling: " +
		"scale the variables and the objective to sizes near 1, or loosen tol"
	adviceHuge = "%s has reached %.3g, where rounding hides further progress, which points to bad scaling " +
		"or a minimum at infinity: scale the variables to sizes near 1, or bound them"
	adviceDifferences = "finite differences are too coarse here, from a kink, noise or bad scaling: " +
		"give a gradient, loosen tol, or try method hics"
	adviceUnknown = "look for a wrong derivative, bad scaling or a kink"
)

// hugeVariable is the size from which rounding can pass for a kink or a wrong derivative.
const hugeVariable = 1e8

// explainStall adds to a stalled run's message where the residual is largest,
// and what a modeller should try.
func explainStall(r *core.Run, p *core.Point) {
	advice, gradient, place := adviceUnknown, p.Grad, "; the largest residual is at "
	switch {
	case r.Constraints != nil:
		gradient = p.BoundDuals
	case r.Split():
		place = "; the largest residual of this rank is at "
	case r.Message == newton.WrongHessian:
		advice = adviceWrongHessian
	case !r.HasGradient():
		advice = adviceDifferences
	case p.HasGrad:
		advice = diagnose(probeDownhill(r, p))
		if huge := largestMagnitude(p.X); advice != adviceEdge && math.Abs(p.X[huge]) > hugeVariable {
			advice = fmt.Sprintf(adviceHuge, r.VariableName(huge), p.X[huge])
		}
	}
	// Only on a box is the residual found without a projection, which might talk to other ranks.
	if p.HasGrad && r.N > 0 && (r.BoundsOnly() || !r.Split()) {
		r.Message += place + r.VariableName(r.LargestResidual(p.X, gradient))
	}
	r.Message += "; " + advice
}

func largestMagnitude(x []float64) int {
	if highest, lowest := floats.MaxIdx(x), floats.MinIdx(x); x[highest] < -x[lowest] {
		return lowest
	}
	return floats.MaxIdx(x)
}

// A sample compares a point a short way downhill with the stalled one. Both
// figures are in units of the slope there, and NaN outside the domain.
type sample struct {
	// turn is the change of the slope, and misfit is by how much the change of f contradicts the slopes.
	turn, misfit float64
}

// probeDownhill samples the projected gradient path at distances that grow
// tenfold. The evaluations count, and it returns nil if the budget forbids them.
func probeDownhill(r *core.Run, p *core.Point) (samples []sample) {
	message := r.Message
	r.Resume()
	defer func() {
		if r.Err == nil {
			r.Status, r.Message = core.Stalled, message
		}
	}()
	x, g := make([]float64, r.N), make([]float64, r.N)
	unit := max(1, math.Abs(p.X[r.LargestResidual(p.X, p.Grad)])) / r.Residual(p.X, p.Grad)
	for distance := 1e-11; distance < 0.05; distance *= 10 {
		r.Pool.AddScaled(x, p.X, -r.Reach(p.X, p.Grad, distance*unit), p.Grad)
		r.Project(x)
		f := r.ValueGradient(g, x)
		if r.Halted() {
			return nil
		}
		here, _ := r.Pool.StepSums(x, p.X, p.Grad)
		there, _ := r.Pool.StepSums(x, p.X, g)
		switch {
		case !core.Finite(f) || !core.Finite(there):
			samples = append(samples, sample{math.NaN(), math.NaN()})
		case here < 0:
			samples = append(samples, sample{(there - here) / -here, (f - p.F - (here+there)/2) / -here})
		}
	}
	return samples
}

// diagnose looks for what stays the same as the distance grows. On a smooth
// function the turn grows with it, and the misfit from rounding shrinks.
func diagnose(samples []sample) string {
	if len(samples) == 0 {
		return adviceUnknown
	}
	steady := func(a, b float64) bool { return math.Abs(a) > 0.1 && math.Abs(a-b) < 0.1*math.Abs(a) }
	for k := 1; k < len(samples); k++ {
		near, far := samples[k-1], samples[k]
		switch {
		case math.IsNaN(near.turn) && k <= len(samples)/2:
			return adviceEdge
		case near.turn > 0 && steady(near.turn, far.turn):
			return adviceKink
		case math.Abs(near.turn) < 1 && steady(near.misfit, far.misfit) && math.Abs(near.misfit-1) > 1e-3:
			// A misfit of exactly 1 is an f that rounding keeps from changing at all.
			return adviceWrongGradient
		}
	}
	return adviceScaling
}
