package interior

import "math"

const (
	// restoredShare of the infeasibility may remain when restoration ends.
	restoredShare = 0.1
	// A minimum of the infeasibility is one whose model promises less than this share of it.
	flatShare = 1e-9
	// undamped is a shift too small to hide a direction of descent.
	undamped = 1e-14
)

// restore lowers ‖c − s‖² inside the bounds, by damped Newton steps on the same
// matrix, until the filter admits the point or it has reached a minimum.
func (m *Method) restore() ending {
	entry, mu, pool := m.pairOf(m.at), m.mu, m.run.Pool
	m.filter.add(entry)
	defer func() { m.weight, m.mu = 1, mu }()

	// This softness makes the largest multiplier 1.
	size := pool.Norms(m.at.residual).Max
	m.weight, m.mu = 0, size/100
	m.enterPenalty(size, 1e-3*math.Sqrt(m.mu))
	for probe := 1.0; m.proceed(); {
		before := m.squares(m.at)
		promise, moved := m.penaltyStep()
		it := m.at
		if it.infeasibility <= restoredShare*entry.infeasibility && (m.violation() <= relaxation*m.run.Tol ||
			m.filter.admits(pair{it.infeasibility, m.objScale*it.f + mu*it.barrier})) {
			return restored
		}
		squares := m.squares(it)
		floor := flatShare * squares
		// Steps that leave the squares as they are only follow the barrier.
		drifting := m.length >= 0.5 && math.Abs(squares-before) < 1e-3*before
		if m.centering() <= floor {
			drifting = squares > (1-1e-7)*before
		}
		switch {
		case moved && promise > max(m.centering(), floor) && !drifting:
			probe = 1
		case m.centering() > floor && m.mu > 1e-30:
			m.mu /= 10
		case min(probe, m.system.shift) > undamped && m.penalty.minShift > 0:
			// Damping may be what hides the way down.
			probe = min(probe, m.penalty.minShift) / 1e3
			m.penalty.minShift = probe
		case m.violation() <= m.run.Tol:
			return restored
		case (promise <= 1e3*floor || m.errors.dual <= 1e-8*pool.Norms(it.y).Max) && m.curvesUp():
			return leastInfeasible
		default:
			return gaveUp
		}
	}
	return gaveUp
}

func (m *Method) violation() float64 { return m.run.Violation(m.at.c) }

// curvesUp tells a minimum of the infeasibility from a saddle.
func (m *Method) curvesUp() bool {
	m.linearize()
	return m.system.try(firstShift, m.penalty.softness) == descends
}
