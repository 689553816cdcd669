package trdc

import (
	"math"

	"github.com/goopt/goopt/solver/internal/core"
)

// maxRhoHalvings keeps ρ from vanishing where the model has no curvature.
const maxRhoHalvings = 40

// inertialDCA minimizes on any set. Each step of DCA starts from a point beyond p,
// with Nesterov's momentum, which is dropped whenever the model fails to fall.
// ρ halves until it first proves too small, and from then on only rises.
func (m *model) inertialDCA() {
	lastMove, lastImage := m.spare[0], m.spare[1]
	target, settled := 0.0, false
	for streak := 0; m.goesOn(); {
		move, squared, curvature := m.inertialStep(float64(streak)/float64(streak+3), lastMove, lastImage)
		if curvature > m.rho*squared && core.Finite(2*m.rho) {
			m.rho, settled = 2*m.rho, true
			continue
		}
		if !(move.change() < 0) {
			if streak == 0 {
				return
			}
			streak = 0
			continue
		}
		m.accept(move)
		copy(lastMove, m.move)
		copy(lastImage, m.image)
		streak++
		pace := m.rho * math.Sqrt(squared)
		if target == 0 {
			target = m.forcing() * min(pace, m.residual)
		}
		if pace <= target && settled || m.region.touchesRadius(m.p) && move.change() > slowRound*m.value/float64(m.steps) {
			return
		}
		if !settled && m.steps < maxRhoHalvings {
			m.rho, streak = m.rho/2, 0
		} else {
			settled = true
		}
	}
}

// inertialStep proposes the step of DCA from p + momentum·lastMove. It also
// returns the squared length of that step, and the model's curvature along it.
func (m *model) inertialStep(momentum float64, lastMove, lastImage []float64) (move proposal, squared, curvature float64) {
	if momentum == 0 {
		move = m.dcaStep()
		return move, move.Squared, move.curvature
	}
	pool, ahead, grad := m.pool, m.spare[2], m.spare[3]
	pool.AddScaled(ahead, m.p, momentum, lastMove)
	pool.AddScaled(grad, m.grad, momentum, lastImage)
	m.region.descend(m.next, ahead, grad, 1/m.rho)
	move = m.proposeNext()
	step, image := ahead, grad
	pool.AddScaled(step, m.move, -momentum, lastMove)
	pool.AddScaled(image, m.image, -momentum, lastImage)
	move = m.denoised(move, -m.rho*pool.Dot(step, m.move)-momentum*pool.Dot(lastImage, m.move))
	return move, pool.Dot(step, step), pool.Dot(step, image)
}
