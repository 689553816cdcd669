package newton

import "math"

const (
	// minShift is the least shift after a failed factorization, near the rounding error of the scaled Hessian.
	minShift = 1e-15
	// maxShift ends the search for a shift where the Hessian is out of range.
	maxShift = 1e30
	// flatCurvature is how far below zero the scaled curvature must be to count as negative.
	flatCurvature = 1e-8
)

// A direct solves the trust-region problem of a face with a factorization. Where
// Moré and Sorensen factor once for each guess at the multiplier, it grows a
// subspace by preconditioned residuals, and factors anew only when they stop helping.
type direct struct {
	model    *model
	factor   *factor
	subspace subspace
	residual []float64

	// work is that of a factorization, in iterations of cg, and patience the
	// directions that are tried before another is made.
	work     float64
	patience int
	cheap    bool // a factorization is too little work to be worth avoiding

	usable     bool    // the factor holds a factorization, perhaps of an old Hessian
	shift      float64 // of that factorization
	tooSmall   float64 // the largest shift known to fail in this solve, or −1
	multiplier float64 // of the last solve
	// After an old factorization has failed to help, the next few solves do not try one.
	mistrust, backoff int
}

func newDirect(m *model, f *factor) *direct {
	d := &direct{model: m, factor: f, subspace: subspace{model: m}}
	allocate(m.run.N, &d.residual)
	factoring, solving := f.costs()
	d.work = factoring
	d.patience = int(min(max(factoring/(solving+2)/2, 2), maxBasis/2))
	d.cheap = m.run.N <= maxDense || factoring < 6*(solving+1)
	return d
}

func (d *direct) reset() { d.usable, d.shift, d.multiplier, d.mistrust, d.backoff = false, 0, 0, 0, 0 }

// solve sets u to the step for the scaled gradient g, up to a residual of shrink
// times that of no step. It returns false if it found no direction.
func (d *direct) solve(u, g []float64, radius, shrink float64) bool {
	s, r := &d.subspace, d.model.run
	s.size, s.gain, d.tooSmall = 0, 0, -1
	size := math.Sqrt(r.Pool.Dot(g, g))
	fresh := !d.usable || d.cheap || d.mistrust > 0
	d.mistrust = max(d.mistrust-1, 0)
	if size == 0 || fresh && !d.refactor(min(d.multiplier, size/radius), size/radius) {
		return false
	}
	if d.cheap {
		shrink = min(shrink, 0.01)
	}
	copy(d.residual, g)
	for age := 1; s.size < maxBasis && !r.Interrupted(); age++ {
		before := s.gain
		d.factor.precondition(s.next(), d.residual)
		if !s.grow(g) && s.size == 0 {
			return false
		}
		s.minimize(radius)
		accurate := s.solution(u, d.residual, g) <= shrink*size
		settled := s.gain-before < 0.02*s.gain
		// Too large a shift hides the flat directions, in which a small residual is a long way.
		tight := d.shift <= 4*max(s.multiplier, 2*d.tooSmall)
		fitting := fresh && tight && s.multiplier <= 10*d.shift
		if accurate && (tight || !d.cheap) || settled && (fitting || !fresh && s.multiplier > 0 && age > 2) {
			break
		}
		if fitting || !settled && age < d.patience {
			continue
		}
		if !fresh {
			d.backoff = min(2*d.backoff+1, 4)
			d.mistrust = d.backoff
		}
		if !d.refactor(max(s.multiplier, 2*d.tooSmall), size/radius) {
			break
		}
		fresh, age = true, 0
	}
	d.multiplier = s.multiplier
	return s.size > 0
}

// refactor factors with the given shift or, if that is too small, with a larger
// one. The multiplier exceeds the least shift that works by at most margin.
func (d *direct) refactor(shift, margin float64) bool {
	for growth := 4.0; !d.factor.onFace(shift); growth *= 2 {
		d.usable = false
		if d.model.run.Halted() || !(shift < maxShift) {
			return false
		}
		d.tooSmall = max(shift+d.factor.witness(d.model.work), minShift/4)
		grown := min(growth*shift, max(4*shift, 1e-3))
		shift = max(grown, 2*d.tooSmall, minShift, min(d.shift/4, 1), 1e-3*min(margin, 1))
	}
	d.usable, d.shift = true, shift
	return true
}

// lowestEigenvector sets u to a direction of negative curvature, if there is one.
// It improves on the direction at which a factorization fails, by inverse
// iteration from the random vector v, which it overwrites.
func (d *direct) lowestEigenvector(u, v []float64) bool {
	s := &d.subspace
	if d.usable = false; d.factor.onFace(flatCurvature) {
		return false
	}
	s.size = 0
	d.tooSmall = flatCurvature + d.factor.witness(s.next())
	s.grow(v)
	if !d.refactor(2*d.tooSmall, 0) {
		return false
	}
	for s.size < maxBasis/2 {
		d.factor.precondition(s.next(), v)
		if !s.grow(v) {
			break
		}
		copy(v, s.basis[s.size-1])
	}
	if s.size == 0 || s.values[0] >= 0 {
		return false
	}
	for i := range s.size {
		s.coordinates[i] = s.vectors[i*maxBasis]
	}
	s.combine(u, &s.basis)
	return true
}
