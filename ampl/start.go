package ampl

import (
	"math"
	"slices"

	"github.com/goopt/goopt/solver"
)

// A nudge moves the variables that are at a bound or at the default 0.
type nudge struct {
	// inward is the step off a bound, relative to the bound's size, and at most half the box.
	inward float64
	// fromZero is the step of other variables at 0.
	fromZero float64
	// uneven gives each variable its own step, which x − y needs under a root or a quotient.
	// Steps rise with the variable's number if it is positive, and fall if negative.
	uneven float64
}

// nudges are tried in order, from the least to the boldest.
var nudges = []nudge{
	{inward: 0.01},
	{inward: 0.01, fromZero: 0.1},
	{inward: 0.01, fromZero: 0.1, uneven: 1},
	{inward: 0.01, fromZero: 0.1, uneven: -1},
	{inward: 0.01, fromZero: -0.1, uneven: 1},
	{inward: 1e-6, fromZero: 1e-6, uneven: 1},
	{inward: 2, fromZero: 2},
	{inward: 2, fromZero: 2, uneven: 1},
	{inward: 2, fromZero: 2, uneven: -1},
	{inward: 2, fromZero: -2, uneven: 1},
	{inward: 20, fromZero: 20, uneven: 1},
	{inward: 20, fromZero: -20, uneven: 1},
	{inward: 1000, fromZero: 1000, uneven: 1},
	{inward: 1000, fromZero: -1000, uneven: 1},
}

// apply sets moved to the nudged x, and reports whether that is another point.
func (n nudge) apply(moved, x, lower, upper []float64) bool {
	for j, value := range x {
		share := 1 + n.uneven*(float64(j)/float64(len(x))-0.5)
		inward := share * min(n.inward*max(1, math.Abs(value)), min(n.inward, 0.5)*(upper[j]-lower[j]))
		switch {
		case value <= lower[j]:
			value += inward
		case value >= upper[j]:
			value -= inward
		case value == 0:
			value = share * min(max(n.fromZero, lower[j]/2), upper[j]/2)
		}
		moved[j] = value
	}
	return !slices.Equal(moved, x)
}

// definedStart returns start projected on the problem's set. If a function or a
// first derivative is not finite there, it returns a point nearby where all are,
// and the cause; a value that the modeller put inside the bounds is kept. If it
// finds none, the solver will refuse the point and say why.
func definedStart(p *solver.Problem, start, lower, upper []float64) (x []float64, movedBecause string) {
	x = slices.Clone(start)
	defined := definedTest(p, len(x))
	if p.Set.Project(x) != nil {
		return start, ""
	}
	if defined(x) {
		return x, ""
	}
	moved := make([]float64, len(x))
	for _, n := range nudges {
		if n.apply(moved, x, lower, upper) && p.Set.Project(moved) == nil && defined(moved) {
			if movedBecause = p.Explain(x); movedBecause == "" {
				movedBecause = "a function or a derivative is not finite there"
			}
			return moved, movedBecause
		}
	}
	return x, ""
}

// definedTest returns a test of whether the functions and their first derivatives are finite.
func definedTest(p *solver.Problem, n int) func(x []float64) bool {
	c := p.Constraints
	if c != nil {
		n = max(n, len(c.Lower), len(c.Rows))
	}
	values := make([]float64, n)
	return func(x []float64) bool {
		if !finite(p.FuncGrad(values[:len(x)], x)) || !allFinite(values[:len(x)]) {
			return false
		}
		if c == nil {
			return true
		}
		if c.Func(values[:len(c.Lower)], x); !allFinite(values[:len(c.Lower)]) {
			return false
		}
		c.Jac(values[:len(c.Rows)], x)
		return allFinite(values[:len(c.Rows)])
	}
}
