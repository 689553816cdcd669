package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// The predicates of VCMPPD that are false for a NaN.
const less, lessOrEqual = operand.U8(0x11), operand.U8(0x12)

type op = operand.Op

// A point is four points, in registers or in memory. The first operand of the
// functions below must be a register.
type point struct{ x, y op }

func at(base reg.Register, offset int) operand.Mem { return operand.Mem{Base: base, Disp: offset} }

func pointAt(m operand.Mem) point { return point{m, m.Offset(laneBytes)} }

// apply emits an instruction whose last operand is a new register.
func apply(instruction func(...op), operands ...op) op {
	result := build.YMM()
	instruction(append(operands, result)...)
	return result
}

func load(from op) op    { return apply(build.VMOVUPD, from) }
func add(a, b op) op     { return apply(build.VADDPD, b, a) }
func sub(a, b op) op     { return apply(build.VSUBPD, b, a) }
func mul(a, b op) op     { return apply(build.VMULPD, b, a) }
func div(a, b op) op     { return apply(build.VDIVPD, b, a) }
func and(a, b op) op     { return apply(build.VANDPD, b, a) }
func andNot(a, b op) op  { return apply(build.VANDNPD, a, b) }
func xor(a, b op) op     { return apply(build.VXORPD, b, a) }
func broadcast(m op) op  { return apply(build.VBROADCASTSD, m) }
func isLess(a, b op) op  { return apply(build.VCMPPD, less, b, a) }
func atMost(a, b op) op  { return apply(build.VCMPPD, lessOrEqual, b, a) }
func abs(a op) op        { return and(a, constant(noSign)) }
func maximum(a, b op) op { return apply(build.VMAXPD, b, a) }

// choose returns yes where the sign bit of mask is set, and no elsewhere.
func choose(mask, yes, no op) op {
	result := build.YMM()
	build.VBLENDVPD(mask, yes, no, result)
	return result
}

func zero() op {
	result := build.YMM()
	build.VXORPD(result, result, result)
	return result
}

func (p point) load() point           { return point{load(p.x), load(p.y)} }
func (p point) minus(q point) point   { return point{sub(p.x, q.x), sub(p.y, q.y)} }
func (p point) times(factor op) point { return point{mul(p.x, factor), mul(p.y, factor)} }

func (p point) set(q point) {
	build.VMOVUPD(q.x, p.x)
	build.VMOVUPD(q.y, p.y)
}

// or returns q where the sign bit of mask is set, and p elsewhere.
func (p point) or(q point, mask op) point {
	return point{choose(mask, q.x, p.x), choose(mask, q.y, p.y)}
}

func (p point) dot(q point) op {
	result := mul(p.x, q.x)
	build.VFMADD231PD(q.y, p.y, result)
	return result
}

func (p point) cross(q point) op {
	result := mul(p.x, q.y)
	build.VFNMADD231PD(q.x, p.y, result)
	return result
}

// spill moves a value to the stack, to free its register.
func spill(value op) operand.Mem {
	slot := build.AllocLocal(laneBytes)
	build.VMOVUPD(value, slot)
	return slot
}

func spillPoint(m operand.Mem) point {
	return point{spill(broadcast(m)), spill(broadcast(m.Offset(8)))}
}

// A named constant is repeated in all four lanes.
type named struct {
	name  string
	value operand.Constant
}

var (
	zeros      = named{"zeros", operand.U64(0)}
	ones       = named{"ones", operand.F64(1)}
	signBit    = named{"signBit", operand.U64(1 << 63)}
	noSign     = named{"noSign", operand.U64(1<<63 - 1)}
	two        = named{"two", operand.U64(2)}
	pointBytes = named{"pointBytes", operand.U64(pointSize)}
	leastTurn  = named{"leastTurn", operand.F64(1e-13)}  // geom.LeastTurn
	maxSquares = named{"maxSquares", operand.F64(1e180)} // geom.MaxCoordinate, squared

	constants = map[named]operand.Mem{}
)

func constant(c named) operand.Mem {
	if _, made := constants[c]; !made {
		constants[c] = build.GLOBL(c.name, build.RODATA|build.NOPTR)
		for lane := range 4 {
			build.DATA(8*lane, c.value)
		}
	}
	return constants[c]
}

func pointer(parameter string) reg.Register { return build.Load(build.Param(parameter), build.GP64()) }

func base(parameter string) reg.Register {
	return build.Load(build.Param(parameter).Base(), build.GP64())
}

// each emits a loop over a slice parameter, whose elements have the given size.
func each(label, parameter string, size int, body func(element reg.Register)) {
	element, left := base(parameter), build.Load(build.Param(parameter).Len(), build.GP64())
	build.TESTQ(left, left)
	build.JZ(operand.LabelRef(label + "Done"))
	build.Label(label)
	body(element)
	advance(element, size)
	build.DECQ(left)
	build.JNZ(operand.LabelRef(label))
	build.Label(label + "Done")
}

func advance(address reg.Register, bytes int) { build.ADDQ(operand.U32(bytes), address) }

func leave() {
	build.VZEROUPPER()
	build.RET()
}
