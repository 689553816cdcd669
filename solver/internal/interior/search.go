package interior

import "math"

const (
	// After crawlSteps steps in a row below crawlLength, restoration does better.
	crawlSteps, crawlLength = 4, 1e-2
	// A bound multiplier above squeezed shows that the rows leave no room inside the bounds.
	squeezed = 1e3
)

// filterStep makes one iteration, and reports whether it found a point to go to.
func (m *Method) filterStep() bool {
	if m.crawling() {
		return false
	}
	m.linearize()
	soft, remedy := m.softnesses()
	if !m.system.factor(m.brake(), soft, remedy) {
		return false
	}
	if m.chooseBarrier() {
		// The correction must not shorten the step that the predictor could take.
		if m.newton(m.step, m.at.residual) && m.step.primal >= m.other.primal && m.fullStep() {
			m.stuck = 0
			return true
		}
		m.aimAt(m.mu)
	}
	for !m.newton(m.step, m.at.residual) {
		if !m.system.factor(m.system.safeShift(), remedy, remedy) {
			return false
		}
	}
	if m.negligible(m.step) {
		m.stuck++
		return m.stuck <= maxStuck && m.tryStep(m.step, m.step.primal) && m.takeStep(m.step, m.step.primal)
	}
	m.stuck = 0
	switch {
	case m.fullStep():
		return true
	case m.at.infeasibility <= m.filter.small && -m.slope(m.step) <= 1e-8*max(1, math.Abs(m.barrierValue(m.at))):
		return m.stepByError() || m.backtrack()
	}
	return m.backtrack() || m.stepByError()
}

// brake returns the least shift for the next step. A step that had to be halved
// again and again was too long for the model, most often along a flat direction.
func (m *Method) brake() float64 {
	cut := m.step.primal / m.length
	switch {
	case cut >= 4 && m.cautious:
		m.minShift = min(max(m.system.shift, 1e-10)*min(cut, 100), 1)
	case m.minShift < undamped:
		m.minShift = 0
	case cut < 2:
		m.minShift /= 4
	}
	return m.minShift
}

// crawling reports whether the last steps call for restoration: short ones on
// curved rows, or long ones that leave the infeasibility just as it was.
func (m *Method) crawling() bool {
	now, before := m.at.infeasibility, m.lastInfeasibility
	m.lastInfeasibility = now
	switch {
	case m.length >= 0.5 && math.Abs(now-before) <= 1e-6*now && !m.best.Feasible():
		m.crawled += crawlSteps
	case m.length <= crawlLength && now > m.filter.small && !m.linearRows:
		m.crawled++
	default:
		m.crawled = 0
	}
	return m.crawled > crawlSteps
}

// softnesses returns by how much the rows give way for a unit change of their
// multipliers: as a rule, and if they prove dependent. Without a strict interior,
// rigid rows would drive the multipliers to infinity.
func (m *Method) softnesses() (soft, remedy float64) {
	const give = 1e-8
	if m.run.Pool.Norms(m.at.z[:m.firstRowSide]).Max > squeezed {
		soft = give * min(m.mu, firstMu)
	}
	return soft, max(2*soft, give*math.Sqrt(math.Sqrt(m.mu)))
}

func (m *Method) pairOf(it *iterate) pair { return pair{it.infeasibility, m.barrierValue(it)} }

// acceptTrial takes the trial point along d if the filter allows. The slope and
// the promised length are those of the step before any correction.
func (m *Method) acceptTrial(d *direction, length, slope, promised float64) bool {
	from, to := m.pairOf(m.at), m.pairOf(m.trial)
	descent := slope < 0 && promised*math.Pow(-slope, slopePower) > math.Pow(from.infeasibility, feasibilityPower)
	decreased := to.value <= from.value+armijo*promised*slope+rounding(from.value)
	ok := to.beats(from.withMargin())
	if descent && from.infeasibility <= m.filter.small {
		ok = decreased
	}
	exploded := to.value-from.value > 1e5*max(1, math.Abs(from.value))
	if !ok || exploded || !m.filter.admits(to) || !m.takeStep(d, length) {
		return false
	}
	if !descent || !decreased {
		m.filter.add(from)
	}
	return true
}

// fullStep tries the whole of m.step, and then bends it to follow curved rows.
func (m *Method) fullStep() bool {
	d, slope := m.step, m.slope(m.step)
	if !m.tryStep(d, d.primal) {
		return false
	}
	if m.acceptTrial(d, d.primal, slope, d.primal) {
		return true
	}
	if m.linearRows || m.trial.infeasibility < m.at.infeasibility {
		return false
	}
	copy(m.rowTarget, m.at.residual)
	for range maxCorrections {
		last := m.trial.infeasibility
		m.run.Pool.AddScaled(m.rowTarget, m.trial.residual, d.primal, m.rowTarget)
		d = m.other
		if !m.newton(d, m.rowTarget) || !m.tryStep(d, d.primal) {
			return false
		}
		if m.acceptTrial(d, d.primal, slope, m.step.primal) {
			return true
		}
		if m.trial.infeasibility > 0.99*last {
			break
		}
	}
	return false
}

// backtrack halves m.step until the filter takes it, or it can promise too little.
func (m *Method) backtrack() bool {
	d, slope, infeasibility := m.step, m.slope(m.step), m.at.infeasibility
	shortest := feasibilityMargin
	if slope < 0 {
		shortest = min(shortest, objectiveMargin*infeasibility/-slope)
		if infeasibility <= m.filter.small {
			shortest = min(shortest, math.Pow(infeasibility, feasibilityPower)/math.Pow(-slope, slopePower))
		}
	}
	length := d.primal
	for range maxBacktracks {
		if length /= 2; length < 0.05*shortest || m.run.Halted() {
			break
		}
		if m.tryStep(d, length) && m.acceptTrial(d, length, slope, length) {
			return true
		}
	}
	return false
}

// stepByError takes the whole step if that lowers the error in the optimality
// conditions. Near a solution this sees progress that the values lose in rounding.
func (m *Method) stepByError() bool {
	d := m.step
	if !m.tryStep(d, d.primal) || !m.takeStep(d, d.primal) {
		return false
	}
	if after := m.measureErrors(m.at); after.forBarrier(m.mu) <= 0.9*m.errors.forBarrier(m.mu) {
		m.filter.clear()
		return true
	}
	m.at, m.trial = m.trial, m.at
	return false
}
