package set

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// maxEllipsoidMatrix keeps the eigendecomposition, which is cubic, to about a minute.
const maxEllipsoidMatrix = 2000

// ellipsoid is Σ weights[k]·(axes[k]·(x − center))² ≤ 1.
type ellipsoid struct {
	centered
	weights []float64
	axes    []float64 // by rows; nil for the coordinate axes
	work    scratch
}

// Ellipsoid returns the set (x − center)ᵀ·A·(x − center) ≤ 1, where matrix
// holds the symmetric positive definite A by rows, for up to 2,000 variables.
// A nil center is the origin.
func Ellipsoid(center, matrix []float64) Set {
	n := int(math.Sqrt(float64(len(matrix))))
	e := newEllipsoid(center, n)
	e.requireFinite("matrix", matrix...)
	switch {
	case n == 0 || n*n != len(matrix):
		e.reject("a matrix of %d entries is not square", len(matrix))
	case n > maxEllipsoidMatrix:
		e.reject("its matrix has order %d; the limit is %d", n, maxEllipsoidMatrix)
	case e.flaw == nil:
		e.decompose(mat.NewSymDense(n, matrix))
	}
	return e
}

// AxisEllipsoid returns the set Σ((x − center)/semiAxes)² ≤ 1. A semi-axis may
// be infinite. A nil center is the origin.
func AxisEllipsoid(center, semiAxes []float64) Set {
	e := newEllipsoid(center, len(semiAxes))
	for i, length := range semiAxes {
		if !(length > 1e-75) {
			e.reject("semi-axis %d is %v; it must be above 1e-75", i, length)
		}
		e.weights = append(e.weights, 1/(length*length))
	}
	return e
}

func newEllipsoid(center []float64, n int) *ellipsoid {
	e := &ellipsoid{centered: newCentered("ellipsoid", center)}
	if center != nil && len(center) != n {
		e.reject("its center has %d variables, but its shape has %d", len(center), n)
	}
	e.dimension = n
	return e
}

func (e *ellipsoid) decompose(a *mat.SymDense) {
	n, entries := e.dimension, a.RawSymmetric().Data
	size := floats.Norm(entries, math.Inf(1))
	for i := range n {
		for j := range i {
			if math.Abs(entries[i*n+j]-entries[j*n+i]) > 1e-10*size {
				e.reject("its matrix is not symmetric at (%d, %d)", i, j)
			}
		}
	}
	var eigen mat.EigenSym
	if !eigen.Factorize(a, true) || !(eigen.RawValues()[0] > 0) {
		e.reject("its matrix is not positive definite")
		return
	}
	e.weights, e.axes = eigen.RawValues(), mat.DenseCopyOf(eigen.RawQ().T()).RawMatrix().Data
}

func (e *ellipsoid) Project(x []float64) error {
	n := len(x)
	if err := e.check(n); err != nil {
		return err
	}
	buffer := e.work.get(2 * n)
	defer e.work.put(buffer)
	offset, z := (*buffer)[:n], (*buffer)[:n]
	copy(offset, x)
	e.toCenter(offset)
	if e.axes != nil {
		z = (*buffer)[n:]
		for k := range z {
			z[k] = floats.Dot(e.axes[k*n:(k+1)*n], offset)
		}
	}
	if !e.shrink(z) {
		return nil
	}
	if e.axes == nil {
		copy(x, z)
	} else {
		clear(x)
		for k := range z {
			floats.AddScaled(x, z[k], e.axes[k*n:(k+1)*n])
		}
	}
	e.fromCenter(x)
	return nil
}

// shrink projects z, given along the axes, and reports whether it was outside.
// The projection is z/(1 + μ·weight). The reciprocal of its ellipsoidal norm is
// concave in μ, so Newton's method rises to the root from any point below it.
func (e *ellipsoid) shrink(z []float64) bool {
	// No single term may exceed 1: starting there keeps the squares in range.
	mu := 0.0
	for k, weight := range e.weights {
		if weight > 0 {
			mu = max(mu, (math.Abs(z[k])*math.Sqrt(weight)-1)/weight)
		}
	}
	for range 200 {
		squared, slope := 0.0, 0.0
		for k, weight := range e.weights {
			shrinkage := 1 + mu*weight
			term := weight * (z[k] / shrinkage) * (z[k] / shrinkage)
			squared += term
			slope += term * weight / shrinkage
		}
		next := mu + (math.Sqrt(squared)-1)*squared/slope
		if !(next > mu) {
			break
		}
		mu = next
	}
	for k, weight := range e.weights {
		z[k] /= 1 + mu*weight
	}
	return mu > 0
}
