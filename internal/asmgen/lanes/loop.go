package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// operands are four lanes of an instruction's registers, and its two numbers.
type operands struct {
	bases  map[string]reg.Register
	lane   reg.Register
	offset int
	s, t   vector
}

func (o operands) at(name string) operand.Mem {
	return operand.Mem{Base: o.bases[name], Index: o.lane, Scale: 8, Disp: o.offset}
}

func (o operands) a() vector { return load(o.at("a")) }
func (o operands) b() vector { return load(o.at("b")) }
func (o operands) c() vector { return load(o.at("c")) }

func begin(name, signature string) {
	build.TEXT(name+"AVX2", build.NOSPLIT, signature)
	build.Pragma("noescape")
}

func parameter(name string) reg.Register { return build.Load(build.Param(name), build.GP64()) }

func realParameter(name string) vector {
	value, err := build.Param(name).Resolve()
	if err != nil {
		panic(err)
	}
	return broadcast(value.Addr)
}

func newOperands(names ...string) operands {
	o := operands{bases: map[string]reg.Register{}, lane: build.GP64()}
	for _, name := range names {
		o.bases[name] = parameter(name)
	}
	build.XORQ(o.lane, o.lane)
	return o
}

// repeat runs body over n lanes, rounded up to a multiple of four times unroll.
func (o operands) repeat(unroll int, body func(operands)) {
	n := parameter("n")
	build.Label("loop")
	for k := range unroll {
		o.offset = 32 * k
		body(o)
	}
	build.ADDQ(operand.Imm(uint64(4*unroll)), o.lane)
	build.CMPQ(o.lane, n)
	build.JLT(operand.LabelRef("loop"))
}

func finish() {
	build.VZEROUPPER()
	build.RET()
}

// arithmetic emits a kernel that is exact for all operands.
func arithmetic(name string, formula func(operands) vector) {
	begin(name, "func(dst, a, b, c *float64, n int, s, t float64)")
	o := newOperands("dst", "a", "b", "c")
	o.s, o.t = realParameter("s"), realParameter("t")
	o.repeat(2, func(o operands) { build.VMOVUPD(formula(o), o.at("dst")) })
	finish()
}

// elementary emits a kernel whose formula holds in a range. Lanes outside it
// are set to NaN, and make the kernel return true.
func elementary(name string, formula func(operands) (value, outside vector)) {
	begin(name, "func(dst, a, b *float64, n int) bool")
	o := newOperands("dst", "a", "b")
	anyOutside := zero()
	o.repeat(1, func(o operands) {
		value, outside := formula(o)
		build.VMOVUPD(or(value, outside), o.at("dst"))
		build.VORPD(outside, anyOutside, anyOutside)
	})
	result := build.GP8()
	build.VTESTPD(anyOutside, anyOutside)
	build.SETNE(result)
	build.Store(result, build.ReturnIndex(0))
	finish()
}
