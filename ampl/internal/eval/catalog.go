package eval

import (
	"math"
	"slices"

	"github.com/goopt/goopt/ampl/internal/nl"
	"github.com/goopt/goopt/ampl/internal/symbolic"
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

// A catalog finds the shapes of expressions.
type catalog struct {
	byHash map[uint64]*shape
	latest *shape
	// allowance is how many more bytes of shapes are admitted at first sight.
	allowance int
	sightings []uint8
	codeBytes int
	degrees   degreeFinder
	// oversized lists operators ahead that are known to head too much for a shape,
	// by the bytes from them to the end of the model's code.
	oversized []int
	open      [][2]int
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
		c.noteOversized(code.Ops[:size.bytes], len(code.Ops))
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

// noteOversized looks at the part of an expression that was measured in vain. An
// operator early in it that is still open at its end is large too. Without this,
// each level of a deep nest would be measured anew.
func (c *catalog) noteOversized(measured []byte, toEnd int) {
	const early = mostShapeBytes / 2
	if len(measured) <= early {
		return
	}
	open := c.open[:0] // where each open operator starts, and what is owed once it ends
	for at, owed := 0, 1; at < len(measured); {
		_, operands, next := nl.Decode(measured, at)
		if operands > 0 && at > 0 && at < len(measured)-early {
			open = append(open, [2]int{at, owed - 1})
		}
		for at, owed = next, owed+operands-1; len(open) > 0 && open[len(open)-1][1] == owed; {
			open = open[:len(open)-1]
		}
	}
	c.open, c.oversized = open, c.oversized[:0]
	for _, operator := range slices.Backward(open) {
		c.oversized = append(c.oversized, toEnd-operator[0])
	}
}

// isOversized reports whether the operator that far from the end of the model's code is known to be.
func (c *catalog) isOversized(toEnd int) bool {
	for last := len(c.oversized) - 1; last >= 0 && c.oversized[last] >= toEnd; last-- {
		found := c.oversized[last] == toEnd
		if c.oversized = c.oversized[:last]; found {
			return true
		}
	}
	return false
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
