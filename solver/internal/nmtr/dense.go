package nmtr

import (
	gonumblas "gonum.org/v1/gonum/blas"

	"github.com/goopt/goopt/blas"
	"github.com/goopt/goopt/solver/internal/core"
)

// MaxDense is the most variables for dense BFGS, whose two matrices then take 1.6 GB.
const MaxDense = 10000

// denseBFGS keeps the upper triangles of both B and its inverse, so that no operation costs more than n².
type denseBFGS struct {
	n               int
	pool            *blas.Pool
	matrix, inverse []float64
	work            []float64
	scaled          bool
}

func newDenseBFGS(r *core.Run) *denseBFGS {
	n := r.N
	return &denseBFGS{n: n, pool: r.Pool, matrix: blas.NewVector(n * n), inverse: blas.NewVector(n * n), work: make([]float64, n)}
}

func (b *denseBFGS) forget() { b.scaled = false }

func (b *denseBFGS) update(s, y []float64, sy, yy float64) {
	n, dense := b.n, blas.Dense()
	if !b.scaled {
		clear(b.matrix)
		clear(b.inverse)
		for i := range n {
			b.matrix[i*n+i], b.inverse[i*n+i] = yy/sy, sy/yy
		}
		b.scaled = true
	}
	if sBs := b.form(s); sBs > 0 {
		dense.Dsyr(gonumblas.Upper, n, -1/sBs, b.work, 1, b.matrix, n)
	}
	dense.Dsyr(gonumblas.Upper, n, 1/sy, y, 1, b.matrix, n)

	b.solve(b.work, y)
	b.pool.AddScaled(b.work, b.work, -(1+b.pool.Dot(y, b.work)/sy)/2, s)
	dense.Dsyr2(gonumblas.Upper, n, -1/sy, s, 1, b.work, 1, b.inverse, n)
}

func (b *denseBFGS) solve(dst, v []float64) {
	blas.Dense().Dsymv(gonumblas.Upper, b.n, 1, b.inverse, b.n, v, 1, 0, dst, 1)
}

// form leaves B·v in work.
func (b *denseBFGS) form(v []float64) float64 {
	blas.Dense().Dsymv(gonumblas.Upper, b.n, 1, b.matrix, b.n, v, 1, 0, b.work, 1)
	return b.pool.Dot(v, b.work)
}
