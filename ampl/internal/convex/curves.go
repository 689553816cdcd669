package convex

import (
	"math"

	"github.com/goopt/goopt/ampl/internal/eval"
	"github.com/goopt/goopt/ampl/internal/presolve"
	"github.com/goopt/goopt/solver/set"
)

// A curve is the bounded convex set of a nonlinear row, over that row's variables.
type curve struct {
	set  set.Set
	kind kind
	// center ± reach is the smallest box around the set.
	center, reach []float64
}

// within reports whether the bounds cut nothing off the set.
func (c *curve) within(lower, upper []float64) bool {
	if len(lower) != len(c.center) {
		return false
	}
	for k, center := range c.center {
		if center-c.reach[k] < lower[k] || center+c.reach[k] > upper[k] {
			return false
		}
	}
	return true
}

// curves evaluates the nonlinear rows of a region as the file states them.
type curves struct {
	evaluator *eval.Evaluator
	rows      []*row
	values    []float64
	jacobian  []float64 // the rows' coefs point into it
}

// readCurves finds the sets of the rows at the places which.
func readCurves(m *presolve.Model, rows []row, which []int) (*curves, error) {
	selection := eval.Selection{Objective: -1, Threads: 1}
	for _, k := range which {
		selection.Rows = append(selection.Rows, m.Rows[k])
	}
	evaluator, err := eval.Compile(m.Source, selection)
	if err != nil {
		return nil, err
	}
	entryRows, entryCols := evaluator.JacobianPattern()
	c := &curves{evaluator: evaluator, values: make([]float64, len(which)), jacobian: make([]float64, len(entryRows))}
	end := 0
	for at, k := range which {
		r, first := &rows[k], end
		for r.vars = nil; end < len(entryRows) && entryRows[end] == at; end++ {
			r.vars = append(r.vars, int32(entryCols[end]))
		}
		r.coefs = c.jacobian[first:end]
		c.rows = append(c.rows, r)
		if first == end || evaluator.RowDegree(at) != eval.Quadratic {
			return nil, &RowError{model: m, row: k}
		}
	}
	origin := make([]float64, len(m.Lower))
	c.linearize(origin)
	quadrics, err := readQuadrics(evaluator, c.rows, origin)
	if err != nil {
		return nil, err
	}
	for at, r := range c.rows {
		if r.curve, err = quadrics[at].curve(r); r.curve == nil {
			return nil, &RowError{m, which[at], err}
		}
	}
	return c, nil
}

// linearize makes each row its tangent at x.
func (c *curves) linearize(x []float64) {
	c.evaluator.Rows(c.values, x)
	c.evaluator.Jacobian(c.jacobian, x)
	for at, r := range c.rows {
		r.constant = 0
		r.constant = c.values[at] - r.value(x)
	}
}

func (r *row) value(x []float64) float64 {
	sum := 0.0
	for at, j := range r.vars {
		sum += r.coefs[at] * x[j]
	}
	return sum + r.constant
}

// levels returns the row as sign·c(x) ≤ most, if its other bound cannot bind a
// function whose least value is floor.
func (r *row) levels(sign, floor float64) (most float64, convex bool) {
	least, most := min(sign*r.lower, sign*r.upper), max(sign*r.lower, sign*r.upper)
	return most, finite(most) && least <= floor+1e-12*(math.Abs(floor)+math.Abs(most))
}
