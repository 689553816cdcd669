package interior

import (
	"math"
	"slices"

	"github.com/goopt/goopt/solver/internal/core"
)

const (
	// coldPush is how far a start is moved inside its bounds, relative to their size.
	coldPush = 1e-2
	// largestEstimate bounds the multipliers that least squares may give at a start.
	largestEstimate = 1e3
)

// open sets up the first iterate, and reports whether the run goes on.
func (m *Method) open(p *core.Point) bool {
	r, push := m.run, coldPush
	warm := p.Warm && m.place(0, 0)
	if warm {
		push = m.judgeWarmStart(p)
	}
	for !r.Halted() && !m.place(push, 0) {
		if push /= 1e3; push < epsilon {
			m.failToStart(p)
		}
	}
	if r.Halted() {
		return false
	}
	if warm {
		m.startWarm(push)
	} else {
		m.adopt(p)
	}
	if m.system.ldl == nil && m.system.analyze(&m.model) != nil {
		r.Halt(core.Stalled, tooLarge)
		return false
	}
	if !warm {
		m.startCold()
	}
	return true
}

// adopt makes the iterate the run's starting point.
func (m *Method) adopt(p *core.Point) {
	copy(p.X, m.at.v)
	copy(p.Grad, m.at.grad)
	p.F, p.HasGrad = m.at.f, true
	m.run.Start(p)
}

func (m *Method) failToStart(p *core.Point) {
	if m.run.StartConstrained(p, m.at.c, m.at.jac) {
		m.run.Halt(core.Stalled, "the functions are not finite just inside the bounds; try method auglag")
	}
}

// judgeWarmStart ends the run if the iterate and the duals of p are a solution
// already. It returns how far from its bounds a start of that quality should be.
func (m *Method) judgeWarmStart(p *core.Point) (push float64) {
	r, it := m.run, m.at
	m.adopt(p)
	copy(m.duals, p.Duals)
	quality := r.KKT(p.X, r.Lagrangian(m.scratch[:m.n], it.grad, it.jac, m.duals), it.c, m.duals)
	m.best.Offer(it.v[:m.n], it.f, it.grad, it.c, m.duals, quality)
	if quality.Meets(r.Tol) {
		r.Report(p.X, it.f, quality.Residual, quality.Violation)
		r.Halt(core.Converged, "")
	}
	m.scale(it)
	return min(coldPush, max(1e-9, 0.01*max(quality.Residual*m.objScale, quality.Violation)))
}

// pushInside moves the parts from..to of v off their bounds.
func (md *model) pushInside(v []float64, from, to int, push float64) {
	for at := from; at < to; at++ {
		lower, upper := md.lower[at], md.upper[at]
		if lower > -farthest {
			v[at] = max(v[at], lower+push*min(max(1, math.Abs(lower)), upper-lower))
		}
		if upper < farthest {
			v[at] = min(v[at], upper-push*min(max(1, math.Abs(upper)), upper-lower))
		}
	}
}

// setDistances takes the distances of the sides from first on from v.
func (md *model) setDistances(it *iterate, first int) {
	for k := first; k < len(md.sides); k++ {
		side := md.sides[k]
		it.t[k] = max(side.sign*(it.v[side.at]-side.bound), epsilon*math.Abs(side.bound), 1e-100)
	}
}

// place makes the iterate the origin, pushed inside its bounds and moved at random by
// the relative amount shake. It reports whether the functions are finite there.
func (m *Method) place(push, shake float64) bool {
	it := m.at
	copy(it.v, m.origin)
	m.pushInside(it.v, 0, m.n, push)
	if shake > 0 {
		m.run.Shake(it.v[:m.n], shake)
		m.pushInside(it.v, 0, m.n, push)
	}
	return m.evaluate(it) && m.differentiate(it)
}

// setSlacks completes the primal part of the iterate.
func (m *Method) setSlacks(push float64) {
	it := m.at
	for i, value := range it.c {
		it.v[m.n+i] = m.rowScale[i] * value
	}
	m.pushInside(it.v, m.n, m.n+m.m, push)
	m.setDistances(it, 0)
	m.sumUp(it)
}

// startCold completes an iterate of which only x is known.
func (m *Method) startCold() {
	m.system.forget()
	m.scale(m.at)
	m.setSlacks(coldPush)
	m.mu = firstMu
	for k, t := range m.at.t {
		m.at.z[k] = min(1, largestEstimate/t)
	}
	m.estimateMultipliers()
}

// estimateMultipliers fits those of the equalities to the gradient by least
// squares. Only curved rows need them, for the Hessian.
func (m *Method) estimateMultipliers() {
	it := m.at
	clear(it.y)
	m.setLagrangian(it, 1)
	if m.linearRows || !slices.Contains(m.fixed[m.n:], true) || m.flat() {
		return
	}
	for at := range m.sigma {
		m.sigma[at] = 1
	}
	m.system.assemble(nil, it.jac, m.sigma)
	if m.system.try(0, 1e-10) != descends {
		return
	}
	for k, t := range it.t {
		m.targets[k] = t * it.z[k]
	}
	clear(m.rowTarget)
	m.setRightSide(m.step, m.rowTarget)
	m.system.solveRoughly()
	if estimate := m.system.solution[m.n : m.n+m.m]; m.run.Pool.Norms(estimate).Max <= largestEstimate {
		m.run.Pool.AddScaled(it.y, it.y, -1, estimate)
		m.setLagrangian(it, 1)
	}
}

// flat reports whether no variable that can move changes the objective.
func (m *Method) flat() bool {
	for j, g := range m.at.grad {
		if g != 0 && !m.fixed[j] {
			return false
		}
	}
	return true
}

// startWarm completes an iterate from m.duals, as near to its bounds as push.
func (m *Method) startWarm(push float64) {
	it := m.at
	m.setSlacks(push)
	clear(it.z)
	for i, scale := range m.rowScale {
		it.y[i] = 0
		if scale > 0 {
			it.y[i] = m.duals[i] * m.objScale / scale
		}
	}
	m.mu = push * push
	for k := m.firstRowSide; k < len(m.sides); k++ {
		it.z[k] = max(m.sides[k].sign*it.y[m.sides[k].at-m.n], m.mu/it.t[k])
	}
	m.setLagrangian(it, 1)
	for k, side := range m.sides[:m.firstRowSide] {
		it.z[k] = max(side.sign*it.lagrangian[side.at], m.mu/it.t[k])
	}
}
