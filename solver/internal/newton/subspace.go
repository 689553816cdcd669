package newton

import (
	"math"

	"github.com/goopt/goopt/blas"
	"github.com/goopt/goopt/solver/internal/core"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/lapack"
	"gonum.org/v1/gonum/lapack/lapack64"
)

const (
	maxBasis = 12
	// The multiplier is at least mirror times the most negative eigenvalue, which
	// turns that eigenvalue's sign. Running to the edge of the region instead would
	// trust a curvature that is mostly local; true descent extends the step anyway.
	mirror = 2
)

// A subspace solves the trust-region problem of a face exactly, but over a few
// directions only. They come from a factorization, which thus needs neither the
// right shift nor the present Hessian: it only has to suggest good directions.
type subspace struct {
	model           *model
	size            int
	basis, products [maxBasis][]float64 // orthonormal, and the Hessian times each
	hessian         [maxBasis * maxBasis]float64
	gradient        [maxBasis]float64

	// The eigenvalues rise, and the eigenvectors are columns.
	values      [maxBasis]float64
	vectors     [maxBasis * maxBasis]float64
	work        [4 * maxBasis]float64
	coordinates [maxBasis]float64
	// multiplier is the λ ≥ 0 with (H + λ)u = −g in the subspace, and gain the fall of the model.
	multiplier, gain float64
}

// next returns the vector that grow will add.
func (s *subspace) next() []float64 {
	if s.basis[s.size] == nil {
		allocate(s.model.run.N, &s.basis[s.size], &s.products[s.size])
	}
	return s.basis[s.size]
}

// grow adds the next vector to the basis, unless it lies in the subspace already.
func (s *subspace) grow(g []float64) bool {
	pool, k := s.model.run.Pool, s.size
	v := s.basis[k]
	if !s.orthonormalize(v) {
		return false
	}
	s.model.multiplyOnFace(s.products[k], v)
	if !core.Finite(pool.Dot(s.products[k], s.products[k])) {
		return false
	}
	for j := range k + 1 {
		s.hessian[j*maxBasis+k] = pool.Dot(s.basis[j], s.products[k])
	}
	s.gradient[k] = pool.Dot(v, g)
	s.size++
	s.vectors = s.hessian
	small := blas64.Symmetric{N: s.size, Stride: maxBasis, Data: s.vectors[:], Uplo: 'U'}
	lapack64.Syev(lapack.EVCompute, small, s.values[:], s.work[:], len(s.work))
	return true
}

func (s *subspace) orthonormalize(v []float64) bool {
	pool := s.model.run.Pool
	length := normalize(pool, v)
	for pass := 0; pass < 2 && s.size > 0 && length > 0; pass++ {
		for _, b := range s.basis[:s.size] {
			pool.AddScaled(v, v, -pool.Dot(v, b), b)
		}
		if length = normalize(pool, v); length < 1e-14 {
			return false
		} else if length > 1e-3 {
			break
		}
	}
	return length > 0
}

// normalize scales v to length 1 and returns its former length, or zero if it has no usable one.
func normalize(pool *blas.Pool, v []float64) float64 {
	norms := pool.Norms(v)
	if !(norms.Max > 1e-300 && norms.Max < 1e300) {
		return 0
	}
	if norms.Max < 1e-100 || norms.Max > 1e100 {
		scaleTo(v, 1/norms.Max, v)
		return norms.Max * normalize(pool, v)
	}
	length := math.Sqrt(norms.Squared)
	scaleTo(v, 1/length, v)
	return length
}

// minimize solves the small problem in the eigenvector basis.
func (s *subspace) minimize(radius float64) {
	k := s.size
	var slopes, moves [maxBasis]float64
	for i := range k {
		for j := range k {
			slopes[j] += s.vectors[i*maxBasis+j] * s.gradient[i]
		}
	}
	s.multiplier = solveDiagonal(moves[:k], s.values[:k], slopes[:k], radius)
	s.gain, s.coordinates = 0, [maxBasis]float64{}
	for j, move := range moves[:k] {
		s.gain -= move * (slopes[j] + move*s.values[j]/2)
		for i := range k {
			s.coordinates[i] += s.vectors[i*maxBasis+j] * move
		}
	}
}

// solveDiagonal minimizes Σ slopes·moves + values·moves²/2 within the radius,
// for rising values, and returns the multiplier. It applies Newton's method to
// 1/‖moves‖, which approaches the root from the left.
func solveDiagonal(moves, values, slopes []float64, radius float64) float64 {
	multiplier := max(0, -mirror*values[0])
	for j, slope := range slopes {
		multiplier = max(multiplier, math.Abs(slope)/radius-values[j])
	}
	for range 50 {
		squared, rate := 0.0, 0.0
		for j, slope := range slopes {
			moves[j] = 0
			if curvature := values[j] + multiplier; curvature > 0 {
				moves[j] = -slope / curvature
				squared += moves[j] * moves[j]
				rate += moves[j] * moves[j] / curvature
			}
		}
		length := math.Sqrt(squared)
		if length <= 1.001*radius {
			break
		}
		multiplier += (length/radius - 1) * squared / rate
	}
	return multiplier
}

// combine sets dst to the sum of the vectors, weighted by the coordinates of the solution.
func (s *subspace) combine(dst []float64, vectors *[maxBasis][]float64) {
	scaleTo(dst, s.coordinates[0], vectors[0])
	for j := 1; j < s.size; j++ {
		s.model.run.Pool.AddScaled(dst, dst, s.coordinates[j], vectors[j])
	}
}

// solution sets u to the minimizer, and residual to (H + λ)u + g, whose norm it returns.
func (s *subspace) solution(u, residual, g []float64) float64 {
	pool := s.model.run.Pool
	s.combine(u, &s.basis)
	s.combine(residual, &s.products)
	pool.AddScaled(residual, residual, 1, g)
	if s.multiplier > 0 {
		pool.AddScaled(residual, residual, s.multiplier, u)
	}
	return math.Sqrt(pool.Dot(residual, residual))
}
