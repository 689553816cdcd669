package trdc

import (
	"gonum.org/v1/gonum/floats"

	"github.com/goopt/goopt/solver/internal/core"
)

const (
	subproblemTolerance = 1e-8 // of test (11)
	stepsPerTest        = 10   // the test costs a projection
)

// plainDCA is step 1 of Algorithm 3.1 with the adaptive ρ of section 4.1. It
// finds the previous subproblem's step in next.
func (m *model) plainDCA() {
	// The paper's bound (8) fails from a start that is worse than no step.
	m.region.project(m.next)
	if warm := m.proposeNext(); warm.change() < 0 {
		m.accept(warm)
	}
	m.steps = 0
	for m.goesOn() {
		move := m.dcaStep()
		switch {
		case move.change() < 0:
			m.accept(move)
			if m.steps%stepsPerTest == 0 && m.passesTest11() {
				return
			}
		case m.rho < m.rhoBound:
			m.rho = min(2*m.rho, m.rhoBound)
		case move.curvature > m.rhoBound*move.Squared && core.Finite(2*m.rho):
			m.rhoBound *= 2 // a power estimate was too low
			m.rho = m.rhoBound
		default:
			return
		}
	}
}

// passesTest11 is the paper's stopping test, which speaks only of the subproblem.
func (m *model) passesTest11() bool {
	meanGradient := m.zeta * floats.Norm(m.grad, 1) / float64(len(m.grad))
	return m.stationarity(m.zeta) <= subproblemTolerance*max(1, meanGradient/100)
}
