// Package derivcheck compares a problem's derivatives with finite differences.
//
// It moves groups of variables at once by random amounts, and halves the group
// that disagrees most until one variable is left. So its cost does not grow
// with the number of variables.
package derivcheck

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/goopt/goopt/solver/internal/core"
)

const (
	maxGroups = 200
	// relativeTolerance is the disagreement that is let pass beyond the estimated error of the differences.
	relativeTolerance = 1e-4
	rounding          = 1e-13
)

// A disagreement must show at every one of these step sizes, so that neither
// rounding nor a nearby kink or pole is taken for a wrong derivative.
var stepSizes = [...]float64{1e-4, 1e-2, 1e-7}

// A Disagreement is an entry of a derivative that the differences contradict.
type Disagreement struct {
	Derivative       string
	Variable, Row    int
	Given, Estimated float64

	excess float64 // the error over what is allowed
	size   float64 // the error itself
}

// Check returns the worst disagreement in the first wrong derivative at the
// feasible point x, or nil. The run halts if x cannot be evaluated.
func Check(r *core.Run, x []float64) *Disagreement {
	for _, d := range derivatives(r, x) {
		if wrong := newChecker(r, x, d).search(); wrong != nil || r.Halted() {
			return wrong
		}
	}
	return nil
}

type checker struct {
	derivative
	run         *core.Run
	x           []float64
	amounts     []float64 // how far each variable moves for a step size of 1
	move, probe []float64
	given       []float64
	values      [3][]float64 // at the whole move, its half and its quarter
}

func newChecker(r *core.Run, x []float64, d derivative) *checker {
	n, rows := len(x), len(d.center)
	c := &checker{
		derivative: d, run: r, x: x, amounts: make([]float64, n), move: make([]float64, n), probe: make([]float64, n),
		given: make([]float64, rows),
	}
	for k := range c.values {
		c.values[k] = make([]float64, rows)
	}
	random := rand.New(rand.NewPCG(1, 1))
	for i := range x {
		c.amounts[i] = (0.5 + random.Float64()/2) * max(1, math.Abs(x[i])) * float64(1-2*random.IntN(2))
		if r.Lower != nil && min(r.Upper[i]-x[i], x[i]-r.Lower[i]) < math.Abs(c.amounts[i]) {
			c.amounts[i] = math.Copysign(c.amounts[i], (r.Upper[i]-x[i])-(x[i]-r.Lower[i]))
		}
	}
	return c
}

func (c *checker) search() *Disagreement {
	from, to := 0, len(c.x)
	for groups := min(to, maxGroups); ; groups = 2 {
		var worst *Disagreement
		first, count := from, to-from
		for k := 0; k < groups && !c.run.Halted(); k++ {
			a, b := first+k*count/groups, first+(k+1)*count/groups
			if wrong := c.checkGroup(a, b); wrong != nil && (worst == nil || wrong.size > worst.size) {
				worst, from, to = wrong, a, b
			}
		}
		if worst == nil || to-from == 1 {
			return worst
		}
	}
}

// checkGroup moves the variables [from, to).
func (c *checker) checkGroup(from, to int) (clearest *Disagreement) {
	for _, step := range stepSizes {
		wrong, measured := c.compare(from, to, step)
		if measured && wrong == nil {
			return nil
		}
		if measured && (clearest == nil || wrong.excess > clearest.excess) {
			clearest = wrong
		}
	}
	return clearest
}

// compare returns the row that disagrees most at one step size. Unless the
// differences were sharp enough to expose a derivative that is off by a tenth,
// their agreement is no evidence, and measured is false.
func (c *checker) compare(from, to int, step float64) (worst *Disagreement, measured bool) {
	if !c.findMove(from, to, step) && !c.findMove(from, to, -step) {
		return nil, false
	}
	for k, values := range c.values {
		if !c.value(values, floats.AddScaledTo(c.probe, c.x, math.Ldexp(1, -k), c.move)) {
			return nil, false
		}
	}
	c.apply(c.given, c.move)
	length := math.Abs(step * c.amounts[from])
	if c.run.BoundsOnly() && to-from == 1 {
		length = math.Abs(c.move[from])
	}
	unit := math.Copysign(length, c.move[from])
	measured = true
	for row, given := range c.given {
		center := c.center[row]
		whole, half, quarter := c.values[0][row]-center, c.values[1][row]-center, c.values[2][row]-center
		coarse, fine := 4*half-whole, 8*quarter-2*half
		scale := max(math.Abs(given), math.Abs(fine))
		uncertainty := 2*math.Abs(fine-coarse) + rounding*(math.Abs(center)+c.noise) + 1e-8*length
		size := math.Abs(given - fine)
		if excess := size / (relativeTolerance*scale + uncertainty); !(excess <= 1) {
			if worst == nil || excess > worst.excess {
				worst = &Disagreement{c.name, from, row, given / unit, fine / unit, excess, size / length}
			}
		} else if size > 0.1*scale && size > 1e-6*length {
			measured = false
		}
	}
	return worst, measured || worst != nil
}

// findMove sets the move to a feasible one that is near the wanted one, and reports whether there is any.
func (c *checker) findMove(from, to int, step float64) bool {
	copy(c.probe, c.x)
	floats.AddScaled(c.probe[from:to], step, c.amounts[from:to])
	if !c.run.Project(c.probe) {
		return false
	}
	// Rounding can put x + (probe − x) past a bound; a slightly shorter move cannot.
	floats.Scale(0.999, floats.SubTo(c.move, c.probe, c.x))
	return floats.Norm(c.move[from:to], math.Inf(1)) > 1e-3*math.Abs(step)
}
