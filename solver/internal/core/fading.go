package core

import "math"

// A slope can pass an absolute test only because the variables are huge, as that
// of log x does at 1e6. fadingShare is the part of f that such a slope must
// promise, over a move as long as x, to be worth following.
const fadingShare = 1e-3

// Fading reports whether a point that meets the tolerance may still be far above the minimum.
func (r *Run) Fading(x []float64, f, residual float64) bool {
	return residual*r.Pool.Norms(x).Max > fadingShare*max(1, math.Abs(f))
}

// Followed records that a fading slope has led from one objective to another.
// If it kept its promise, no point where it still fades counts as a solution.
func (r *Run) Followed(from, to float64) {
	r.SlopeFaded = r.SlopeFaded || from-to > fadingShare*max(1, math.Abs(to))
}

// stillFalling reports whether the gradient promises much if some variable
// doubles: a share of f once a fading slope has kept such a promise, or a tenth
// of a long fall, as −√x does at 1e12.
func (r *Run) stillFalling(p *Point) bool {
	const farFall = 1e3
	var much float64
	switch fall := min(r.startF, 0) - p.F; {
	case r.Split():
		return false
	case !r.BoundsOnly():
		return r.SlopeFaded && r.promiseOnSet(p) > fadingShare*max(1, math.Abs(p.F))
	case r.SlopeFaded:
		much = fadingShare * max(1, math.Abs(p.F))
	case fall > farFall:
		much = fall / 10
	default:
		return false
	}
	gradient := p.Grad
	if r.Constraints != nil {
		gradient = p.BoundDuals
	}
	for i, x := range p.X {
		if -gradient[i]*x > much && (r.Lower == nil || r.Lower[i] <= 2*x && 2*x <= r.Upper[i]) {
			return true
		}
	}
	return false
}

// promiseOnSet is a lower bound on the fall that the gradient promises along a projected step as long as x.
func (r *Run) promiseOnSet(p *Point) float64 {
	length := r.Pool.Norms(p.X).Max / r.Pool.Norms(p.Grad).Max
	if !Finite(length) {
		return 0
	}
	return r.ProjectedStep(p.X, p.Grad, length).Squared / length
}
