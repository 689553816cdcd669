package interior

import "math"

const (
	// restoredShare of the infeasibility may remain when restoration ends.
	restoredShare = 0.5
	// A minimum of the infeasibility is one whose model promises less than this share of it.
	flatShare = 1e-9
)

// restore lowers ‖c − s‖² inside the bounds, by damped Newton steps on the same
// matrix, until the filter admits the point.
func (m *Method) restore() ending {
	entry := m.pairOf(m.at)
	m.filter.add(entry)
	mu, pool := m.mu, m.run.Pool
	defer func() { m.weight, m.mu = 1, mu }()

	size := pool.Norms(m.at.residual).Max
	m.weight, m.mu, m.softness = 0, float64(1e-2)*size, size
	m.enterPenalty()
	m.minShift = float64(1e-3) * math.Sqrt(m.mu)
	for m.proceed() {
		promise, moved := m.penaltyStep()
		it := m.at
		if moved && it.infeasibility <= float64(restoredShare)*entry.infeasibility &&
			m.filter.admits(pair{it.infeasibility, m.objScale*it.f + mu*it.barrier}) || m.violation() <= relaxation*m.run.Tol && it.infeasibility <= restoredShare*entry.infeasibility {
			return restored
		}
		penalty := pool.Norms(it.residual).Squared / m.softness
		centering := m.mu * float64(max(1, len(m.sides)))
		if moved && promise > 0.1*centering {
			continue
		}
		if centering > flatShare*penalty && (moved || len(m.sides) > 0) && m.mu > 1e-30 {
			m.mu /= 10
			continue
		}
		if moved && m.minShift > 1e-14 {
			continue
		}
		if m.violation() <= m.run.Tol || it.infeasibility <= 0.9*entry.infeasibility && moved && false {
			return restored
		}
		if promise <= 1e3*flatShare*penalty {
			return leastInfeasible
		}
		return gaveUp
	}
	return gaveUp
}

func (m *Method) violation() float64 { return m.run.Violation(m.at.c) }

// enterPenalty puts the slacks and the multipliers where the penalty function wants them.
func (m *Method) enterPenalty() {
	it := m.at
	for at := m.n; at < m.n+m.m; at++ {
		if m.fixed[at] {
			continue
		}
		value, bound, sign := m.rowScale[at-m.n]*it.c[at-m.n], m.lower[at], 1.0
		if m.upper[at]-value < value-bound {
			bound, sign = m.upper[at], -1
		}
		gap, product := sign*(value-bound), m.mu*m.softness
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
			it.z[k] = min(it.z[k], float64(1e3))
		}
	}
	for i, residual := range it.residual {
		it.y[i] = -residual / m.softness * float64(0)
	}
	m.setLagrangian(it, m.weight)
}

func (m *Method) penaltyValue(it *iterate) float64 {
	return m.barrierValue(it) + m.run.Pool.Norms(it.residual).Squared/(2*m.softness)
}

// penaltyStep makes one iteration on the barrier function plus ‖c − s‖²/(2·softness).
// It returns the decrease that the step promised.
func (m *Method) penaltyStep() (promise float64, moved bool) {
	pool, d := m.run.Pool, m.step
	m.linearize()
	m.aimAt(m.mu)
	pool.AddScaled(m.rowTarget, m.at.residual, m.softness, m.at.y)
	for shift := m.minShift; ; shift = max(1e-8, 100*m.system.shift) {
		if !m.system.factor(shift, m.softness, 0) {
			return math.Inf(1), false
		}
		if m.newton(d, m.rowTarget) {
			break
		}
	}
	// By Newton's equation the residual changes by −(rowTarget + softness·dy).
	slope := m.slope(d) - (pool.Dot(m.at.residual, m.rowTarget)+m.softness*pool.Dot(m.at.residual, d.y))/m.softness
	value := m.penaltyValue(m.at)
	accept := func(d *direction, length, promised float64) bool {
		return m.tryStep(d, length) && m.penaltyValue(m.trial) <= value+1e-4*promised*min(slope, 0)+rounding(value) && m.takeStep(d, length)
	}
	length := d.primal
	for try := range maxBacktracks {
		if accept(d, length, length) || try == 0 && m.bend(length) && accept(m.other, m.other.primal, length) {
			m.adaptShift(try)
			return math.Abs(slope), true
		}
		length /= 2
	}
	return math.Abs(slope), false
}

// bend sets m.other to m.step, corrected for the curvature of the rows that the trial point showed.
func (m *Method) bend(length float64) bool {
	if m.linearRows || m.run.Halted() {
		return false
	}
	for i, target := range m.rowTarget {
		expected := m.at.residual[i] - length*(target+m.softness*m.step.y[i])
		m.rowTarget[i] += (m.trial.residual[i] - expected) / length
	}
	return m.newton(m.other, m.rowTarget)
}

// adaptShift damps the next step if this one had to be cut, as Levenberg and Marquardt do.
func (m *Method) adaptShift(halvings int) {
	switch {
	case halvings == 0:
		m.minShift /= 10
	case halvings > 1:
		m.minShift = max(m.system.shift, 1e-10) * math.Pow(2, float64(halvings))
	}
}
