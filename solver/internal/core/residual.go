package core

import (
	"math"

	"github.com/goopt/goopt/blas"
	"github.com/goopt/goopt/solver/set"
)

const (
	// A run is unbounded once f has fallen by unboundedFall with some variable
	// beyond unboundedSize, which modelling languages treat as infinite, or once
	// f is below unboundedValue.
	unboundedFall  = 1e12
	unboundedSize  = 1e20
	unboundedValue = -1e100
	// iterativeReach is how far, in multiples of the size of x, a point may lie
	// from a set whose projection takes longer the further away it starts.
	iterativeReach = 10
)

// Residual returns the sup norm of the projected gradient P(x − g) − x, which
// is what the tolerance applies to. All ranks must call it together.
func (r *Run) Residual(x, g []float64) float64 { return r.ResidualNorms(x, g).Max }

// ResidualNorms is Residual with the Euclidean norm too.
func (r *Run) ResidualNorms(x, g []float64) blas.Norms {
	norms := r.LocalResidual(x, g)
	sums, maxima := [1]float64{norms.Squared}, [1]float64{norms.Max}
	r.Reduce(sums[:], maxima[:])
	return blas.Norms{Squared: sums[0], Max: maxima[0]}
}

// LocalResidual returns the norms of this rank's part of the projected gradient.
func (r *Run) LocalResidual(x, g []float64) blas.Norms {
	switch {
	case r.Set == nil:
		return r.Pool.Norms(g)
	case r.Lower != nil:
		return r.Pool.BoxResidual(x, g, r.Lower, r.Upper)
	}
	length := r.Reach(x, g, 1)
	norms := r.ProjectedStep(x, g, length)
	if length < 1 {
		// The step's norm over its length can only fall as the length grows to 1.
		norms.Squared /= length * length
		norms.Max = math.Sqrt(norms.Squared)
	}
	if norms.Max <= r.Tol {
		norms = withLostGradient(norms, x, g)
	}
	return norms
}

// ProjectedStep returns the norms of P(x − length·g) − x, computed as written.
func (r *Run) ProjectedStep(x, g []float64, length float64) blas.Norms {
	trial := r.work()
	r.Pool.AddScaled(trial, x, -length, g)
	if !r.Project(trial) {
		return blas.Norms{Squared: math.NaN(), Max: math.NaN()}
	}
	_, norms := r.Pool.StepSums(trial, x, x)
	return norms
}

// withLostGradient counts the parts of g that vanish in x − g because x is huge.
func withLostGradient(norms blas.Norms, x, g []float64) blas.Norms {
	for i := range x {
		if x[i]-g[i] == x[i] {
			norms.Squared += g[i] * g[i]
			norms.Max = max(norms.Max, math.Abs(g[i]))
		}
	}
	return norms
}

// Reach returns length, or less if the set could not project x − length·g in reasonable time.
func (r *Run) Reach(x, g []float64, length float64) float64 {
	if !set.Iterative(r.Set) {
		return length
	}
	return min(length, iterativeReach*(1+r.Pool.Norms(x).Max)/r.Pool.Norms(g).Max)
}

// Diverged ends the run as unbounded, and reports that, if f at the feasible
// point x has fallen out of any model's range. All ranks must call it together.
func (r *Run) Diverged(x []float64, f float64) bool {
	if !(f < min(r.startF, 0)-unboundedFall) {
		return false
	}
	size := [1]float64{r.Pool.Norms(x).Max}
	r.Reduce(nil, size[:])
	if size[0] < unboundedSize && f > unboundedValue {
		return false
	}
	r.Halt(Unbounded, "the objective improves without limit; a bound or a constraint may be missing")
	return true
}

// Proceed is the head of an iteration for a method without constraints. It
// reports the iterate, applies the stopping test and the limits, and returns
// true if another iteration is to follow, which it counts.
func (r *Run) Proceed(x []float64, f, residual float64) bool {
	r.Report(x, f, residual, 0)
	if residual <= r.Tol {
		r.Halt(Converged, "")
	}
	return !r.Halted() && !r.Diverged(x, f) && r.NextIteration()
}

// LargestResidual returns the variable with the largest projected gradient on this rank, or -1.
func (r *Run) LargestResidual(x, g []float64) int {
	step := r.work()
	if r.BoundsOnly() {
		copy(step, g)
		for i := range r.Lower {
			step[i] = min(max(g[i], x[i]-r.Upper[i]), x[i]-r.Lower[i])
		}
	} else {
		r.ProjectedStep(x, g, r.Reach(x, g, 1))
		r.Pool.AddScaled(step, step, -1, x)
	}
	largest := -1
	for i, value := range step {
		if largest < 0 || math.Abs(value) > math.Abs(step[largest]) {
			largest = i
		}
	}
	return largest
}

// Noise returns how far apart two objective values near f can be by rounding alone.
func Noise(f float64) float64 { return 1e-10 * max(1, math.Abs(f)) }
