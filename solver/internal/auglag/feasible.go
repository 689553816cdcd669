package auglag

import (
	"math"

	"github.com/goopt/goopt/solver/internal/core"
)

// seekFeasible minimizes the violation alone, from a shaken point so as to leave
// a saddle. If final, a minimum that is not feasible ends the run.
func (m *Method) seekFeasible(final bool) {
	r, l, x := m.run, m.l, m.point.X
	copy(m.anchor, x)
	r.Shake(x, 1e-2)
	if !r.Project(x) || !l.visit(x) {
		copy(x, m.anchor)
	}
	clear(l.estimates)
	l.weight, m.ceiling = 0, math.Inf(1)
	before, after := math.Inf(1), m.best.Violation
	for after < before/2 && !m.best.Feasible() && l.visit(x) {
		// These penalties make the largest multiplier 1, so that the tolerance is relative.
		size := max(m.scaledViolation(), 1e-3*r.Tol)
		for i, scale := range m.scales {
			l.penalties[i] = scale * scale / size
		}
		m.minimize(1e-13)
		x = m.point.X
		l.visit(x)
		before, after = size, m.scaledViolation()
	}
	// A small gradient alone may be bad scaling: the method must also have got no further.
	settled := m.inner.Status == core.Converged || m.inner.Status == core.Stalled && m.inner.Residual(x, m.point.Grad) <= 1e-6
	if final && settled && !m.best.Feasible() && after <= 10*m.best.Violation {
		m.best.HaltInfeasible()
	}
	l.weight = 1
	m.resetPenalties()
	for i := range l.penalties {
		l.penalties[i] *= growth * growth
	}
}
