package convex

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/goopt/goopt/ampl/internal/eval"
	"github.com/goopt/goopt/solver/set"
)

// A curve is the bounded convex set of a nonlinear row, over that row's variables.
type curve struct {
	set  set.Set
	kind kind
	// center ± reach is the smallest box around the set.
	center, reach []float64
	// norm is the row's function if that is a 1-norm.
	norm *oneNorm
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

// quadratics evaluates the rows that are a quadratic or its square root.
type quadratics struct {
	evaluator *eval.Evaluator
	rows      []*row
	rooted    []bool
	values    []float64
	jacobian  []float64 // the rows' coefs point into it
}

// readCurves finds the sets of the nonlinear rows, which are at the places which.
func (r *Region) readCurves(which []int) error {
	source := r.model.Source
	var others []int
	for _, k := range which {
		if norm := readOneNorm(source, source.Rows[r.model.Rows[k]]); norm == nil {
			others = append(others, k)
		} else if r.rows[k].curve = norm.curve(&r.rows[k]); r.rows[k].curve == nil {
			return &RowError{model: r.model, row: k}
		}
	}
	if others == nil {
		return nil
	}
	if err := r.compileQuadratics(others); err != nil {
		return err
	}
	q, origin := r.quadratics, make([]float64, len(r.model.Lower))
	q.evaluator.Rows(q.values, origin)
	q.evaluator.Jacobian(q.jacobian, origin)
	quadrics, err := readQuadrics(q.evaluator, q.rows, origin)
	if err != nil {
		return err
	}
	for at, row := range q.rows {
		row.constant = q.values[at]
		if row.curve, err = quadrics[at].curve(row, q.rooted[at]); row.curve == nil {
			return &RowError{r.model, others[at], err}
		}
	}
	return nil
}

func (r *Region) compileQuadratics(which []int) (err error) {
	q := &quadratics{values: make([]float64, len(which)), rooted: make([]bool, len(which))}
	unrooted, selection := *r.model.Source, eval.Selection{Objective: -1, Threads: 1}
	unrooted.Rows = slices.Clone(unrooted.Rows)
	for at, k := range which {
		i := r.model.Rows[k]
		unrooted.Rows[i], q.rooted[at] = underRoot(&unrooted, unrooted.Rows[i])
		selection.Rows = append(selection.Rows, i)
	}
	if q.evaluator, err = eval.Compile(&unrooted, selection); err != nil {
		return err
	}
	entryRows, entryCols := q.evaluator.JacobianPattern()
	q.jacobian = make([]float64, len(entryRows))
	end := 0
	for at, k := range which {
		row, first := &r.rows[k], end
		for row.vars = nil; end < len(entryRows) && entryRows[end] == at; end++ {
			row.vars = append(row.vars, int32(entryCols[end]))
		}
		row.coefs, q.rows = q.jacobian[first:end], append(q.rows, row)
		if first == end || q.evaluator.RowDegree(at) != eval.Quadratic {
			return &RowError{model: r.model, row: k}
		}
	}
	r.quadratics = q
	return nil
}

// linearize makes each nonlinear row its tangent at x.
func (r *Region) linearize(x, gradient []float64, tol float64) {
	for k := range r.rows {
		if c := r.rows[k].curve; c != nil && c.norm != nil {
			c.norm.linearize(&r.rows[k], x, gradient, tol)
		}
	}
	q := r.quadratics
	if q == nil {
		return
	}
	q.evaluator.Rows(q.values, x)
	q.evaluator.Jacobian(q.jacobian, x)
	for at, row := range q.rows {
		value := q.values[at]
		if q.rooted[at] {
			if value = math.Sqrt(max(value, 0)); value > 0 {
				floats.Scale(0.5/value, row.coefs)
			}
		}
		row.passThrough(x, value)
	}
}

// passThrough sets the constant that gives the row that value at x.
func (r *row) passThrough(x []float64, value float64) {
	r.constant = 0
	r.constant = value - r.value(x)
}

// upperLevel returns lower ≤ c ≤ upper as sign·c ≤ most. That is all it says if
// the other bound cannot bind where sign·c is never below floor.
func upperLevel(lower, upper, sign, floor float64) (most float64, convex bool) {
	least, most := min(sign*lower, sign*upper), max(sign*lower, sign*upper)
	return most, finite(most) && least <= floor+1e-12*(math.Abs(floor)+math.Abs(most))
}
