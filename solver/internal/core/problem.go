package core

import (
	"fmt"
	"math"

	"github.com/goopt/goopt/solver/set"
)

// Problem is a checked solver.Problem, whose comments describe the functions.
// Methods call them through a Run, which counts and checks.
type Problem struct {
	N        int
	Func     func(x []float64) float64
	Grad     func(grad, x []float64)
	FuncGrad func(grad, x []float64) float64
	HessVec  func(dst, x, v []float64)
	Hess     *HessianSource

	// Set is nil if x is free. If it is a box, Lower and Upper hold it in
	// full, with infinities; otherwise they are nil.
	Set          set.Set
	Lower, Upper []float64

	// Constraints is nil if there are none.
	Constraints *Constraints

	Failure func() error
	Explain func(x []float64) string
	Name    func(variable int) string
}

// HessianSource has the fields of solver.Hessian.
type HessianSource struct {
	Rows, Cols []int
	Outer      [][]int
	Constant   bool
	Eval       func(values, x []float64, weight float64, y []float64)
}

// Constraints has the fields of solver.Constraints.
type Constraints struct {
	Lower, Upper []float64
	Func         func(c, x []float64)
	Rows, Cols   []int
	Jac          func(values, x []float64)
	Linear       []bool
	Name         func(row int) string
}

// UseSet fills Set, Lower and Upper. A box with no finite bound becomes no set.
func (p *Problem) UseSet(s set.Set) {
	p.Set, p.Lower, p.Upper = s, nil, nil
	lower, upper, isBox := set.Bounds(s, p.N)
	if !isBox {
		return
	}
	for i := range lower {
		if Finite(lower[i]) || Finite(upper[i]) {
			p.Lower, p.Upper = lower, upper
			return
		}
	}
	p.Set = nil
}

// HasGradient is false if gradients come from finite differences.
func (p *Problem) HasGradient() bool { return p.Grad != nil || p.FuncGrad != nil }

// BoundsOnly reports whether the set is a box or the whole space.
func (p *Problem) BoundsOnly() bool { return p.Set == nil || p.Lower != nil }

// M returns the number of general constraints.
func (p *Problem) M() int {
	if p.Constraints == nil {
		return 0
	}
	return len(p.Constraints.Lower)
}

// VariableName names variable i in a message.
func (p *Problem) VariableName(i int) string {
	if p.Name != nil {
		return p.Name(i)
	}
	return fmt.Sprintf("x[%d]", i)
}

// RowName names constraint i in a message.
func (p *Problem) RowName(i int) string {
	if p.Constraints.Name != nil {
		return p.Constraints.Name(i)
	}
	return fmt.Sprintf("c[%d]", i)
}

// Finite reports whether v is neither NaN nor infinite.
func Finite(v float64) bool { return math.Abs(v) <= math.MaxFloat64 }

// FirstNonFinite returns the index of the first NaN or infinity in v, or -1.
func FirstNonFinite(v []float64) int {
	for i, value := range v {
		if !Finite(value) {
			return i
		}
	}
	return -1
}
