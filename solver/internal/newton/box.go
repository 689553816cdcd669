package newton

import (
	"math"

	"github.com/goopt/goopt/solver/internal/core"
)

// wallMargin is the share of its distance to a wall that a step must leave.
const wallMargin = 0.02

// A box is where the next step must end. It is the problem's, except at walls:
// bounds on which f or its gradient is not finite, as at 0 for x·log x.
type box struct {
	run          *core.Run
	lower, upper []float64 // nil without bounds
	walls        []wall
	ownBounds    [2][]float64
}

type wall struct {
	variable int
	upper    bool
}

func newBox(r *core.Run) *box { return &box{run: r} }

func (b *box) reset() { b.lower, b.upper, b.walls = b.run.Lower, b.run.Upper, b.walls[:0] }

func (b *box) bounded() bool { return b.lower != nil }

func (b *box) clamp(x []float64) {
	if b.bounded() {
		b.run.Pool.Clamp(x, b.lower, b.upper)
	}
}

func (b *box) holds(x []float64, i int) bool {
	return b.bounded() && (x[i] <= b.lower[i] || x[i] >= b.upper[i])
}

// loose reports whether nothing presses variable i against a bound. Holding it
// there would let a step spread only as far as the gradient reaches.
func (b *box) loose(at *iterate, i int) bool {
	return math.Abs(at.g[i]) <= 1e-10*at.residual && b.lower[i] < b.upper[i]
}

// changesFace reports whether a step from x to next puts a variable on a bound or takes one off.
func (b *box) changesFace(x, next []float64) bool {
	for i := range b.lower {
		if b.holds(x, i) != b.holds(next, i) {
			return true
		}
	}
	return false
}

// suspect makes a wall of each bound that the step from x to a failed trial point reached.
func (b *box) suspect(x, trial []float64) (found bool) {
	known := len(b.walls)
	for i := range b.lower {
		if trial[i] != x[i] && (trial[i] == b.run.Lower[i] || trial[i] == b.run.Upper[i]) {
			b.walls = append(b.walls, wall{i, trial[i] > x[i]})
		}
	}
	if known == 0 && len(b.walls) > 0 {
		b.lower = append(b.ownBounds[0][:0], b.run.Lower...)
		b.upper = append(b.ownBounds[1][:0], b.run.Upper...)
		b.ownBounds = [2][]float64{b.lower, b.upper}
	}
	b.follow(x)
	return len(b.walls) > known
}

// follow moves the bound at each wall to a little way off it, for a step from x.
func (b *box) follow(x []float64) {
	for _, w := range b.walls {
		i := w.variable
		if w.upper {
			b.upper[i] = shortOf(b.run.Upper[i], x[i], wallMargin)
		} else {
			b.lower[i] = shortOf(b.run.Lower[i], x[i], wallMargin)
		}
	}
}

// shortOf returns the point that keeps a share of the distance from x to the bound, and is not on it.
func shortOf(bound, x, share float64) float64 {
	if near := bound + share*(x-bound); near != bound {
		return near
	}
	return math.Nextafter(bound, x)
}
