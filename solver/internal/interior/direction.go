package interior

import (
	"math"

	"github.com/goopt/goopt/solver/internal/core"
)

// dualSpread bounds the ratio of each z to μ/t, either way.
const dualSpread = 1e10

// A direction is a Newton step, with the lengths at which it comes too near a bound.
type direction struct {
	v, y, z      []float64
	primal, dual float64
}

func (md *model) newDirection() *direction {
	return &direction{v: make([]float64, md.n+md.m), y: make([]float64, md.m), z: make([]float64, len(md.sides))}
}

// linearize assembles Newton's equation at the iterate. Where the Hessian is not
// finite, the shift of the factorization stands in for it.
func (m *Method) linearize() {
	it := m.at
	for i, y := range it.y {
		m.duals[i] = -y * m.rowScale[i]
	}
	h, ok := m.run.Hessian(it.v[:m.n], m.weight*m.objScale, m.duals)
	if !ok {
		h = nil
	}
	m.setSigma()
	m.system.assemble(h, it.jac, m.sigma)
}

func (m *Method) setSigma() {
	clear(m.sigma)
	for k, side := range m.sides {
		m.sigma[side.at] += m.at.z[k] / m.at.t[k]
	}
}

// aimAt asks that every product of a distance and its multiplier become mu.
func (m *Method) aimAt(mu float64) {
	for k := range m.targets {
		m.targets[k] = mu
	}
}

// newton sets d to the step toward the targets that cancels the given residual
// of the rows. It reports whether the equation could be solved.
func (m *Method) newton(d *direction, residual []float64) bool {
	m.setRightSide(d, residual)
	if !m.system.solve() {
		return false
	}
	m.expand(d, max(0.99, 1-max(m.mu, 1e-8)))
	return true
}

// setRightSide leaves the part that belongs to the slacks in d, for expand.
func (m *Method) setRightSide(d *direction, residual []float64) {
	it, rhs := m.at, m.system.rhs
	for at, value := range it.lagrangian {
		d.v[at] = -value
	}
	for k, side := range m.sides {
		d.v[side.at] += side.sign * (m.targets[k]/it.t[k] - side.damping*m.mu)
	}
	for at, value := range d.v {
		switch {
		case m.system.omitted[at]:
			rhs[at] = 0
		case at < m.n:
			rhs[at] = value
		case m.fixed[at]:
			rhs[at] = -residual[at-m.n]
		default:
			rhs[at] = value/m.sigma[at] - residual[at-m.n]
		}
	}
}

// expand recovers the whole step from the system's solution. Its longest lengths
// go the share reach of the way to the nearest bound.
func (m *Method) expand(d *direction, reach float64) {
	it, solution := m.at, m.system.solution
	copy(d.v[:m.n], solution)
	for i := range d.y {
		at := m.n + i
		d.y[i] = -solution[at]
		if m.fixed[at] {
			d.v[at] = 0
		} else {
			d.v[at] = (d.v[at] + solution[at]) / m.sigma[at]
		}
	}
	d.primal, d.dual = 1, 1
	for k, side := range m.sides {
		t, z, dt := it.t[k], it.z[k], side.sign*d.v[side.at]
		dz := (m.targets[k]-z*dt)/t - z
		d.z[k] = dz
		if d.primal*dt < -reach*t {
			d.primal = -reach * t / dt
		}
		if d.dual*dz < -reach*z {
			d.dual = -reach * z / dz
		}
	}
}

// slope returns the derivative of the barrier function along d.
func (m *Method) slope(d *direction) float64 {
	it, barrier := m.at, 0.0
	for k, side := range m.sides {
		barrier += side.sign * d.v[side.at] * (side.damping - 1/it.t[k])
	}
	return m.weight*m.objScale*m.run.Pool.Dot(it.grad, d.v[:m.n]) + m.mu*barrier
}

// barrierValue returns the barrier function at it.
func (m *Method) barrierValue(it *iterate) float64 {
	return m.weight*m.objScale*it.f + m.mu*it.barrier
}

// negligible reports whether d changes v by no more than rounding.
func (m *Method) negligible(d *direction) bool {
	for at, change := range d.v {
		if math.Abs(change) > 10*epsilon*(1+math.Abs(m.at.v[at])) {
			return false
		}
	}
	return true
}

// tryStep evaluates the trial point at the given length along d, and reports
// whether its values are finite.
func (m *Method) tryStep(d *direction, length float64) bool {
	m.move(m.trial, m.at, d, length)
	m.trialFinite = core.FirstNonFinite(m.trial.v) < 0 && m.evaluate(m.trial)
	if m.trialFinite {
		m.liftSlacks(m.trial)
		m.sumUp(m.trial)
	}
	return m.trialFinite && core.Finite(m.trial.barrier)
}

// takeStep makes the trial point the iterate, unless its derivatives are not finite.
func (m *Method) takeStep(d *direction, length float64) bool {
	from, to := m.at, m.trial
	if !m.differentiate(to) {
		return false
	}
	m.length = length
	m.run.Pool.AddScaled(to.y, from.y, d.dual, d.y)
	for k, t := range to.t {
		central := m.mu / t
		to.z[k] = min(max(from.z[k]+d.dual*d.z[k], central/dualSpread), central*dualSpread)
	}
	m.setLagrangian(to, m.weight)
	m.at, m.trial = to, from
	return true
}
