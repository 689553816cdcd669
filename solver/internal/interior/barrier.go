package interior

import (
	"math"
	"slices"
)

const (
	firstMu = 0.1
	// A barrier problem counts as solved once its error is below solvedWithin·μ.
	solvedWithin = 10
	// progressWindow is how many errors the free rule looks back on.
	progressWindow = 4
	// After jamSteps steps in a row that a bound cuts below jamLength, μ grows by jamGrowth.
	jamSteps, jamLength, jamGrowth = 3, 0.2, 5
	// μ never exceeds this many times the mean product at the start.
	muRange = 1e3
)

// kktErrors are the sup norms of the three parts of the optimality conditions, scaled.
type kktErrors struct {
	dual, primal float64
	// least, mean and most describe the products of distances and multipliers.
	least, mean, most float64
	// multipliers is their mean size in hundreds, and at least 1.
	multipliers float64
	// total is the sum of the mean squares of the three parts.
	total float64
}

func (m *Method) measureErrors(it *iterate) (e kktErrors) {
	pool, dual := m.run.Pool, m.scratch
	copy(dual, it.lagrangian)
	sum, squares := 0.0, 0.0
	e.least = math.Inf(1)
	for k, side := range m.sides {
		z := it.z[k]
		dual[side.at] -= side.sign * z
		product := z * it.t[k]
		if product < e.least {
			e.least = product
		}
		if product > e.most {
			e.most = product
		}
		e.mean, squares, sum = e.mean+product, squares+product*product, sum+z
	}
	for at, fixed := range m.fixed {
		if fixed {
			dual[at] = 0
		}
	}
	for _, y := range it.y {
		sum += math.Abs(y)
	}
	count := float64(max(1, len(m.sides)))
	dualNorms, primalNorms := pool.Norms(dual), pool.Norms(it.residual)
	e.dual, e.primal, e.mean = dualNorms.Max, primalNorms.Max, e.mean/count
	e.multipliers = max(1, sum/(count+float64(m.m))/100)
	e.total = dualNorms.Squared/float64(m.n) + primalNorms.Squared/float64(max(1, m.m)) + squares/count
	return e
}

// forBarrier returns the error in the conditions of the barrier problem for mu.
func (e *kktErrors) forBarrier(mu float64) float64 {
	return max(e.primal, max(e.dual, e.most-mu, mu-e.least)/e.multipliers)
}

// A barrierRule chooses μ. While the error keeps falling it is free, and picks μ
// anew in each iteration from Mehrotra's predictor. Otherwise it holds μ until
// that barrier problem is solved, as Fiacco and McCormick do.
type barrierRule struct {
	adaptive, free bool
	recent         []float64
	ceiling        float64
	jammed         int
}

func (b *barrierRule) reset(adaptive bool) {
	*b = barrierRule{adaptive: adaptive, free: adaptive, recent: b.recent[:0]}
}

// progressed reports whether the error is below a recent one, and then records it.
func (b *barrierRule) progressed(total float64) bool {
	if len(b.recent) == progressWindow {
		if total > 0.9999*slices.Max(b.recent) {
			return false
		}
		b.recent = slices.Delete(b.recent, 0, 1)
	}
	b.recent = append(b.recent, total)
	return true
}

// chooseBarrier sets μ and the targets. It reports whether those hold
// Mehrotra's correction, with which the step may not descend.
func (m *Method) chooseBarrier() (corrected bool) {
	rule, e := &m.rule, &m.errors
	if len(m.sides) == 0 {
		m.mu = max(m.leastMu(), min(m.mu, e.dual+e.primal))
		return false
	}
	if rule.ceiling == 0 {
		rule.ceiling = muRange * e.mean
	}
	if rule.jammed++; m.step.primal > jamLength {
		rule.jammed = 0
	}
	switch {
	case rule.free:
		if rule.free = rule.progressed(e.total); !rule.free {
			m.setMu(min(0.8*e.mean, rule.ceiling))
		}
	case rule.jammed >= jamSteps:
		// The iterates hug the bounds too early, and would meet them one at a time.
		rule.jammed = 0
		m.setMu(min(max(jamGrowth*m.mu, e.mean), rule.ceiling))
	case m.barrierSolved():
		rule.free = rule.adaptive && rule.progressed(e.total)
		for again := true; again; {
			again = m.lowerMu() && m.barrierSolved()
		}
	}
	if rule.free {
		return m.predict()
	}
	m.aimAt(m.mu)
	return false
}

func (m *Method) barrierSolved() bool {
	e := &m.errors
	// Small errors after a short step mean an ill-conditioned problem, not a solved one.
	if m.stuck > 0 || e.forBarrier(m.mu) <= solvedWithin*m.mu && m.length >= 0.5 {
		return true
	}
	// Rounding may keep the other errors above a tiny μ.
	return e.most <= solvedWithin*m.mu && max(e.primal, e.dual/m.objScale) <= m.run.Tol/10
}

func (m *Method) lowerMu() (lowered bool) {
	before := m.mu
	m.setMu(min(0.2*m.mu, m.mu*math.Sqrt(m.mu)))
	return m.mu < before && m.stuck == 0
}

func (m *Method) setMu(mu float64) {
	if mu = max(mu, m.leastMu()); mu != m.mu {
		m.mu = mu
		m.filter.clear()
	}
}

// leastMu is small enough for most problems at first. Where a distance and its
// multiplier vanish together, both meet the tolerance only once μ is near its square.
func (m *Method) leastMu() float64 {
	tol := m.run.Tol
	return max(min(1e-3*tol*m.objScale, m.errors.mean/100), 1e-3*tol*tol*m.objScale)
}

// predict takes μ from how far the step for μ = 0 could go.
func (m *Method) predict() (corrected bool) {
	it, d, e := m.at, m.other, &m.errors
	m.aimAt(0)
	m.setRightSide(d, it.residual)
	m.system.solveRoughly()
	m.expand(d, 1)
	reached := 0.0
	for k, side := range m.sides {
		reached += (it.t[k] + d.primal*side.sign*d.v[side.at]) * (it.z[k] + d.dual*d.z[k])
	}
	ratio := max(0, reached/float64(len(m.sides))/e.mean)
	// μ must not run far ahead of the other errors.
	lag := min(0.05, 0.01*max(e.primal, e.dual/e.multipliers)/e.mean)
	if mu := e.mean * min(max(ratio*ratio*ratio, 1e-4, lag), 1); !math.IsNaN(mu) {
		m.setMu(min(mu, m.rule.ceiling))
	}
	m.aimAt(m.mu)
	if m.system.shift > 0 {
		return false
	}
	share := min(d.primal, d.dual)
	for k, side := range m.sides {
		m.targets[k] -= share * side.sign * d.v[side.at] * d.z[k]
	}
	return true
}
