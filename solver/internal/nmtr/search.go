package nmtr

import (
	"math"

	"github.com/goopt/goopt/blas"
	"github.com/goopt/goopt/solver/internal/core"
	"github.com/goopt/goopt/solver/internal/trust"
)

const (
	sufficientFall = 1e-4 // β of condition (6)
	flatter        = 0.9  // γ of condition (7)
	stretch        = 4
	// A new length keeps between these shares of the way through the bracket.
	leastShare, mostShare = 0.1, 0.5
	// After this many lengths that meet (6) but not (7), as at the edge of f's domain, (6) has to do.
	maxShortLengths = 10
)

// A line is the ray from the iterate along d. The walk's trial point is at alpha.
type line struct {
	walk      *trust.Walk
	pool      *blas.Pool
	d         []float64
	slope     float64
	reference float64
	alpha     float64
}

// try evaluates f at alpha, unless that is no other point than the iterate.
func (l *line) try(alpha float64) (moved bool) {
	w := l.walk
	l.alpha = alpha
	l.pool.AddScaled(w.Trial.X, w.X, alpha, l.d)
	if !w.TrialMoves() {
		return false
	}
	w.Try()
	return true
}

// falls reports whether the trial point is at least wanted below the reference, and has a finite gradient.
func (l *line) falls(wanted, predicted float64) bool {
	w := l.walk
	if !core.Finite(w.Trial.F) {
		return false
	}
	return l.reference-w.Trial.F >= wanted && w.Measure() || w.HiddenFall(predicted) >= wanted
}

// search goes on from the trial point until it meets the Wolfe conditions (6)
// and (7), and reports whether it found a point.
func (l *line) search(r *core.Run) bool {
	w := l.walk
	low, lowF, lowSlope := 0.0, w.F, l.slope
	high, highF := math.Inf(1), math.NaN()
	for short := 0; !r.Halted(); {
		if predicted := -l.alpha * l.slope; l.falls(sufficientFall*predicted, predicted) {
			slope := l.pool.Dot(w.Trial.Grad, l.d)
			if short++; slope >= flatter*l.slope || short > maxShortLengths || l.alpha == low {
				return true
			}
			low, lowF, lowSlope = l.alpha, w.Trial.F, slope
		} else if l.alpha == low {
			return false
		} else {
			high, highF = l.alpha, w.Trial.F
		}
		if !l.try(nextLength(low, lowF, lowSlope, high, highF)) {
			return false
		}
	}
	return false
}

// nextLength minimizes a parabola through what is known at the ends of the bracket, within safeguards.
func nextLength(low, lowF, lowSlope, high, highF float64) float64 {
	width := high - low
	switch {
	case math.IsInf(high, 1):
		return stretch * low
	case width <= 1e-6*high:
		return low
	}
	share := -lowSlope * width / (2 * (highF - lowF - lowSlope*width))
	if !(share > 0 && share < mostShare) {
		share = mostShare
	}
	return low + max(share, leastShare)*width
}
