package eval

import (
	"bytes"
	"math"
	"slices"

	"github.com/goopt/goopt/ampl/internal/nl"
	"github.com/goopt/goopt/ampl/internal/symbolic"
	"github.com/goopt/goopt/ampl/internal/vm"
)

// An expression becomes a shape only within these bounds; a larger one is taken
// apart. A shape's Hessian is stored densely, which is what bounds its inputs.
const (
	mostShapeBytes  = 256
	mostShapeInputs = 16
	mostShapeList   = 24
)

const (
	// Shapes with the same operators differ in which leaves share a variable, and
	// in their exponents. After this many, a new one shares nothing; after twice
	// as many, it leaves its exponents open too, and so fits every later term.
	mostVariants = 12
	// Differentiating a shape costs far more than taking one term apart. So once
	// an allowance of bytes is spent, a shape must be sighted often to be admitted.
	freeShapeBytes = 2048
	sightingsToPay = 16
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

// A catalog finds the shapes of expressions.
type catalog struct {
	byHash map[uint64]*shape
	latest *shape
	// allowance is how many more bytes of shapes are admitted at first sight.
	allowance int
	sightings []uint8
	codeBytes int
	degrees   degreeFinder
}

func newCatalog(codeBytes int) catalog {
	return catalog{byHash: map[uint64]*shape{}, allowance: freeShapeBytes + codeBytes/256, codeBytes: codeBytes}
}

// find returns the shape of the expression at the head of code, or nil if it is
// to be taken apart. An expression of one operator always gets a shape.
func (c *catalog) find(code *nl.Code, coefficient float64) *shape {
	if c.latest != nil {
		if s := c.latest.follower; s != nil && s.fits(code) {
			c.latest = s
			return s
		}
	}
	s := c.search(code, coefficient)
	if s != nil {
		if c.latest != nil {
			c.latest.follower = s
		}
		c.latest = s
	}
	return s
}

func (c *catalog) search(code *nl.Code, coefficient float64) *shape {
	size, ok := measure(code.Ops)
	if !ok {
		return nil
	}
	variants := 0
	for s := c.byHash[size.hash]; s != nil; s = s.sibling {
		if s.fits(code) {
			return s
		}
		variants++
	}
	if size.operators > 1 && !c.admits(size) {
		return nil
	}
	s := &shape{sibling: c.byHash[size.hash], lastGroup: -1}
	s.Ops, s.Coefficient = code.Ops[:size.bytes], symbolic.Number{Column: -1, Value: coefficient}
	if !s.assignInputs(code.Vars[:size.variables], variants < mostVariants, size.operators == 1) {
		return nil
	}
	s.Ops = slices.Clone(s.Ops)
	c.describe(s, code.Numbers[:size.numbers], variants < 2*mostVariants)
	c.byHash[size.hash], c.allowance = s, c.allowance-size.bytes
	return s
}

func (c *catalog) admits(size extent) bool {
	if c.allowance >= size.bytes {
		return true
	}
	if c.sightings == nil {
		c.sightings = make([]uint8, c.codeBytes+1)
	}
	count := &c.sightings[(size.hash>>32)*uint64(len(c.sightings))>>32]
	*count = (*count + 1) % sightingsToPay
	return *count == 0
}

type extent struct {
	bytes, operators, variables, numbers int
	hash                                 uint64
}

func mix(hash, word uint64) uint64 {
	hash = (hash + word + 1) * 0x9e3779b97f4a7c15
	return hash ^ hash>>29
}

// measure sizes up the expression at the head of ops, unless it is too large for a shape.
func measure(ops []byte) (size extent, ok bool) {
	longest := 0
	for owed := 1; owed > 0; {
		op, operands, next := nl.Decode(ops, size.bytes)
		size.bytes, owed = next, owed+operands-1
		size.hash = mix(size.hash, uint64(op)+uint64(operands)<<8)
		switch op {
		case nl.Variable:
			size.variables++
		case nl.Number:
			size.numbers++
		default:
			size.operators++
			longest = max(longest, operands)
			if size.operators > 1 && (size.bytes+owed > mostShapeBytes || longest > mostShapeList) {
				return size, false
			}
		}
	}
	return size, true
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

// describe sorts the numbers of a new shape, and finds its degree.
func (c *catalog) describe(s *shape, numbers []float64, fixExponents bool) {
	s.Numbers = make([]symbolic.Number, 0, len(numbers))
	fixed := make([]float64, len(numbers))
	var stack []openOperator
	for at := 0; at < len(s.Ops); {
		op, operands, next := nl.Decode(s.Ops, at)
		at, s.kinked = next, s.kinked || op.Kinked()
		isExponent := false
		if last := len(stack) - 1; last >= 0 {
			if stack[last].owed--; stack[last].owed == 0 {
				isExponent, stack = stack[last].op == nl.Pow || stack[last].op == nl.SignPow, stack[:last]
			}
		}
		if operands > 0 {
			stack = append(stack, openOperator{op: op, owed: operands})
		}
		if op != nl.Number {
			continue
		}
		k := len(s.Numbers)
		s.Numbers = append(s.Numbers, symbolic.Number{Column: -1, Value: numbers[k]})
		if isExponent && fixExponents && symbolic.IsPlainExponent(numbers[k]) {
			s.exponents, fixed[k] = append(s.exponents, int32(k)), numbers[k]
		} else {
			s.steady, fixed[k] = append(s.steady, int32(k)), math.NaN()
		}
	}
	s.degree = c.degrees.find(nl.Code{Ops: s.Ops, Vars: s.Inputs, Numbers: fixed}, s.Width, nil, Quadratic)
}

// program differentiates the shape when first asked. All its terms must be known by then.
func (s *shape) program(goal symbolic.Goal, muted bool) *vm.Program {
	switch {
	case s.programs[goal] != nil:
	case goal == symbolic.Hessian:
		s.programs[goal], s.pairs = s.Hessian(muted)
	default:
		s.programs[goal] = s.Program(goal)
	}
	return s.programs[goal]
}
