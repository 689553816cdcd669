package interior

import (
	"math"

	"github.com/goopt/goopt/solver/internal/core"
)

const (
	// maxPolish is how many iterations may follow the first solution, to close the duality gap.
	maxPolish = 5
	// A fading slope is followed for maxPursuit gains, until it brings none for
	// fadingPatience iterations, or until x has reached endOfPursuit.
	maxPursuit, fadingPatience, endOfPursuit = 100, 20, 1e16
)

// polishes takes an iterate at or after the first solution, and reports whether to go on.
func (m *Method) polishes(quality core.Quality) bool {
	r, x, f := m.run, m.at.v[:m.n], m.at.f
	fading := m.pursued < maxPursuit && r.Fading(x, f, quality.Residual) && r.Pool.Norms(x).Max <= endOfPursuit
	if fading && f < m.followedTo-r.Tol*max(1, math.Abs(f)) {
		if m.pursued > 0 && quality.Meets(r.Tol) {
			r.Followed(m.followedTo, f)
		}
		m.followedTo, m.polished, m.pursued = f, 0, m.pursued+1
		return true
	}
	if m.polished++; fading && r.SlopeFaded {
		return m.polished <= fadingPatience
	}
	return m.polished <= maxPolish && (!quality.Meets(r.Tol) || !m.gapClosed())
}

// gapClosed reports whether the objective is as accurate as the tolerance
// suggests. Many small products can add up to more than that.
func (m *Method) gapClosed() bool {
	it := m.at
	gap := m.errors.mean*float64(len(m.sides)) + math.Abs(m.run.Pool.Dot(it.y, it.residual))
	return m.flat() || gap/m.objScale <= 0.01*m.run.Tol*max(1, math.Abs(it.f))
}
