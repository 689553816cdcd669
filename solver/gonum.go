package solver

import (
	"math"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize"

	"github.com/goopt/goopt/solver/set"
)

// FromGonum returns a problem of gonum's optimize package, restricted to a set, which may be nil.
func FromGonum(p optimize.Problem, within set.Set) Problem {
	problem := Problem{Func: p.Func, Grad: p.Grad, Set: within}
	if p.Hess != nil {
		problem.DenseHess = func(hess, x []float64) {
			matrix := mat.NewSymDense(len(x), hess)
			p.Hess(matrix, x)
			// Hess may have given the matrix other storage.
			raw := matrix.RawSymmetric()
			if raw.N != len(x) {
				hess[0] = math.NaN()
				return
			}
			for i := range x {
				copy(hess[i*len(x):(i+1)*len(x)], raw.Data[i*raw.Stride:])
			}
		}
	}
	if p.Status != nil {
		problem.Err = func() error {
			status, err := p.Status()
			if err == nil && status != optimize.NotTerminated {
				return ErrStop
			}
			return err
		}
	}
	return problem
}
