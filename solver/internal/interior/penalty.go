package interior

import "math"

// A penalty is the state of a phase that minimizes the barrier function plus
// ‖c − s‖²/(2·softness), which unlike the filter's steps needs no regular rows.
type penalty struct {
	softness float64
	// minShift damps the steps, as Levenberg and Marquardt do.
	minShift float64
	// slow says that the last step removed little of the squares. Only then does
	// restoration need the rows' curvature, as Fletcher and Xu observe.
	slow bool
}

// followPenalty tightens the penalty until the rows nearly hold. The objective
// guides the way there, which restoration ignores.
func (m *Method) followPenalty() {
	const stageSteps, nearlyHeld, leastSoftness = 100, 1e-4, 1e-10
	squares := m.run.Pool.Norms(m.at.residual).Squared
	m.mu = firstMu
	m.enterPenalty(0.1*max(1, squares/20/max(1, math.Abs(m.objScale*m.at.f))), firstShift)
	for steps := 1; m.proceed(); steps++ {
		if promise, moved := m.penaltyStep(); moved && promise > m.centering() && steps < stageSteps {
			continue
		}
		if m.errors.primal <= nearlyHeld || m.penalty.softness < leastSoftness {
			return
		}
		steps = 0
		m.penalty.softness /= 10
		m.mu = max(1e-5, min(m.mu, m.errors.primal/10), m.mu/5)
	}
}

// centering is the promised decrease below which the problem for this μ counts as solved.
func (m *Method) centering() float64 { return 0.1 * m.mu * float64(max(1, len(m.sides))) }

// enterPenalty puts the slacks and the multipliers where the penalty function wants them.
func (m *Method) enterPenalty(softness, minShift float64) {
	it := m.at
	m.penalty = penalty{softness: softness, minShift: minShift}
	m.system.forget()
	for at := m.n; at < m.n+m.m; at++ {
		if m.fixed[at] {
			continue
		}
		value, bound, sign := m.rowScale[at-m.n]*it.c[at-m.n], m.lower[at], 1.0
		if m.upper[at]-value < value-bound {
			bound, sign = m.upper[at], -1
		}
		// The distance t solves t² − gap·t = μ·softness.
		gap, product := sign*(value-bound), m.mu*softness
		t := (math.Abs(gap) + math.Sqrt(gap*gap+4*product)) / 2
		if gap < 0 {
			t = product / t
		}
		it.v[at] = bound + sign*min(t, (m.upper[at]-m.lower[at])/2)
	}
	m.setDistances(it, m.firstRowSide)
	m.sumUp(it)
	for k, t := range it.t {
		it.z[k] = m.mu / t
		if k < m.firstRowSide {
			it.z[k] = min(it.z[k], largestEstimate)
		}
	}
	clear(it.y)
	m.setLagrangian(it, m.weight)
}

func (m *Method) squares(it *iterate) float64 {
	return m.run.Pool.Norms(it.residual).Squared / (2 * m.penalty.softness)
}

// penaltyStep makes one iteration, and returns the decrease that the step promised.
func (m *Method) penaltyStep() (promise float64, moved bool) {
	if !m.penaltyDirection() {
		return math.Inf(1), false
	}
	pool, d, p := m.run.Pool, m.step, &m.penalty
	// By Newton's equation the residual changes by −(rowTarget + softness·dy).
	slope := m.slope(d) - pool.Dot(m.at.residual, m.rowTarget)/p.softness - pool.Dot(m.at.residual, d.y)
	squares := m.squares(m.at)
	value := m.barrierValue(m.at) + squares
	accept := func(d *direction, length, promised float64) bool {
		wanted := value + 1e-4*promised*min(slope, 0) + rounding(value)
		return m.tryStep(d, length) && m.barrierValue(m.trial)+m.squares(m.trial) <= wanted && m.takeStep(d, length)
	}
	length := d.primal
	for halvings := 0; halvings < maxBacktracks && !m.run.Halted(); halvings++ {
		if accept(d, length, length) || halvings == 0 && m.bend(length) && accept(m.other, m.other.primal, length) {
			p.slow = m.barrierValue(m.at)+m.squares(m.at) > value-0.2*squares
			if halvings == 0 {
				p.minShift /= 10
			} else if halvings > 1 {
				p.minShift = math.Ldexp(max(m.system.shift, 1e-10), halvings)
			}
			return math.Abs(slope), true
		}
		length /= 2
	}
	return math.Abs(slope), false
}

// penaltyDirection sets m.step. Restoration prefers the Gauss-Newton step to a shifted Hessian.
func (m *Method) penaltyDirection() bool {
	p := &m.penalty
	m.aimAt(m.mu)
	m.run.Pool.AddScaled(m.rowTarget, m.at.residual, p.softness, m.at.y)
	if m.weight > 0 || p.slow && !m.linearRows {
		m.linearize()
	}
	if m.weight == 0 {
		if p.slow && !m.linearRows && m.system.try(p.minShift, p.softness) == descends && m.newton(m.step, m.rowTarget) {
			return true
		}
		m.setSigma()
		m.system.assemble(nil, m.at.jac, m.sigma)
	}
	for shift := p.minShift; m.system.factor(shift, p.softness, 0); shift = m.system.safeShift() {
		if m.newton(m.step, m.rowTarget) {
			return true
		}
	}
	return false
}

// bend sets m.other to m.step, corrected for the curvature of the rows that the trial point showed.
func (m *Method) bend(length float64) bool {
	if m.linearRows || !m.trialFinite {
		return false
	}
	for i, target := range m.rowTarget {
		expected := m.at.residual[i] - length*(target+m.penalty.softness*m.step.y[i])
		m.rowTarget[i] += (m.trial.residual[i] - expected) / length
	}
	return m.newton(m.other, m.rowTarget)
}
