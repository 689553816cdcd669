package sparse

import (
	"errors"

	"github.com/goopt/goopt/blas"
)

// The errors of Analyze and Factor.
var (
	ErrNotDefinite = errors.New("sparse: the matrix is not positive definite")
	ErrNotFinite   = errors.New("sparse: the matrix or its factor is not finite")
	ErrInterrupted = errors.New("sparse: interrupted")
	ErrTooLarge    = errors.New("sparse: the factor would be too large")
)

// maxEntries bounds the factor at 8 GiB, and keeps its indices within int32.
const maxEntries = 1 << 30

// Inertia counts the eigenvalues of the factored matrix by sign.
type Inertia struct {
	Positive, Negative, Zero int
	// Replaced counts the pivots that the rule Modified or QuasiDefinite changed.
	Replaced int
}

func (in *Inertia) add(other Inertia) {
	in.Positive += other.Positive
	in.Negative += other.Negative
	in.Zero += other.Zero
	in.Replaced += other.Replaced
}

// An LDL factors matrices of one pattern as P·A·Pᵀ = L·D·Lᵀ and solves with
// them. Its results do not depend on the number of threads. One goroutine at a
// time may use it.
type LDL struct {
	tree      *tree
	pool      *blas.Pool
	interrupt func() bool
	input     input
	rule      pivotRule

	// The engines are built when first needed, and current holds the last factor.
	// paired has an order of its own, for matrices with hardly any diagonal.
	simplicial      *simplicial
	frontal, paired *frontal
	current         engine
}

// An engine computes and applies the factor.
type engine interface {
	vector() *numbering
	factor(values []float64, rule *pivotRule) (Inertia, error)
	// solve multiplies the vector by (L·D·Lᵀ)⁻¹.
	solve()
	// curvature overwrites the vector, which is zero, with L⁻ᵀ times the unit
	// vector of the pivot at which factor stopped, and returns that pivot.
	curvature() float64
}

// A numbering is an engine's order of the variables, and a vector in that order.
type numbering struct {
	order []int32
	x     []float64
}

func (v *numbering) vector() *numbering { return v }

func (v *numbering) gather(src []float64) {
	x := v.x[:len(v.order)]
	for k, i := range v.order {
		x[k] = src[i]
	}
}

func (v *numbering) scatter(dst []float64) {
	x := v.x[:len(v.order)]
	for k, i := range v.order {
		dst[i] = x[k]
	}
}

// Analyze finds a fill-reducing order for the pattern of a, whose values it does
// not read. It takes memory in proportion to a, not to the factor.
//
// The pool may be nil. So may interrupt, which long analyses and factorizations
// call now and then on the caller's goroutine; they return ErrInterrupted once
// it returns true.
func Analyze(a *Symmetric, pool *blas.Pool, interrupt func() bool) (*LDL, error) {
	if len(a.Rows) > maxEntries {
		return nil, ErrTooLarge
	}
	if interrupt == nil {
		interrupt = func() bool { return false }
	}
	t := chooseOrder(newGraph(a), pool, interrupt)
	if t == nil {
		return nil, ErrInterrupted
	}
	return &LDL{tree: t, pool: pool, interrupt: interrupt}, nil
}

// Entries returns the number of nonzeros in L, with its diagonal. The factor
// takes 10 to 20 bytes for each, and Factor refuses more than 2³⁰.
func (f *LDL) Entries() int { return f.tree.entries }

// Flops returns the additions and multiplications of one factorization.
func (f *LDL) Flops() float64 { return f.tree.flops }

// Factor factors a, changed as the options say. It must have the pattern that
// was analyzed, and is not written to. Only the first call allocates, and later
// ones in which the rule Indefinite needs more room than ever before.
func (f *LDL) Factor(a *Symmetric, options Options) (Inertia, error) {
	if f.tree.entries > maxEntries {
		return Inertia{}, ErrTooLarge
	}
	values := f.input.load(a, &options)
	f.rule.reset(a, values, &options)
	inertia, err := Inertia{}, errUnstable
	if suitsSimplicial(f.tree) {
		if f.simplicial == nil {
			f.simplicial = newSimplicial(a, f.tree)
		}
		f.current = f.simplicial
		inertia, err = f.current.factor(values, &f.rule)
	}
	if errors.Is(err, errUnstable) {
		inertia, err = f.factorInFronts(a, values)
	}
	if err != nil {
		return Inertia{}, err
	}
	inertia.Positive -= len(f.input.fixed)
	return inertia, nil
}

func (f *LDL) factorInFronts(a *Symmetric, values []float64) (Inertia, error) {
	if needsPairing(a, values, f.tree, &f.rule, len(f.input.fixed)) {
		if f.paired == nil {
			t := orderInPairs(a, values, f.tree.graph, f.pool, f.interrupt)
			if t == nil {
				return Inertia{}, ErrInterrupted
			}
			if t.entries > maxEntries {
				return Inertia{}, ErrTooLarge
			}
			f.paired = newFrontal(a, t, f.pool, f.interrupt)
		}
		f.current = f.paired
	} else {
		if f.frontal == nil {
			f.frontal = newFrontal(a, f.tree, f.pool, f.interrupt)
		}
		f.current = f.frontal
	}
	inertia, err := f.current.factor(values, &f.rule)
	for errors.Is(err, errPiledUp) {
		f.rule.relax()
		inertia, err = f.current.factor(values, &f.rule)
	}
	return inertia, err
}

// Solve sets dst to the solution of A·dst = b, for the matrix of the last
// Factor, which must have succeeded. The two may be the same slice.
func (f *LDL) Solve(dst, b []float64) {
	if len(f.input.fixed) > 0 || f.input.scale != nil {
		copy(dst, b)
		for _, i := range f.input.fixed {
			dst[i] = 0
		}
		f.input.rescale(dst)
		b = dst
	}
	f.current.vector().gather(b)
	f.current.solve()
	f.current.vector().scatter(dst)
	f.input.rescale(dst)
}

// NegativeCurvature sets d to a direction with dᵀ·A·d ≤ 0, up to rounding and
// Options.Tiny, and returns that product. The last Factor must have returned
// ErrNotDefinite, and A includes its shifts.
func (f *LDL) NegativeCurvature(d []float64) float64 {
	clear(f.current.vector().x)
	pivot := f.current.curvature()
	f.current.vector().scatter(d)
	return pivot
}
