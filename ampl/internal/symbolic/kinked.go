package symbolic

import (
	"math"

	"github.com/goopt/goopt/ampl/internal/nl"
	"github.com/goopt/goopt/ampl/internal/vm"
)

// kinked applies an operator with kinks or jumps. None has a second derivative.
func (g *algebra) kinked(r *rule, op nl.Op, operands []quantity) {
	switch op {
	case nl.Abs:
		r.value, r.first[0] = g.apply(vm.Abs, operands[0]), g.sign(operands[0])
	case nl.If:
		r.value, r.selects = g.choose(operands[0], operands[1], operands[2]), true
		r.first[1], r.first[2] = g.nonzero(operands[0]), g.isZero(operands[0])
	case nl.Min, nl.Max:
		g.extreme(r, op, operands)
	case nl.Excess:
		difference := g.sub(operands[0], operands[1])
		counts := g.apply(vm.LessEqual, constant(0), difference)
		r.value, r.first[0], r.first[1], r.selects = g.onlyIf(counts, difference), counts, counts.times(-1), true
	case nl.Rem:
		a, b := operands[0], operands[1]
		r.value, r.first[0] = g.apply(vm.Rem, a, b), constant(1)
		r.first[1] = g.apply(vm.Div, g.sub(r.value, a), b)
	case nl.Piecewise:
		last := len(operands) - 1
		r.value, r.first[last] = g.piecewise(operands[:last], operands[last])
	default:
		r.value = g.stepwise(op, operands)
	}
}

// extreme takes the first of tied operands.
func (g *algebra) extreme(r *rule, op nl.Op, operands []quantity) {
	r.value, r.selects = operands[0], true
	for k := 1; k < len(operands); k++ {
		low, high := operands[k], r.value
		if op == nl.Max {
			low, high = high, low
		}
		r.first[k] = g.apply(vm.Less, low, high)
		r.value = g.choose(r.first[k], operands[k], r.value)
	}
	undecided := constant(1)
	for k := len(operands) - 1; k > 0; k-- {
		r.first[k] = g.mul(undecided, r.first[k])
		undecided = g.sub(undecided, r.first[k])
	}
	r.first[0] = undecided
}

// piecewise integrates the slopes from 0 to x. At a breakpoint it takes the slope on the side of 0.
func (g *algebra) piecewise(table []quantity, x quantity) (value, slope quantity) {
	clamp := func(q, low, high quantity) quantity {
		return g.choose(g.apply(vm.Less, q, low), low, g.choose(g.apply(vm.Less, high, q), high, q))
	}
	slope = table[0]
	low := constant(math.Inf(-1))
	for k := 0; k < len(table); k += 2 {
		high := constant(math.Inf(1))
		if k+1 < len(table) {
			high = table[k+1]
			past := g.choose(g.apply(vm.Less, high, constant(0)), g.apply(vm.LessEqual, high, x), g.apply(vm.Less, high, x))
			slope = g.choose(past, table[k+2], slope)
		}
		value = g.add(value, g.mul(table[k], g.sub(clamp(x, low, high), clamp(constant(0), low, high))))
		low = high
	}
	return value, slope
}

// stepwise applies an operator that is constant between its jumps.
func (g *algebra) stepwise(op nl.Op, operands []quantity) quantity {
	if op.Arity() == nl.List {
		return g.counting(op, operands)
	}
	a, b := operands[0], operands[len(operands)-1]
	switch op {
	case nl.Floor:
		return g.apply(vm.Floor, a)
	case nl.Ceil:
		return g.apply(vm.Floor, a.times(-1)).times(-1)
	case nl.IntDiv:
		quotient := g.apply(vm.Div, a, b)
		return g.mul(g.sign(quotient), g.apply(vm.Floor, g.apply(vm.Abs, quotient)))
	case nl.Precision:
		return g.apply(vm.RoundDigits, a, b)
	case nl.Round:
		return g.apply(vm.RoundDecimals, a, b)
	case nl.Trunc:
		return g.apply(vm.CutDecimals, a, b)
	case nl.Less:
		return g.apply(vm.Less, a, b)
	case nl.LessEq:
		return g.apply(vm.LessEqual, a, b)
	case nl.Greater:
		return g.apply(vm.Less, b, a)
	case nl.GreaterEq:
		return g.apply(vm.LessEqual, b, a)
	case nl.Equal:
		return g.apply(vm.Equal, a, b)
	case nl.NotEqual:
		return g.oneMinus(g.apply(vm.Equal, a, b))
	case nl.Not:
		return g.isZero(a)
	case nl.Iff:
		return g.apply(vm.Equal, g.isZero(a), g.isZero(b))
	case nl.And:
		return g.counting(nl.All, operands)
	}
	return g.counting(nl.Any, operands)
}

func (g *algebra) counting(op nl.Op, operands []quantity) quantity {
	result := constant(0)
	switch op {
	case nl.All:
		// Once the answer is known, a later operand may fail without harm.
		result = constant(1)
		for _, q := range operands {
			result = g.onlyIf(result, g.nonzero(q))
		}
	case nl.Any:
		for _, q := range operands {
			result = g.choose(result, constant(1), g.nonzero(q))
		}
	case nl.Count:
		for _, q := range operands {
			result = g.add(result, g.nonzero(q))
		}
	case nl.NumberOf:
		for _, q := range operands[1:] {
			result = g.add(result, g.apply(vm.Equal, operands[0], q))
		}
	default:
		for k := range operands {
			result = g.add(result, g.counting(nl.NumberOf, operands[k:]))
		}
		if op == nl.AllDiff {
			return g.isZero(result)
		}
		return g.nonzero(result)
	}
	return result
}
