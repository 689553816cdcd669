package interior

import (
	"math"
	"slices"
)

// The constants of Wächter and Biegler's line search.
const (
	feasibilityMargin = 1e-5
	objectiveMargin   = 1e-8
	armijo            = 1e-8
	slopePower        = 2.3
	feasibilityPower  = 1.1
	maxCorrections    = 4
	maxBacktracks     = 40
)

// A filter holds pairs of infeasibility and barrier value. A trial point must
// beat each pair in one of the two.
type filter struct {
	pairs []pair
	// Below small infeasibility a step must lower the barrier function, if it
	// promises to. No point may exceed large.
	small, large float64
}

type pair struct{ infeasibility, value float64 }

func (f *filter) reset(infeasibility float64) {
	f.clear()
	f.small, f.large = 1e-4*max(1, infeasibility), float64(1e4)*max(1, infeasibility)
}

func (f *filter) clear() { f.pairs = f.pairs[:0] }

// withMargin returns the pair that a successor of p must beat.
func (p pair) withMargin() pair {
	return pair{(1 - feasibilityMargin) * p.infeasibility, p.value - objectiveMargin*p.infeasibility}
}

func (p pair) beats(other pair) bool {
	return p.infeasibility < other.infeasibility || p.value <= other.value+rounding(other.value)
}

func (f *filter) add(p pair) {
	p = p.withMargin()
	f.pairs = append(slices.DeleteFunc(f.pairs, func(old pair) bool {
		return old.infeasibility >= p.infeasibility && old.value >= p.value
	}), p)
}

func (f *filter) admits(p pair) bool {
	return p.infeasibility <= f.large && !slices.ContainsFunc(f.pairs, func(old pair) bool { return !p.beats(old) })
}

// rounding is the error that a sum near value is allowed.
func rounding(value float64) float64 { return 10 * epsilon * math.Abs(value) }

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

// filterStep makes one iteration, and reports whether it found a point to go to.
func (m *Method) filterStep() bool {
	m.linearize()
	remedy := float64(1e-8) * math.Sqrt(math.Sqrt(m.mu))
	if !m.system.factor(m.minShift, float64(0), remedy) {
		return false
	}
	if m.chooseBarrier() {
		if m.newton(m.step, m.at.residual) && m.step.primal >= float64(1)*m.other.primal && m.fullStep() {
			m.stuck = 0
			return true
		}
		m.aimAt(m.mu)
	}
	for !m.newton(m.step, m.at.residual) {
		if !m.system.factor(max(1e-8, 100*m.system.shift), remedy, remedy) {
			return false
		}
	}
	if m.negligible(m.step) {
		m.stuck++
		return m.stuck <= maxStuck && m.tryStep(m.step, m.step.primal) && m.takeStep(m.step, m.step.primal)
	}
	m.stuck = 0
	if m.fullStep() {
		return true
	}
	if m.at.infeasibility <= m.filter.small && -m.slope(m.step) <= float64(1e-8)*max(1, math.Abs(m.barrierValue(m.at))) && m.stepByError() {
		return true
	}
	return m.backtrack() || m.stepByError()
}
