package newton

import (
	"math"
	"math/rand/v2"

	"github.com/goopt/goopt/blas"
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

func allocate(n int, vectors ...*[]float64) {
	for _, v := range vectors {
		*v = blas.NewVector(n)
	}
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

// rescale gives each variable its curvature as its scale. Where that is
// slight, the slope, the coupling to other variables or the last scale stands in.
func (m *model) rescale(at *iterate) {
	if m.hessian == nil {
		m.balance()
		return
	}
	m.readDiagonal()
	slope, memory, span := 0.1, m.memory, 1e6
	for i, curvature := range m.diagonal {
		scale := larger(math.Abs(curvature), slope*math.Abs(at.g[i])/larger(1, math.Abs(at.x[i])))
		m.scale[i] = larger(scale, smaller(memory*m.scale[i], span*scale))
	}
	m.coverCouplings()
	for i, scale := range m.scale {
		if !(scale > 1e-290) {
			m.scale[i] = 1
		}
	}
}

// balance is rescale without a matrix. Products with random vectors estimate
// the norm of each scaled row, and a scale changes only where that is far from
// the others, since noise in the scales would slow cg on a well scaled problem.
func (m *model) balance() {
	const probes, tolerated = 6, 4
	if !m.lopsided {
		for i := range m.scale {
			m.scale[i] = 1
		}
		return
	}
	squares, probe := m.diagonal, m.weight
	clear(squares)
	for range probes {
		for i, scale := range m.scale {
			probe[i] = m.noise() / math.Sqrt(scale)
		}
		m.multiply(m.work, probe)
		for i, value := range m.work {
			squares[i] += value * value / m.scale[i]
		}
	}
	logs, rows := 0.0, 0.0
	for _, square := range squares {
		if square > 0 {
			logs, rows = logs+math.Log(square), rows+1
		}
	}
	usual := math.Exp(logs / rows)
	for i, square := range squares {
		if off := math.Sqrt(square / usual); off > tolerated || off > 0 && off < 1.0/tolerated {
			m.scale[i] = min(max(m.scale[i]*off, 1e-30), 1e30)
		}
	}
}

// noise returns a random number in [−1, 1).
func (m *model) noise() float64 { return float64(int64(m.random.Uint64())) / (1 << 63) }

func (m *model) readDiagonal() {
	a := m.hessian.Matrix
	for j := range m.diagonal {
		m.diagonal[j] = a.Values[a.Start[j]]
	}
	for _, term := range m.hessian.Outer {
		for k, i := range term.Index {
			m.diagonal[i] += term.Weight * term.Vector[k] * term.Vector[k]
		}
	}
}

// coverCouplings raises scales until no scaled entry exceeds 1 in magnitude,
// which a convex Hessian meets already.
func (m *model) coverCouplings() {
	a, scale := m.hessian.Matrix, m.scale
	for j := range a.N {
		first, end := a.Start[j]+1, a.Start[j+1]
		values := a.Values[first:end]
		for k, i := range a.Rows[first:end] {
			if value := values[k]; value*value > scale[i]*scale[j] {
				size := math.Abs(value)
				scale[i], scale[j] = max(scale[i], size*min(1, size/scale[j])), max(scale[j], size*min(1, size/scale[i]))
			}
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

func multiplyEach(dst, a, b []float64) {
	a, b = a[:len(dst)], b[:len(dst)]
	for i := range dst {
		dst[i] = a[i] * b[i]
	}
}

func scaleTo(dst []float64, factor float64, v []float64) {
	v = v[:len(dst)]
	for i := range dst {
		dst[i] = factor * v[i]
	}
}

// larger and smaller skip the care for NaN and −0 that makes max and min slow in a loop.
func larger(a, b float64) float64 {
	if b > a {
		return b
	}
	return a
}

func smaller(a, b float64) float64 {
	if b < a {
		return b
	}
	return a
}
