package eval

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/goopt/goopt/ampl/internal/nl"
)

// results is all that an evaluator gives at a sample. A nil part is not known.
type results struct {
	f, c, gradient []float64
	// product is the Hessian times v, and matrixProduct the same by way of its entries.
	product, matrixProduct []float64
	// hessian is the upper triangle, with the outer terms multiplied out.
	jacobian, hessian entries
}

type entries map[[2]int]float64

func randomVector(random *rand.Rand, n int) []float64 {
	v := make([]float64, n)
	for i := range v {
		v[i] = 2*random.Float64() - 1
	}
	return v
}

func compileAll(t testing.TB, m *nl.Model) *Evaluator {
	t.Helper()
	s := Selection{Objective: min(len(m.Objectives), 1) - 1}
	for i := range m.Rows {
		s.Rows = append(s.Rows, i)
	}
	e, err := Compile(m, s)
	if err != nil {
		t.Fatal(err)
	}
	return e
}

func evaluate(t testing.TB, e *Evaluator, s sample, withEntries bool) results {
	t.Helper()
	n := len(s.x)
	r := results{c: make([]float64, len(s.y)), gradient: make([]float64, n), product: make([]float64, n), jacobian: entries{}}
	r.f = []float64{e.Objective(s.x)}
	if again := e.Gradient(r.gradient, s.x); isFinite(again) && math.Abs(again-r.f[0]) > 0 {
		t.Errorf("f is %v alone, and %v with its gradient", r.f[0], again)
	}
	e.Rows(r.c, s.x)
	rows, cols := e.JacobianPattern()
	values := make([]float64, len(rows))
	e.Jacobian(values, s.x)
	for k, value := range values {
		r.jacobian[[2]int{rows[k], cols[k]}] = value
	}
	h, err := e.Hessian()
	if err != nil {
		t.Fatal(err)
	}
	values = hessianValues(h, s.x, 1, s.y)
	e.HessVec(r.product, s.x, s.v, 1, s.y)
	r.matrixProduct = multiplyOut(h, values, s.v)
	if withEntries {
		r.hessian = entriesOfHessian(t, h, values)
	}
	return r
}

func hessianValues(h *Hessian, x []float64, weight float64, y []float64) []float64 {
	length := len(h.Rows)
	for _, u := range h.Outer {
		length += 1 + len(u)
	}
	values := make([]float64, length)
	for k := range values {
		values[k] = math.NaN() // Eval must set every one
	}
	h.Eval(values, x, weight, y)
	return values
}

func multiplyOut(h *Hessian, values, v []float64) []float64 {
	product := make([]float64, len(v))
	for k, i := range h.Rows {
		j := h.Cols[k]
		if product[i] += values[k] * v[j]; i != j {
			product[j] += values[k] * v[i]
		}
	}
	values = values[len(h.Rows):]
	for _, variables := range h.Outer {
		dot := 0.0
		for k, i := range variables {
			dot += values[1+k] * v[i]
		}
		for k, i := range variables {
			product[i] += values[0] * dot * values[1+k]
		}
		values = values[1+len(variables):]
	}
	return product
}

func entriesOfHessian(t testing.TB, h *Hessian, values []float64) entries {
	t.Helper()
	found := make(entries, len(h.Rows))
	for k, i := range h.Rows {
		j := h.Cols[k]
		if i < j || k > 0 && (j < h.Cols[k-1] || j == h.Cols[k-1] && i <= h.Rows[k-1]) {
			t.Fatalf("entry %d, (%d, %d), is out of order", k, i, j)
		}
		found[[2]int{j, i}] = values[k]
	}
	values = values[len(h.Rows):]
	for _, variables := range h.Outer {
		for a, i := range variables {
			for b, j := range variables[:a+1] {
				found[[2]int{j, i}] += values[0] * values[1+a] * values[1+b]
			}
		}
		values = values[1+len(variables):]
	}
	return found
}

// distance is the largest difference, relative to the largest wanted value or to floor.
func distance(got, want []float64, floor float64) float64 {
	difference := 0.0
	for k, value := range want {
		if !isFinite(value) && !isFinite(got[k]) {
			continue
		}
		difference, floor = max(difference, math.Abs(got[k]-value)), max(floor, math.Abs(value))
	}
	if difference == 0 {
		return 0
	}
	return difference / floor
}

func (e entries) against(other entries) (mine, theirs []float64) {
	if other == nil {
		return nil, nil
	}
	for key, value := range other {
		mine, theirs = append(mine, e[key]), append(theirs, value)
	}
	for key, value := range e {
		if _, listed := other[key]; !listed {
			mine, theirs = append(mine, value), append(theirs, 0)
		}
	}
	return mine, theirs
}

// differences describes the parts that are further than the tolerance from those wanted.
func (r results) differences(want results) (found []string) {
	check := func(name string, got, want []float64) {
		// Values may be sums that cancel to nothing but their rounding.
		floor := 0.0
		if name == "f" || name == "c" {
			floor = 1
		}
		if d := distance(got, want, floor); !(d <= tolerance) {
			found = append(found, fmt.Sprintf("%s differs by %.2g", name, d))
		}
	}
	check("f", r.f, want.f)
	check("c", r.c, want.c)
	check("the gradient", r.gradient, want.gradient)
	check("HessVec", r.product, want.product)
	check("the Hessian times v", r.matrixProduct, want.product)
	got, wanted := r.jacobian.against(want.jacobian)
	check("the Jacobian", got, wanted)
	got, wanted = r.hessian.against(want.hessian)
	check("the Hessian", got, wanted)
	return found
}
