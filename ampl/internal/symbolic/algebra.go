// Package symbolic differentiates the shape of an expression once, into a
// program that then serves every term of that shape.
package symbolic

import (
	"math"

	"github.com/goopt/goopt/ampl/internal/vm"
)

// A quantity is scale times the result of a step. Carrying the scale makes
// signs and constant factors free.
type quantity struct {
	step  int32
	scale float64
}

// The two steps that every algebra starts with.
const (
	// stepNothing is a derivative that is zero by structure. Unlike the number
	// zero, it cancels an infinity or a NaN.
	stepNothing = iota
	stepOne
)

var nothing = quantity{}

func constant(value float64) quantity { return quantity{stepOne, value} }

func (q quantity) isConstant() bool { return q.step <= stepOne }

func (q quantity) times(factor float64) quantity {
	if q == nothing {
		return nothing
	}
	return quantity{q.step, q.scale * factor}
}

// A step is an instruction whose operands are earlier steps. Its numbers are
// kept as bits, so that equal steps compare equal.
type step struct {
	op, column int32
	operands   [3]int32
	s, t       uint64
}

// An algebra records steps. It folds constants, and records no step twice.
type algebra struct {
	steps []step
	// slots is an open hash table of the steps. A map would cost more than all else here.
	slots []int32
	// Scratch space for schedule.
	uses, registerOf []int32
}

func (g *algebra) reset() { g.steps, g.slots = append(g.steps[:0], step{}, step{}), g.slots[:0] }

func (s *step) hash() uint64 {
	const multiplier = 0x9e3779b97f4a7c15
	h := uint64(s.op) + uint64(s.column)<<8 + uint64(s.operands[0])<<32
	h = h*multiplier + uint64(s.operands[1]) + uint64(s.operands[2])<<32
	h = (h^h>>32)*multiplier + s.s>>32 + s.s + (s.t>>32+s.t)*31
	return (h ^ h>>32) * multiplier >> 32
}

// slot returns the entry of the hash table that holds s, or would.
func (g *algebra) slot(s *step) *int32 {
	mask := uint64(len(g.slots) - 1)
	at := s.hash() & mask
	for g.slots[at] != 0 && g.steps[g.slots[at]] != *s {
		at = (at + 1) & mask
	}
	return &g.slots[at]
}

func (g *algebra) record(s step) quantity {
	if 2*len(g.steps) >= len(g.slots) {
		g.slots = zeroed(g.slots, max(64, 4*len(g.slots)))
		for k := stepOne + 1; k < len(g.steps); k++ {
			if !g.steps[k].stores() {
				*g.slot(&g.steps[k]) = int32(k)
			}
		}
	}
	slot := g.slot(&s)
	if *slot == 0 {
		*slot, g.steps = int32(len(g.steps)), append(g.steps, s)
	}
	return quantity{*slot, 1}
}

// zeroed returns n zeros, in the memory of old if that is enough.
func zeroed[T any](old []T, n int) []T {
	if cap(old) < n {
		return make([]T, n, max(n, 2*cap(old)))
	}
	clear(old[:n])
	return old[:n]
}

func (g *algebra) load(op vm.Op, column int) quantity {
	return g.record(step{op: int32(op), column: int32(column)})
}

func (g *algebra) store(op vm.Op, column int, q quantity) {
	if q != nothing {
		g.steps = append(g.steps, step{op: int32(op), column: int32(column), operands: [3]int32{q.step}, s: math.Float64bits(q.scale)})
	}
}

func (g *algebra) combine(a, b quantity) quantity {
	return g.record(step{
		op: int32(vm.Combine), operands: [3]int32{a.step, b.step},
		s: math.Float64bits(a.scale), t: math.Float64bits(b.scale),
	})
}

// unscaled returns a step whose result is q itself.
func (g *algebra) unscaled(q quantity) int32 {
	if q.scale == 1 {
		return q.step
	}
	return g.combine(quantity{max(q.step, stepOne), q.scale}, constant(0)).step
}

// rounded applies q's scale now if that rounds, so that a product of such
// quantities is rounded as the model spells it.
func (g *algebra) rounded(q quantity) quantity {
	const fractionBits = 1<<52 - 1
	if q.isConstant() || math.Float64bits(q.scale)&fractionBits == 0 {
		return q
	}
	return quantity{g.unscaled(q), 1}
}

func (g *algebra) add(a, b quantity) quantity {
	switch {
	case a == nothing:
		return b
	case b == nothing:
		return a
	case a.step == b.step:
		return quantity{a.step, a.scale + b.scale}
	case a.step < b.step:
		a, b = b, a
	}
	// One spelling for a sum and its negative lets them share a step.
	sign := math.Copysign(1, a.scale)
	return g.combine(a.times(sign), b.times(sign)).times(sign)
}

func (g *algebra) sub(a, b quantity) quantity { return g.add(a, b.times(-1)) }

func (g *algebra) plus(a quantity, number float64) quantity { return g.add(a, constant(number)) }

func (g *algebra) oneMinus(a quantity) quantity { return g.sub(constant(1), a) }

func (g *algebra) mul(a, b quantity) quantity {
	switch {
	case a == nothing || b == nothing:
		return nothing
	case a.step == stepOne:
		return b.times(a.scale)
	case b.step == stepOne:
		return a.times(b.scale)
	}
	product := step{op: int32(vm.Mul), operands: [3]int32{min(a.step, b.step), max(a.step, b.step)}}
	return g.record(product).times(a.scale * b.scale)
}

func (g *algebra) square(a quantity) quantity { return g.mul(a, a) }

func (g *algebra) inverse(a quantity) quantity {
	if a.isConstant() {
		return constant(1 / a.scale)
	}
	return g.apply(vm.Div, constant(1), quantity{a.step, 1}).times(1 / a.scale)
}

// apply records an operation that takes no numbers.
func (g *algebra) apply(op vm.Op, operands ...quantity) quantity {
	var numbers [3]float64
	foldable := true
	for k, q := range operands {
		numbers[k], foldable = q.scale, foldable && q.isConstant()
	}
	if foldable {
		return constant(op.Apply(numbers[0], numbers[1], numbers[2]))
	}
	s := step{op: int32(op)}
	for k, q := range operands {
		s.operands[k] = g.unscaled(q)
	}
	return g.record(s)
}

// choose returns yes where the condition is not zero, and no elsewhere.
func (g *algebra) choose(condition, yes, no quantity) quantity {
	switch {
	case !condition.isConstant() || math.IsNaN(condition.scale):
		return g.apply(vm.Select, condition, yes, no)
	case condition.scale == 0:
		return no
	}
	return yes
}

// onlyIf returns q where the condition is not zero, and elsewhere zero, whatever q is there.
func (g *algebra) onlyIf(condition, q quantity) quantity {
	if q == nothing {
		return nothing
	}
	return g.choose(condition, q, constant(0))
}

func (g *algebra) isZero(a quantity) quantity  { return g.apply(vm.Equal, a, constant(0)) }
func (g *algebra) nonzero(a quantity) quantity { return g.oneMinus(g.isZero(a)) }

// sign is 1 at zero.
func (g *algebra) sign(a quantity) quantity {
	return g.oneMinus(g.apply(vm.Less, a, constant(0)).times(2))
}
