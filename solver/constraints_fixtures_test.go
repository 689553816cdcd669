package solver_test

import (
	"math"
	"slices"
	"testing"

	"github.com/goopt/goopt/solver"
	"github.com/goopt/goopt/solver/set"
)

var endless = math.Inf(1)

// A monomial is a coefficient times the listed variables, which may repeat.
type monomial struct {
	coefficient float64
	of          []int
}

func times(coefficient float64, of ...int) monomial { return monomial{coefficient, of} }

// without returns the monomial's value with the factors at the given places left out.
func (m monomial) without(x []float64, places ...int) float64 {
	value := m.coefficient
	for place, j := range m.of {
		if !slices.Contains(places, place) {
			value *= x[j]
		}
	}
	return value
}

type polynomial []monomial

func (p polynomial) value(x []float64) (sum float64) {
	for _, m := range p {
		sum += m.without(x)
	}
	return sum
}

// slopes calls visit for each term of the gradient, and curvatures for each of the Hessian's lower triangle.
func (p polynomial) slopes(x []float64, visit func(j int, value float64)) {
	for _, m := range p {
		for a, j := range m.of {
			visit(j, m.without(x, a))
		}
	}
}

func (p polynomial) curvatures(x []float64, visit func(i, j int, value float64)) {
	for _, m := range p {
		for a, i := range m.of {
			for b, j := range m.of {
				if a != b && i >= j {
					visit(i, j, m.without(x, a, b))
				}
			}
		}
	}
}

type rowOf struct {
	lower float64
	body  polynomial
	upper float64
}

// A program is a constrained problem in polynomials. Its Jacobian and Hessian repeat entries.
type program struct {
	objective polynomial
	rows      []rowOf
	set       set.Set
	start     []float64
}

// problem fails the test if a function is evaluated outside the set.
func (g program) problem(t *testing.T) solver.Problem {
	inside := func(x []float64) {
		if g.set != nil && !closeTo(projected(t, g.set, x), x, 1e-12) {
			t.Errorf("evaluated at %v, outside the set", x)
		}
	}
	c, h := &solver.Constraints{}, &solver.Hessian{}
	listCurvature := func(i, j int, _ float64) { h.Rows, h.Cols = append(h.Rows, i), append(h.Cols, j) }
	g.objective.curvatures(g.start, listCurvature)
	for i, row := range g.rows {
		listed := len(h.Rows)
		row.body.curvatures(g.start, listCurvature)
		row.body.slopes(g.start, func(j int, _ float64) { c.Rows, c.Cols = append(c.Rows, i), append(c.Cols, j) })
		c.Lower, c.Upper, c.Linear = append(c.Lower, row.lower), append(c.Upper, row.upper), append(c.Linear, listed == len(h.Rows))
	}
	c.Func = func(values, x []float64) {
		inside(x)
		for i, row := range g.rows {
			values[i] = row.body.value(x)
		}
	}
	c.Jac = func(values, x []float64) {
		for _, row := range g.rows {
			row.body.slopes(x, func(_ int, value float64) { values[0], values = value, values[1:] })
		}
	}
	h.Eval = func(values, x []float64, weight float64, y []float64) {
		store := func(_, _ int, value float64) { values[0], values = weight*value, values[1:] }
		g.objective.curvatures(x, store)
		for i, row := range g.rows {
			weight = y[i]
			row.body.curvatures(x, store)
		}
	}
	return solver.Problem{
		Func: func(x []float64) float64 { inside(x); return g.objective.value(x) },
		Grad: func(grad, x []float64) {
			clear(grad)
			g.objective.slopes(x, func(j int, value float64) { grad[j] += value })
		},
		Hess: h, Constraints: c, Set: g.set,
	}
}

func closeTo(got, want []float64, tol float64) bool {
	return slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) <= tol*max(1, math.Abs(b)) })
}

// requireKKT recomputes the optimality conditions from the problem's own functions.
func requireKKT(t *testing.T, p solver.Problem, r solver.Result) {
	t.Helper()
	if r.Status != solver.Converged {
		t.Fatalf("%s, after %d iterations at %.6g", r.Message, r.Iterations, r.X[:min(len(r.X), 8)])
	}
	rows := p.Constraints
	c, jacobian, z := make([]float64, len(rows.Lower)), make([]float64, len(rows.Rows)), make([]float64, len(r.X))
	rows.Func(c, r.X)
	rows.Jac(jacobian, r.X)
	p.Grad(z, r.X)
	for k, value := range jacobian {
		z[rows.Cols[k]] -= r.Duals[rows.Rows[k]] * value
	}
	worst, step := 0.0, slices.Clone(r.X)
	for j := range step {
		step[j] -= z[j]
	}
	for j, value := range projected(t, p.Set, step) {
		worst = max(worst, math.Abs(value-r.X[j]))
	}
	for i, y := range r.Duals {
		worst = max(worst, rows.Lower[i]-c[i], c[i]-rows.Upper[i], min(y, c[i]-rows.Lower[i]), min(-y, rows.Upper[i]-c[i]))
	}
	if !(worst <= 1.001e-6) || !closeTo(r.BoundDuals, z, 1e-9) || r.F != p.Func(r.X) {
		t.Errorf("the conditions are missed by %g; bound duals %.6g for %.6g", worst, r.BoundDuals[:min(len(z), 8)], z[:min(len(z), 8)])
	}
}

// forConstrainedMethods runs the test on each method, and on auglag without second derivatives.
func forConstrainedMethods(t *testing.T, g program, test func(t *testing.T, p solver.Problem, o *solver.Options)) {
	for name, method := range map[string]string{"interior": "interior", "auglag": "auglag", "gradients": "auglag", "auto": "auto"} {
		t.Run(name, func(t *testing.T) {
			p := g.problem(t)
			if name == "gradients" {
				p.Hess = nil
			}
			test(t, p, &solver.Options{Method: method})
		})
	}
}

// distanceTo is the squared distance from a point.
func distanceTo(center ...float64) (p polynomial) {
	for j, c := range center {
		p = append(p, times(1, j, j), times(-2*c, j), times(c*c))
	}
	return p
}

// hs71 is problem 71 of Hock and Schittkowski.
var hs71 = program{
	objective: polynomial{times(1, 0, 3, 0), times(1, 0, 3, 1), times(1, 0, 3, 2), times(1, 2)},
	rows:      []rowOf{{25, polynomial{times(1, 0, 1, 2, 3)}, endless}, {40, distanceTo(0, 0, 0, 0), 40}},
	set:       set.Box(filled(4, 1), filled(4, 5)),
	start:     []float64{1, 5, 5, 1},
}
