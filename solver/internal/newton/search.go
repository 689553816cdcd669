package newton

import (
	"math"

	"github.com/goopt/goopt/solver/internal/core"
)

const (
	// A step is taken if f falls by takeRatio of what the model promised. Below
	// poorRatio the region shrinks, and above goodRatio it may grow.
	takeRatio, poorRatio, goodRatio = 1e-4, 0.25, 0.75
	// maxBacktracks is how often a step is shortened before another is planned.
	maxBacktracks = 3
	// steepSlope is the share of its slope that f must keep at the end of a step
	// for a longer one to be tried. Newton's step on x⁴ keeps 0.3.
	steepSlope = 0.28
	// stretch is the factor between lengths tried. Two stretches solve x⁴.
	stretch = 1.7320508075688772
	// maxRadius keeps squared lengths finite.
	maxRadius = 1e150
)

// search moves along the step as far as pays, and sets the next radius. If it
// moved, it returns true and leaves the earlier iterate in m.trial.
func (m *Method) search(s *step) bool {
	length, t := m.model.length(s.move), 1.0
	if !(length > 0 && s.gain(1) > 0) {
		m.radius = 0
		m.record.idle += maxIdle / 4
		return false
	}
	copy(m.trial.x, s.end)
	for range maxBacktracks + 1 {
		ratio := m.judge(s, t)
		if ratio >= takeRatio {
			m.take(s, t, length, ratio)
			return true
		}
		if math.IsNaN(ratio) && t == 1 && m.box.suspect(m.now.x, m.trial.x) {
			return false
		}
		t *= m.shortening(s, t)
		if m.run.Halted() || !(s.gain(t) > 0) {
			break
		}
		m.placeTrial(&m.trial, m.now.x, t, s)
	}
	m.radius = t * length
	return false
}

func (m *Method) placeTrial(p *iterate, from []float64, t float64, s *step) {
	m.run.Pool.AddScaled(p.x, from, t, s.move)
	m.box.clamp(p.x)
}

// judge evaluates the trial point at t times the step, and returns the fall of
// f over that of the model, or NaN where f or its gradient is not finite.
func (m *Method) judge(s *step, t float64) float64 {
	r, trial := m.run, &m.trial
	promised, noise := s.gain(t), core.Noise(m.now.f)
	if trial.f = r.Try(trial.g, trial.x); !core.Finite(trial.f) {
		return math.NaN()
	}
	ratio := (m.now.f - trial.f) / promised
	drowned := promised <= noise && trial.f <= m.record.best.f+noise
	if ratio < takeRatio && !drowned {
		return ratio
	}
	if !m.complete(trial) {
		return math.NaN()
	}
	if drowned && math.Abs(ratio-1) > 0.5 {
		// The slopes at both ends tell the fall long after f has lost it to rounding.
		return -t * (s.slope + r.Pool.Dot(trial.g, s.move)) / 2 / promised
	}
	return ratio
}

// complete gives a point that was just tried its gradient, and reports whether that is finite.
func (m *Method) complete(p *iterate) bool {
	if !m.run.Complete(p.g, p.x) || !core.Finite(m.run.Pool.Norms(p.g).Max) {
		return false
	}
	p.residual = m.run.Residual(p.x, p.g)
	return true
}

// shortening returns the factor that leads to the lowest point of the parabola through a failed trial.
func (m *Method) shortening(s *step, t float64) float64 {
	factor := -t * s.slope / (2 * (m.trial.f - m.now.f - t*s.slope))
	if math.IsNaN(factor) {
		return 0.25
	}
	return min(max(factor, 0.2), 0.5)
}

func (m *Method) take(s *step, t, length, ratio float64) {
	if t == 1 && ratio > goodRatio {
		t = m.extend(s)
	}
	switch {
	case ratio < poorRatio:
		m.radius = 0.5 * t * length
	case t < 1:
		m.radius = t * length
	case math.Abs(ratio-1) < 0.01:
		m.radius = max(m.radius, 4*t*length)
	case ratio > goodRatio:
		m.radius = max(m.radius, 2*length, t*length)
	}
	m.radius = min(m.radius, maxRadius)
	m.now, m.trial = m.trial, m.now
}

// extend moves the trial point further along the step while f keeps falling, and
// returns the multiple reached. That speeds up Newton's method where it converges
// only linearly, and exposes an unbounded model.
func (m *Method) extend(s *step) float64 {
	r, t := m.run, 1.0
	if r.Pool.Dot(m.trial.g, s.move) > steepSlope*s.slope {
		return t
	}
	for r.Pool.Dot(m.trial.g, s.move) < 0 && !r.Diverged(m.trial.x, m.trial.f) {
		next := t * stretch
		m.placeTrial(&m.spare, m.now.x, next, s)
		m.spare.f = r.Try(m.spare.g, m.spare.x)
		if !core.Finite(m.spare.f) || m.spare.f >= m.trial.f-1e-3*(m.now.f-m.trial.f)-1e-13*math.Abs(m.trial.f) || !m.complete(&m.spare) {
			break
		}
		m.trial, m.spare, t = m.spare, m.trial, next
	}
	return t
}
