package newton

import (
	"math"
)

const (
	// minShift is the least shift after a failed factorization, near the rounding error of the scaled Hessian.
	minShift = 1e-15
	// flatCurvature is the scaled curvature below which, negated, a point counts as a saddle.
	flatCurvature = 1e-8
)

// A faceSolver minimizes the scaled model over the free variables within the
// trust region. It iterates for as long as that is cheaper than factoring, by
// counts of operations, so that a run does not depend on the clock.
type faceSolver struct {
	model    *model
	cg       cg
	subspace subspace
	factor   *factor // nil before the analysis, and if there is none to have
	analyzed bool
	easy     bool // the pattern shows at a glance that factoring is cheap

	// The costs of a factorization and of a solve with it, in iterations of cg.
	factoring, solving float64

	weighed  bool    // this solve has compared the costs
	direct   bool    // cg has proved dearer than factoring
	usable   bool    // the factor holds a factorization, perhaps an old one
	shift    float64 // of that factorization
	tooSmall float64 // the largest shift that failed in this solve, or −1
	guess    float64 // the multiplier of the last solve
	mistrust int     // solves that must not rely on an old factorization
	backoff  int
	scouting int // steps on which a short cg stands in, to see how the faces change

	u, residual []float64
}

func newFaceSolver(m *model) *faceSolver {
	f := &faceSolver{model: m, cg: cg{model: m}, subspace: subspace{model: m}, analyzed: m.hessian == nil}
	if h := m.hessian; h != nil {
		f.easy = m.run.N <= maxDense || len(h.Outer) <= 2 && isNarrow(h.Matrix)
	}
	allocate(m.run.N, &f.u, &f.residual)
	return f
}

func (f *faceSolver) reset() {
	f.usable, f.guess, f.mistrust, f.backoff, f.cg.iterations = false, 0, 0, 0, 0
	f.weighed = false
	f.direct = f.easy && f.canFactor()
	if f.scouting = 0; f.model.run.Hess != nil && f.model.run.Hess.Constant && countBarriers(f.model.run) >= minBarriers {
		f.scouting = 4
	}
}

// canFactor makes the analysis if it is still to be made.
func (f *faceSolver) canFactor() bool {
	if !f.analyzed {
		f.factor = newFactor(f.model)
		f.analyzed = !f.model.run.Halted()
		if f.factor != nil {
			factoring, solving := f.factor.costs()
			product := f.productCost()
			f.factoring, f.solving = factoring/product, solving/product
		}
	}
	return f.factor != nil
}

// lendFactor reports whether another part may use the factor, for ten or so exact solves.
func (f *faceSolver) lendFactor() bool {
	if !f.canFactor() || !f.factor.split.exact || f.factoring > 2000 {
		return false
	}
	f.direct, f.usable = true, false
	return true
}

// productCost is the work of an iteration of cg, counted in entries of a sparse matrix.
func (f *faceSolver) productCost() float64 {
	h := f.model.hessian
	cost := len(h.Matrix.Values) + 5*h.Matrix.N
	for _, term := range h.Outer {
		cost += len(term.Index) * 3 / 2
	}
	return float64(cost)
}

// cheap reports whether a factorization is too little work to be worth avoiding.
func (f *faceSolver) cheap() bool {
	return f.direct && (f.model.run.N <= maxDense || f.factoring < 6*(f.solving+1))
}

// rounds is the number of faces that one step may try.
func (f *faceSolver) rounds() int {
	if f.cheap() {
		return 10
	}
	return 2
}

// solve returns the step for the scaled gradient g, and whether the model
// seemed convex. The residual of the iterate sets the accuracy.
func (f *faceSolver) solve(g []float64, radius, residual float64) (u []float64, convex bool) {
	shrink := max(min(0.1, math.Sqrt(residual)), min(0.1, 0.1*f.model.run.Tol/residual))
	if !f.direct {
		end := f.cg.solve(f.u, g, radius, shrink, f.patience())
		if f.scouting > 0 {
			if f.scouting--; f.scouting == 0 {
				f.direct = f.worthFactoring(end)
			}
			return f.u, end != curvedDown
		}
		if f.direct = f.worthFactoring(end); !f.direct || end != unfinished {
			return f.u, end != curvedDown
		}
	}
	f.solveInSubspace(g, radius, shrink)
	return f.u, f.tooSmall < flatCurvature
}

// patience returns the iterations that cg may take for one step.
func (f *faceSolver) patience() int {
	switch {
	case f.scouting > 0:
		return 8
	case f.weighed && f.factor != nil:
		return int(max(f.factoring/4, 20))
	case f.weighed:
		return 2*f.model.run.N + 10
	}
	return 20
}

// worthFactoring decides, after a solve by cg, whether to factor from now on.
func (f *faceSolver) worthFactoring(end outcome) bool {
	if end != unfinished && f.cg.iterations < 40 {
		return false
	}
	limit := f.patience()
	f.weighed, f.model.lopsided = true, f.model.lopsided || end == unfinished
	return f.canFactor() && (end == unfinished && limit >= f.patience() || float64(f.cg.iterations) > 6*f.factoring)
}

// solveInSubspace grows a subspace by preconditioned residuals, and factors anew when they help too little.
func (f *faceSolver) solveInSubspace(g []float64, radius, shrink float64) {
	s, pool := &f.subspace, f.model.run.Pool
	s.size, s.gain, f.tooSmall = 0, 0, -1
	size := math.Sqrt(pool.Dot(g, g))
	fresh := !f.usable || f.cheap() || f.mistrust > 0
	f.mistrust = max(f.mistrust-1, 0)
	clear(f.u)
	if size == 0 || fresh && !f.refactor(min(f.guess, size/radius), size/radius) {
		f.cg.solve(f.u, g, radius, shrink, 25)
		return
	}
	if f.cheap() {
		shrink = min(shrink, 1e-2)
	}
	copy(f.residual, g)
	patience := int(min(max(f.factoring/(f.solving+2)/2, 2), maxBasis/2))
	for age := 1; s.size < maxBasis && !f.model.run.Interrupted(); age++ {
		f.factor.precondition(s.next(), f.residual)
		grown, before := s.grow(g), s.gain
		if !grown && s.size == 0 {
			copy(s.next(), g)
			if !s.grow(g) {
				return
			}
		}
		s.minimize(radius)
		left := s.solution(f.u, f.residual, g)
		fitting := fresh && f.shift <= 4*max(s.multiplier, 2*f.tooSmall) && s.multiplier <= 10*f.shift
		settled := !grown || s.gain-before < 0.02*s.gain
		if left <= shrink*size && (!f.cheap() || f.shift == 0 || f.shift <= 4*max(s.multiplier, 2*f.tooSmall)) || settled && (fitting || s.multiplier > 0 && !fresh && age > 2) {
			break
		}
		if !fitting && (age >= patience || settled) {
			if !fresh {
				f.backoff = min(2*f.backoff+1, 4)
				f.mistrust = f.backoff
			}
			if !f.refactor(max(s.multiplier, 2*f.tooSmall, -1.5*s.values[0]), size/radius) {
				break
			}
			fresh, age = true, 0
		}
	}
	f.guess = s.multiplier
}

// refactor factors with the given shift or, if that is too small, with a larger
// one. Bound is the most that the multiplier can exceed the least shift that works.
func (f *faceSolver) refactor(shift, bound float64) bool {
	for growth := 4.0; !f.factor.onFace(shift); growth *= 2 {
		f.usable = false
		if f.model.run.Halted() || shift > 1e30 {
			return false
		}
		f.tooSmall = max(shift+f.factor.witness(f.model.work), minShift/4)
		shift = max(growth*shift, 2*f.tooSmall, minShift, min(f.shift/4, 1), 1e-3*min(bound, 1))
	}
	f.usable, f.shift = true, shift
	return true
}

// negativeCurvature returns a scaled direction of negative curvature on the face, or nil if it sees none.
func (f *faceSolver) negativeCurvature() []float64 {
	free := false
	for i, weight := range f.model.weight {
		f.residual[i] = 0
		if weight != 0 {
			f.residual[i], free = f.model.noise(), true
		}
	}
	switch {
	case !free:
		return nil
	case f.cheap() && f.factor.split.exact && len(f.factor.border) == 0:
		return f.lowestEigenvector()
	case f.cg.solve(f.u, f.residual, maxRadius, 1e-5, 20) == curvedDown:
		return f.cg.direction
	}
	return nil
}

// lowestEigenvector improves on the direction that makes a factorization fail,
// by inverse iteration from the vector in f.residual.
func (f *faceSolver) lowestEigenvector() []float64 {
	s := &f.subspace
	if f.usable = false; f.factor.onFace(flatCurvature) {
		return nil
	}
	s.size = 0
	f.tooSmall = flatCurvature + f.factor.witness(s.next())
	s.grow(f.residual)
	if !f.refactor(2*f.tooSmall, 0) {
		return nil
	}
	for s.size < maxBasis/2 {
		f.factor.precondition(f.u, f.residual)
		copy(s.next(), f.u)
		if !s.grow(f.residual) {
			break
		}
		copy(f.residual, s.basis[s.size-1])
	}
	if s.size == 0 || s.values[0] >= 0 {
		return nil
	}
	for i := range s.size {
		s.coordinates[i] = s.vectors[i*maxBasis]
	}
	s.combine(f.u, &s.basis)
	return f.u
}
