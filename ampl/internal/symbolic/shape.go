package symbolic

import (
	"cmp"
	"slices"

	"github.com/goopt/goopt/ampl/internal/vm"
)

// A Shape is a coefficient times an expression, with the variables and numbers left open.
type Shape struct {
	Ops []byte
	// Inputs gives each variable leaf its column, below Width. Leaves may share one.
	Inputs []int32
	Width  int
	// Numbers has an entry for each number leaf.
	Numbers     []Number
	Coefficient Number
}

// A Number is a column of parameters or, if Column is negative, the same Value in every term.
type Number struct {
	Column int
	Value  float64
}

// A Goal is what a program computes.
type Goal uint8

// The goals. Each adds to what the target holds.
const (
	Total            Goal = iota // the sum of the terms
	TotalAndGradient             // that, and the derivative by input k in output k
	Value                        // the value, in output 0
	Gradient                     // the derivative by input k, in output k
	Hessian                      // see Compiler.Hessian
	Goals
)

// A Compiler turns shapes into programs, and keeps its scratch space between them. Its zero value is ready.
type Compiler struct{ tree tree }

// Program returns the program for a goal other than Hessian.
func (c *Compiler) Program(s *Shape, goal Goal) *vm.Program {
	t := &c.tree
	t.plant(s)
	coefficient := t.number(s.Coefficient)
	value := t.mul(coefficient, t.nodes[0].value)
	switch goal {
	case Total, TotalAndGradient:
		t.store(vm.Total, 0, value)
	case Value:
		t.store(vm.Output, 0, value)
	}
	if goal == TotalAndGradient || goal == Gradient {
		t.sweepBack(coefficient)
		gradient := make([]quantity, s.Width)
		for k := range t.nodes {
			if n := &t.nodes[k]; n.input >= 0 {
				gradient[n.input] = t.add(gradient[n.input], n.adjoint)
			}
		}
		for k, q := range gradient {
			t.store(vm.Output, k, q)
		}
	}
	return t.schedule()
}

// Hessian returns a program whose output k is the seed times the second
// derivative by the inputs pairs[k], halved on the diagonal. That way the
// outputs add up to a T with T + Tᵀ the Hessian, even where two inputs are the
// same variable. If muted, a term whose seed is zero gives zeros and never NaN.
func (c *Compiler) Hessian(s *Shape, muted bool) (program *vm.Program, pairs [][2]int32) {
	t := &c.tree
	t.plant(s)
	seed := t.load(vm.Seed, 0)
	t.sweepBack(t.mul(seed, t.number(s.Coefficient)))
	products := t.secondOrderProducts()
	slices.SortFunc(products, func(a, b product) int {
		return cmp.Or(int(a.pair[0]-b.pair[0]), int(a.pair[1]-b.pair[1]))
	})
	entry := nothing
	for k, p := range products {
		entry = t.add(entry, t.mul(t.mul(p.weight, p.left), p.right))
		if k+1 < len(products) && products[k+1].pair == p.pair {
			continue
		}
		if muted {
			entry = t.onlyIf(seed, entry)
		}
		t.store(vm.Output, len(pairs), entry)
		pairs, entry = append(pairs, p.pair), nothing
	}
	return t.schedule(), pairs
}
