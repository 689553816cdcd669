package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/gotypes"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// These repeat the types view and totals of package lbfgs, and its compiler checks that they do.
const (
	viewType   = "struct{ x, g, newX, newG, lower, upper, scaling, curvature, direction, s, y []float64 }"
	totalsType = "struct{ oldSlope, newSlope, sBs, yHy, residual, rate, highRatio, minusLowRatio, switched float64 }"
)

// The predicates of VCMPPD.
const (
	notEqual = 0x0c
	lessThan = 0x11
)

// A loop is a kernel's walk along its vectors.
type loop struct {
	index, count reg.Register
	view         gotypes.Component
}

func newLoop(name, parameters string) *loop {
	build.TEXT(name+"AVX2", build.NOSPLIT, "func("+parameters+")")
	build.Pragma("noescape")
	return &loop{index: build.GP64()}
}

// newViewLoop begins a kernel on the first n values of a view, a nonempty multiple of four.
func newViewLoop(name, parameters string) *loop {
	l := newLoop(name, "v *"+viewType+", t *"+totalsType+", n int, "+parameters)
	l.count, l.view = build.Load(build.Param("n"), build.GP64()), build.Dereference(build.Param("v"))
	return l
}

func (l *loop) over(count reg.Register, step uint64, body func()) {
	build.XORQ(l.index, l.index)
	build.Label("next")
	body()
	build.ADDQ(operand.Imm(step), l.index)
	build.CMPQ(l.index, count)
	build.JLT(operand.LabelRef("next"))
}

func leave() {
	build.VZEROUPPER()
	build.RET()
}

func base(slice string) reg.Register   { return build.Load(build.Param(slice).Base(), build.GP64()) }
func length(slice string) reg.Register { return build.Load(build.Param(slice).Len(), build.GP64()) }

func (l *loop) field(name string) reg.Register {
	return build.Load(l.view.Field(name).Base(), build.GP64())
}

func (l *loop) at(vector reg.Register) operand.Mem {
	return operand.Mem{Base: vector, Index: l.index, Scale: 8}
}

func (l *loop) load(vector reg.Register) reg.VecVirtual { return apply(build.VMOVUPD, l.at(vector)) }

func (l *loop) store(vector reg.Register, value reg.VecVirtual) { build.VMOVUPD(value, l.at(vector)) }

// prefetch asks for the two lines that a padded loop will reach a few turns later.
func (l *loop) prefetch(vector reg.Register) {
	const ahead, line = 768, 64
	build.PREFETCHT0(l.at(vector).Offset(ahead))
	build.PREFETCHT0(l.at(vector).Offset(ahead + line))
}

func address(c gotypes.Component) operand.Mem {
	resolved, err := c.Resolve()
	if err != nil {
		panic(err)
	}
	return resolved.Addr
}

func broadcast(c gotypes.Component) reg.VecVirtual { return apply(build.VBROADCASTSD, address(c)) }

func scalar(name string) reg.VecVirtual { return broadcast(build.Param(name)) }

// apply emits an instruction of any arity whose last operand is a new register.
func apply(instruction any, operands ...operand.Op) reg.VecVirtual {
	result := build.YMM()
	switch o := append(operands, result); emit := instruction.(type) {
	case func(...operand.Op):
		emit(o...)
	case func(a, b operand.Op):
		emit(o[0], o[1])
	default:
		panic("an instruction of an unknown form")
	}
	return result
}

func zero() reg.VecVirtual {
	v := build.YMM()
	build.VXORPD(v, v, v)
	return v
}

func add(a, b reg.VecVirtual) reg.VecVirtual { return apply(build.VADDPD, b, a) }
func sub(a, b reg.VecVirtual) reg.VecVirtual { return apply(build.VSUBPD, b, a) }
func mul(a, b reg.VecVirtual) reg.VecVirtual { return apply(build.VMULPD, b, a) }
func div(a, b reg.VecVirtual) reg.VecVirtual { return apply(build.VDIVPD, b, a) }
func and(a, b reg.VecVirtual) reg.VecVirtual { return apply(build.VANDPD, b, a) }

// larger and smaller return limit if v is NaN.
func larger(v, limit reg.VecVirtual) reg.VecVirtual  { return apply(build.VMAXPD, limit, v) }
func smaller(v, limit reg.VecVirtual) reg.VecVirtual { return apply(build.VMINPD, limit, v) }

func raise(maximum, v reg.VecVirtual) { build.VMAXPD(maximum, v, maximum) }

func less(a, b reg.VecVirtual) reg.VecVirtual {
	return apply(build.VCMPPD, operand.Imm(lessThan), b, a)
}

func choose(mask, ifSet, otherwise reg.VecVirtual) reg.VecVirtual {
	result := build.YMM()
	build.VBLENDVPD(mask, ifSet, otherwise, result)
	return result
}

// fold combines the four lanes of v in the first.
func fold(single, packed func(...operand.Op), v reg.VecVirtual) reg.Register {
	half, other := v.AsX(), build.XMM()
	build.VEXTRACTF128(operand.Imm(1), v, other)
	packed(other, half, half)
	build.VUNPCKHPD(half, half, other)
	single(other, half, half)
	return half
}

func (l *loop) addTotal(name string, v reg.VecVirtual) { l.merge(name, build.VADDSD, build.VADDPD, v) }

func (l *loop) raiseTotal(name string, v reg.VecVirtual) {
	l.merge(name, build.VMAXSD, build.VMAXPD, v)
}

func (*loop) merge(name string, single, packed func(...operand.Op), v reg.VecVirtual) {
	total, value := address(build.Dereference(build.Param("t")).Field(name)), fold(single, packed, v)
	single(total, value, value)
	build.VMOVSD(value, total)
}
