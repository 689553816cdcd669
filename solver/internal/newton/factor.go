package newton

import (
	"errors"
	"math"

	"github.com/goopt/goopt/blas/sparse"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/lapack/lapack64"
)

// maxEntries limits the factor to a few GiB.
const maxEntries = 1 << 28

// A factor is a Cholesky factorization of the Hessian on a face, plus a
// diagonal. Long terms of rank one stay outside it, and enter its solves by
// Woodbury's formula.
type factor struct {
	model *model
	split *split
	ldl   *sparse.LDL

	indefinite bool // the last factorization failed at a pivot
	held       []bool
	added      []float64
	root       []float64 // √scale when it was made

	border      []borderTerm
	capacitance []float64
	along       []float64
}

// A borderTerm is a term w·u·uᵀ with w > 0, and the sparse part's solve with √w·u.
type borderTerm struct{ vector, solved []float64 }

// newFactor analyzes the pattern. It returns nil if the factor would be too large, or the run has halted.
func newFactor(m *model) *factor {
	r := m.run
	f := &factor{model: m, split: newSplit(m.hessian), held: make([]bool, r.N)}
	var err error
	if f.ldl, err = sparse.Analyze(f.split.matrix, r.Pool, r.Interrupted); err != nil || f.ldl.Entries() > maxEntries {
		return nil
	}
	allocate(r.N, &f.added, &f.root)
	k := len(f.split.bordered)
	f.border, f.capacitance, f.along = make([]borderTerm, k), make([]float64, k*k), make([]float64, k)
	for j := range f.border {
		allocate(r.N, &f.border[j].vector, &f.border[j].solved)
	}
	return f
}

// costs returns the work of a factorization and of a solve, in iterations of cg.
// Each is first counted in visits to an entry of a sparse matrix.
func (f *factor) costs() (factoring, solving float64) {
	h := f.model.hessian
	n, entries, k := float64(h.Matrix.N), float64(f.ldl.Entries()), float64(len(f.border))
	iteration := float64(len(h.Matrix.Values)) + 5*n
	for _, term := range h.Outer {
		iteration += 1.5 * float64(len(term.Index))
	}
	solving = entries + (10+k)*n
	factoring = f.ldl.Flops()/30 + 5*entries + 30*n + k*solving + float64(len(f.split.places))
	return factoring / iteration, solving / iteration
}

// onFace factors the scaled Hessian of the free variables plus shift times the
// identity, and reports whether its sparse part is positive definite.
func (f *factor) onFace(shift float64) bool {
	for i, weight := range f.model.weight {
		f.held[i], f.root[i] = weight == 0, weight*f.model.scale[i]
	}
	scaleTo(f.added, shift, f.model.scale)
	return f.compute()
}

// compute factors the Hessian plus f.added, without the held variables.
func (f *factor) compute() bool {
	f.split.fill()
	_, err := f.ldl.Factor(f.split.matrix, sparse.Options{Diagonal: f.added, Fixed: f.held})
	f.indefinite = errors.Is(err, sparse.ErrNotDefinite)
	return err == nil && f.computeBorder()
}

func (f *factor) computeBorder() bool {
	pool, k := f.model.run.Pool, len(f.border)
	for j, number := range f.split.bordered {
		term, b := &f.model.hessian.Outer[number], &f.border[j]
		root := math.Sqrt(max(term.Weight, 0))
		for at, i := range term.Index {
			b.vector[i] = root * term.Vector[at]
		}
		f.ldl.Solve(b.solved, b.vector)
		for i := range j + 1 {
			f.capacitance[i*k+j] = pool.Dot(f.border[i].vector, b.solved)
		}
		f.capacitance[j*k+j]++
	}
	if k == 0 {
		return true
	}
	_, ok := lapack64.Potrf(blas64.Symmetric{N: k, Stride: k, Data: f.capacitance, Uplo: 'U'})
	return ok
}

// solve replaces v by the solution for the right-hand side v.
func (f *factor) solve(v []float64) {
	f.ldl.Solve(v, v)
	pool, k := f.model.run.Pool, len(f.border)
	if k == 0 {
		return
	}
	for j, b := range f.border {
		f.along[j] = pool.Dot(b.vector, v)
	}
	lapack64.Potrs(blas64.Triangular{N: k, Stride: k, Data: f.capacitance, Uplo: 'U', Diag: 'N'},
		blas64.General{Rows: k, Cols: 1, Stride: 1, Data: f.along})
	for j, b := range f.border {
		pool.AddScaled(v, v, -f.along[j], b.solved)
	}
}

// precondition is solve in scaled variables. The face may have changed since onFace.
func (f *factor) precondition(dst, v []float64) {
	multiplyEach(dst, f.root, v)
	f.solve(dst)
	for i, root := range f.root {
		switch {
		case f.model.weight[i] == 0:
			dst[i] = 0
		case root == 0:
			dst[i] = v[i]
		default:
			dst[i] *= root
		}
	}
}

// witness sets u to the scaled direction on which onFace just failed, and
// returns by how much the shift fell short along it.
func (f *factor) witness(u []float64) float64 {
	if !f.indefinite {
		clear(u)
		return 0
	}
	curvature := f.ldl.NegativeCurvature(u)
	multiplyEach(u, f.root, u)
	if shortfall := -curvature / f.model.run.Pool.Dot(u, u); shortfall > 0 {
		return shortfall
	}
	return 0
}
