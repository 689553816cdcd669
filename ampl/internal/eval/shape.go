package eval

import (
	"bytes"
	"slices"

	"github.com/goopt/goopt/ampl/internal/nl"
	"github.com/goopt/goopt/ampl/internal/symbolic"
	"github.com/goopt/goopt/ampl/internal/vm"
)

// A shape is what a set of terms has in common.
type shape struct {
	symbolic.Shape
	// leaves holds the first variable leaf of each input, and repeats pairs each later leaf with it.
	leaves  []int32
	repeats [][2]int32
	// exponents lists the numbers that a term must match. steady lists the others
	// that no term has changed so far, and params those that one has.
	exponents, steady, params []int32
	degree                    Degree
	kinked                    bool

	// follower is the shape that last came after this one, and sibling the next with the same hash.
	follower, sibling *shape
	lastGroup         int32

	programs [symbolic.Goals]*vm.Program
	pairs    [][2]int32
}

// fits reports whether the expression at the head of code has this shape.
func (s *shape) fits(code *nl.Code) bool {
	// No expression is the beginning of another, so equal bytes end together.
	if !bytes.HasPrefix(code.Ops, s.Ops) {
		return false
	}
	for _, pair := range s.repeats {
		if code.Vars[pair[0]] != code.Vars[pair[1]] {
			return false
		}
	}
	for _, k := range s.exponents {
		if code.Numbers[k] != s.Numbers[k].Value {
			return false
		}
	}
	return true
}

// noteNumbers makes a parameter of each number that differs from the first term's.
func (s *shape) noteNumbers(numbers []float64, coefficient float64) {
	for at := len(s.steady) - 1; at >= 0; at-- {
		if k := s.steady[at]; numbers[k] != s.Numbers[k].Value {
			s.Numbers[k].Column = s.columns()
			s.params = append(s.params, k)
			s.steady[at] = s.steady[len(s.steady)-1]
			s.steady = s.steady[:len(s.steady)-1]
		}
	}
	if coefficient != s.Coefficient.Value && s.Coefficient.Column < 0 {
		s.Coefficient.Column = s.columns()
	}
}

// columns counts the parameters.
func (s *shape) columns() int {
	if s.Coefficient.Column >= 0 {
		return len(s.params) + 1
	}
	return len(s.params)
}

// assignInputs reports whether the inputs are few enough.
func (s *shape) assignInputs(vars []int32, share, single bool) bool {
	share = share && len(vars) < mostShapeBytes
	s.Inputs = make([]int32, len(vars))
	for leaf, v := range vars {
		input := -1
		if share {
			input = slices.IndexFunc(s.leaves, func(first int32) bool { return vars[first] == v })
		}
		if input >= 0 {
			s.repeats = append(s.repeats, [2]int32{int32(leaf), s.leaves[input]})
		} else if input, s.leaves = len(s.leaves), append(s.leaves, int32(leaf)); input >= mostShapeInputs && !single {
			return false
		}
		s.Inputs[leaf] = int32(input)
	}
	s.Width = len(s.leaves)
	return true
}

// program differentiates a shape when first asked. All its terms must be known by then.
func (e *Evaluator) program(s *shape, goal symbolic.Goal) *vm.Program {
	switch {
	case s.programs[goal] != nil:
	case goal == symbolic.Hessian:
		s.programs[goal], s.pairs = e.compiler.Hessian(&s.Shape, e.branches != nil)
	default:
		s.programs[goal] = e.compiler.Program(&s.Shape, goal)
	}
	return s.programs[goal]
}
