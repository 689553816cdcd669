package newton

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/goopt/goopt/solver/internal/core"
)

// maxProbed is the most variables for which products are turned into a matrix.
const maxProbed = 100

// A model is the curvature of f at an iterate, and the scale of each variable there.
//
// Steps are sought on a face, in scaled variables u with s = weight∘u. The
// weight is 1/√scale for a free variable, and zero for one that is held.
type model struct {
	run     *core.Run
	x       []float64
	hessian *core.Hessian // nil if there are only products

	diagonal, scale, weight []float64
	work                    []float64
	// memory is the share of its last scale that a variable keeps at least.
	memory float64
	damper damper
	// lopsided says that products alone, with equal scales, have proved slow.
	lopsided bool
	random   rand.PCG
}

func newModel(r *core.Run) *model {
	m := &model{run: r}
	allocate(r.N, &m.diagonal, &m.scale, &m.weight, &m.work)
	switch {
	case r.Hess != nil:
		// A matrix of its own lets the model point it at damped values.
		h := r.HessianPattern()
		matrix := *h.Matrix
		m.hessian = &core.Hessian{Matrix: &matrix, Outer: h.Outer}
	case r.N <= maxProbed:
		m.hessian = &core.Hessian{Matrix: fullPattern(r.N)}
	}
	return m
}

func (m *model) reset() {
	m.memory, m.lopsided = 0, false
	m.random.Seed(m.run.Seed, 1)
	m.damper.reset()
}

// evaluate moves the model to the iterate, and reports whether the run goes on.
func (m *model) evaluate(at *iterate) bool {
	m.x = at.x
	switch {
	case m.run.Hess != nil:
		h, finite := m.run.Hessian(at.x, 1, nil)
		if !finite {
			dropNonFinite(h)
		}
		if !m.run.Hess.Constant {
			m.hessian.Matrix.Values = m.damper.apply(m.run.Pool, h.Matrix.Values)
		}
	case m.hessian != nil:
		m.probe()
	}
	if m.run.Halted() {
		return false
	}
	m.rescale(at)
	return true
}

// probe fills the matrix from its products with the unit vectors.
func (m *model) probe() {
	a, unit := m.hessian.Matrix, m.weight
	clear(unit)
	for j := range a.N {
		unit[j] = 1
		m.run.HessianProduct(m.work, m.x, unit)
		unit[j] = 0
		copy(a.Values[a.Start[j]:a.Start[j+1]], m.work[j:])
	}
	dropNonFinite(m.hessian)
}

// dropNonFinite makes the model linear where the curvature is infinite or
// unknown, as that of x^1.5 is at 0. The trust region then limits the step.
func dropNonFinite(h *core.Hessian) {
	zeroNonFinite(h.Matrix.Values)
	for k := range h.Outer {
		term := &h.Outer[k]
		zeroNonFinite(term.Vector)
		if !core.Finite(term.Weight) {
			term.Weight = 0
		}
	}
}

func zeroNonFinite(v []float64) {
	for i, value := range v {
		if !core.Finite(value) {
			v[i] = 0
		}
	}
}

// multiply sets dst to the Hessian times v.
func (m *model) multiply(dst, v []float64) {
	if m.hessian != nil {
		m.hessian.MulVec(dst, v)
	} else if !m.run.HessianProduct(dst, m.x, v) || !core.Finite(m.run.Pool.Norms(dst).Max) {
		zeroNonFinite(dst)
	}
}

// multiplyOnFace sets dst to the scaled Hessian of the free variables times u.
func (m *model) multiplyOnFace(dst, u []float64) {
	multiplyEach(m.work, m.weight, u)
	m.multiply(dst, m.work)
	multiplyEach(dst, m.weight, dst)
}

// length returns the norm of a step in the scaled variables.
func (m *model) length(step []float64) float64 {
	multiplyEach(m.work, m.scale, step)
	return math.Sqrt(m.run.Pool.Dot(m.work, step))
}

// plainlyConvex reports whether the diagonal dominates every row on the face.
func (m *model) plainlyConvex() bool {
	if m.hessian == nil || slices.ContainsFunc(m.hessian.Outer, func(t core.OuterTerm) bool { return t.Weight < 0 }) {
		return false
	}
	a, others := m.hessian.Matrix, m.work
	clear(others)
	for j, weight := range m.weight {
		if weight == 0 {
			continue
		}
		for k := a.Start[j] + 1; k < a.Start[j+1]; k++ {
			if i := a.Rows[k]; m.weight[i] != 0 {
				others[i] += math.Abs(a.Values[k])
				others[j] += math.Abs(a.Values[k])
			}
		}
		if others[j] > (1+flatCurvature)*a.Values[a.Start[j]] {
			return false
		}
	}
	return true
}
