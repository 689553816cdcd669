package solver_test

import (
	"math"

	hd "gonum.org/v1/gonum/num/hyperdual"

	"github.com/goopt/goopt/solver"
	"github.com/goopt/goopt/solver/set"
)

// A jet is a number with derivatives in two directions.
type jet = hd.Number

func plus(a jet, c float64) jet { return hd.Add(a, jet{Real: c}) }
func squared(a jet) jet         { return hd.Mul(a, a) }

// elementSum is the sum of term(k, the variables of elements[k]), with exact derivatives.
func elementSum(elements [][]int, term func(k int, v []jet) jet) solver.Problem {
	hessian := &solver.Hessian{}
	for _, element := range elements {
		for a, i := range element {
			for _, j := range element[a:] {
				hessian.Rows, hessian.Cols = append(hessian.Rows, i), append(hessian.Cols, j)
			}
		}
	}
	var v []jet
	at := func(x []float64, k, a, b int) jet {
		v = v[:0]
		for _, i := range elements[k] {
			v = append(v, jet{Real: x[i]})
		}
		v[a].E1mag, v[b].E2mag = 1, 1
		return term(k, v)
	}
	hessian.Eval = func(values, x []float64, _ float64, _ []float64) {
		for k, element := range elements {
			for a := range element {
				for b := a; b < len(element); b++ {
					values[0], values = at(x, k, a, b).E1E2mag, values[1:]
				}
			}
		}
	}
	return solver.Problem{
		Func: func(x []float64) (f float64) {
			for k := range elements {
				f += at(x, k, 0, 0).Real
			}
			return f
		},
		Grad: func(grad, x []float64) {
			clear(grad)
			for k, element := range elements {
				for a, i := range element {
					grad[i] += at(x, k, a, a).E1mag
				}
			}
		},
		Hess: hessian,
	}
}

func firstIndices(n int) (indices []int) {
	for i := range n {
		indices = append(indices, i)
	}
	return indices
}

// neighbours returns the pairs (i, i + 1) of n variables.
func neighbours(n int) (pairs [][]int) {
	for i := range n - 1 {
		pairs = append(pairs, []int{i, i + 1})
	}
	return pairs
}

// formula is a function of n variables, with exact derivatives.
func formula(n int, f func(v []jet) jet) solver.Problem {
	return elementSum([][]int{firstIndices(n)}, func(_ int, v []jet) jet { return f(v) })
}

// byProducts hides the Hessian of p behind its products.
func byProducts(p solver.Problem) solver.Problem {
	h := p.Hess
	values := make([]float64, len(h.Rows))
	p.Hess, p.HessVec = nil, func(dst, x, v []float64) {
		h.Eval(values, x, 1, nil)
		clear(dst)
		for k, i := range h.Rows {
			j := h.Cols[k]
			if dst[i] += values[k] * v[j]; i != j {
				dst[j] += values[k] * v[i]
			}
		}
	}
	return p
}

// membrane sums energy(the squared gradient) over a square grid, whose nodes
// have the bounds that limits gives. The start is at the lower ones.
func membrane(side int, energy func(slope2, height jet) jet, limits func(s, t float64, rim bool) (lower, upper float64)) (solver.Problem, []float64) {
	h := 1 / float64(side-1)
	var cells [][]int
	lower, upper := make([]float64, side*side), make([]float64, side*side)
	for k := range lower {
		i, j := k/side, k%side
		lower[k], upper[k] = limits(float64(i)*h, float64(j)*h, min(i, j) == 0 || max(i, j) == side-1)
		if max(i, j) < side-1 {
			cells = append(cells, []int{k, k + 1, k + side})
		}
	}
	p := elementSum(cells, func(_ int, v []jet) jet {
		slope2 := hd.Scale(1/(h*h), hd.Add(squared(hd.Sub(v[1], v[0])), squared(hd.Sub(v[2], v[0]))))
		return hd.Scale(h*h, energy(slope2, v[0]))
	})
	p.Set = set.Box(lower, upper)
	return p, lower
}

// withOuterTerms is Σ curvature·(xᵢ − 1)²/2 + Σₖ (uₖ·x)²/2, for the vectors uₖᵢ = sin(i·(k+1)) on the given supports.
func withOuterTerms(n int, curvature float64, supports [][]int) solver.Problem {
	u := func(k, i int) float64 { return math.Sin(float64(i * (k + 1))) }
	valueGradient := func(grad, x []float64) (f float64) {
		for i := range x {
			f, grad[i] = f+curvature*(x[i]-1)*(x[i]-1)/2, curvature*(x[i]-1)
		}
		for k, support := range supports {
			along := 0.0
			for _, i := range support {
				along += u(k, i) * x[i]
			}
			f += along * along / 2
			for _, i := range support {
				grad[i] += along * u(k, i)
			}
		}
		return f
	}
	return solver.Problem{
		Func: func(x []float64) float64 { return valueGradient(make([]float64, n), x) },
		Grad: func(grad, x []float64) { valueGradient(grad, x) },
		Hess: &solver.Hessian{Rows: firstIndices(n), Cols: firstIndices(n), Outer: supports, Constant: true,
			Eval: func(values, _ []float64, _ float64, _ []float64) {
				values = append(values[:0], filled(n, curvature)...)
				for k, support := range supports {
					values = append(values, 1)
					for _, i := range support {
						values = append(values, u(k, i))
					}
				}
			}},
	}
}
