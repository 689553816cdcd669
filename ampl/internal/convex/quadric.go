package convex

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/goopt/goopt/ampl/internal/eval"
	"github.com/goopt/goopt/solver/set"
)

// maxTilted bounds the variables of an ellipsoid with a full matrix, whose
// eigenvectors cost about as much as a whole interior-point solve beyond it.
const maxTilted = 200

// A quadric is the constant Hessian of a quadratic row, over the row's variables.
type quadric struct {
	diagonal []float64
	// full holds the entries off the diagonal, by rows; nil if all are zero.
	full     []float64
	tooLarge bool
}

func (q *quadric) add(i, j int, value float64) {
	n := len(q.diagonal)
	switch {
	case i == j:
		q.diagonal[i] += value
	case value == 0:
	case n > maxTilted:
		q.tooLarge = true
	default:
		if q.full == nil {
			q.full = make([]float64, n*n)
		}
		q.full[i*n+j] += value
		q.full[j*n+i] += value
	}
}

// readQuadrics returns the Hessians of the evaluator's rows. Rows that share no
// variable are read in one evaluation.
func readQuadrics(e *eval.Evaluator, rows []*row, x []float64) ([]quadric, error) {
	hessian, err := e.Hessian()
	if err != nil {
		return nil, err
	}
	length := len(hessian.Rows)
	for _, vars := range hessian.Outer {
		length += 1 + len(vars)
	}
	values, y := make([]float64, length), make([]float64, len(rows))
	quadrics := make([]quadric, len(rows))
	owner, place := make([]*quadric, len(x)), make([]int, len(x))
	for next := 0; next < len(rows); {
		clear(owner)
		clear(y)
		for ; next < len(rows) && !slices.ContainsFunc(rows[next].vars, func(j int32) bool { return owner[j] != nil }); next++ {
			y[next], quadrics[next].diagonal = 1, make([]float64, len(rows[next].vars))
			for at, j := range rows[next].vars {
				owner[j], place[j] = &quadrics[next], at
			}
		}
		hessian.Eval(values, x, 0, y)
		distribute(hessian, values, owner, place)
	}
	return quadrics, nil
}

// distribute adds each entry of the Hessian to the quadric that owns its variables.
func distribute(h *eval.Hessian, values []float64, owner []*quadric, place []int) {
	add := func(i, j int, value float64) {
		if q := owner[i]; q != nil && q == owner[j] {
			q.add(place[i], place[j], value)
		}
	}
	for k, i := range h.Rows {
		add(i, h.Cols[k], values[k])
	}
	values = values[len(h.Rows):]
	for _, vars := range h.Outer {
		weight, u := values[0], values[1:]
		values = u[len(vars):]
		for a := 0; a < len(vars) && weight != 0; a++ {
			for b := 0; b <= a && owner[vars[a]] != nil && !owner[vars[a]].tooLarge; b++ {
				add(vars[a], vars[b], weight*u[a]*u[b])
			}
		}
	}
}

// curve returns the ball or ellipsoid of a row that holds its tangent at the
// origin, or nil if it is neither. If rooted, the row's bounds are on the square
// root of the quadratic. It uses up q.
func (q *quadric) curve(r *row, rooted bool) (*curve, error) {
	sign := math.Copysign(1, q.diagonal[0])
	floats.Scale(sign, q.diagonal)
	floats.Scale(sign, q.full)
	if q.tooLarge || !(floats.Min(q.diagonal) > 0) {
		return nil, nil
	}
	slope := floats.ScaleTo(make([]float64, len(r.coefs)), sign, r.coefs)
	center, inverseDiagonal := q.minimum(slope)
	if center == nil {
		return nil, nil
	}
	floor := sign*r.constant + floats.Dot(slope, center)/2
	lower, upper := r.lower, r.upper
	if rooted {
		lower, upper = lower*math.Abs(lower), upper*math.Abs(upper)
		if sign < 0 || floor < -1e-12*math.Abs(r.constant) {
			return nil, nil // the root has no value in a part of the ball
		}
	}
	most, convex := upperLevel(lower, upper, sign, floor)
	height := 2 * (most - floor)
	switch {
	case convex && height < -1e-9*(1+math.Abs(floor)):
		return nil, fmt.Errorf("%w: no point meets its bound", set.ErrEmpty)
	case !convex || !(height > 0):
		return nil, nil
	}
	c := &curve{kind: kindEllipsoid, center: center, reach: inverseDiagonal}
	for k, value := range inverseDiagonal {
		c.reach[k] = math.Sqrt(height * value)
	}
	switch {
	case q.full != nil:
		floats.Scale(1/height, q.full)
		c.set = set.Ellipsoid(center, q.full)
	case floats.Min(q.diagonal) == floats.Max(q.diagonal):
		c.set, c.kind = set.Ball(center, c.reach[0]), kindBall
	default:
		c.set = set.AxisEllipsoid(center, c.reach)
	}
	return c, nil
}

// minimum returns where slope·x + ½xᵀHx is least and the diagonal of H's inverse,
// or nil unless H is safely positive definite. It completes q.full.
func (q *quadric) minimum(slope []float64) (center, inverseDiagonal []float64) {
	n := len(slope)
	center, inverseDiagonal = make([]float64, n), make([]float64, n)
	if q.full == nil {
		for k, curvature := range q.diagonal {
			center[k], inverseDiagonal[k] = -slope[k]/curvature, 1/curvature
		}
		return center, inverseDiagonal
	}
	for k, curvature := range q.diagonal {
		q.full[k*n+k] = curvature
	}
	var factor mat.Cholesky
	var inverse mat.SymDense
	if !factor.Factorize(mat.NewSymDense(n, q.full)) || factor.Cond() > 1e10 || factor.InverseTo(&inverse) != nil {
		return nil, nil
	}
	mat.NewVecDense(n, center).MulVec(&inverse, mat.NewVecDense(n, slope))
	for k := range center {
		center[k], inverseDiagonal[k] = -center[k], inverse.At(k, k)
	}
	return center, inverseDiagonal
}
