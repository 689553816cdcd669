package main

import (
	"math"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// A vector is four lanes. The functions here write each result to a new one.
type vector = reg.VecVirtual

var (
	constants       operand.Mem
	constantOffsets = map[uint64]int{}
)

func bitsAt(bits uint64) operand.Mem {
	offset, known := constantOffsets[bits]
	if !known {
		offset = 8 * len(constantOffsets)
		constantOffsets[bits] = offset
		build.DATA(offset, operand.U64(bits))
	}
	return constants.Offset(offset)
}

func broadcast(from operand.Op) vector {
	v := build.YMM()
	build.VBROADCASTSD(from, v)
	return v
}

func constantBits(bits uint64) vector { return broadcast(bitsAt(bits)) }
func constant(value float64) vector   { return constantBits(math.Float64bits(value)) }

func load(from operand.Mem) vector {
	v := build.YMM()
	build.VMOVUPD(from, v)
	return v
}

func zero() vector {
	v := build.YMM()
	build.VXORPD(v, v, v)
	return v
}

func binary(instruction func(...operand.Op), a, b vector) vector {
	v := build.YMM()
	instruction(b, a, v)
	return v
}

func add(a, b vector) vector     { return binary(build.VADDPD, a, b) }
func sub(a, b vector) vector     { return binary(build.VSUBPD, a, b) }
func mul(a, b vector) vector     { return binary(build.VMULPD, a, b) }
func div(a, b vector) vector     { return binary(build.VDIVPD, a, b) }
func and(a, b vector) vector     { return binary(build.VANDPD, a, b) }
func or(a, b vector) vector      { return binary(build.VORPD, a, b) }
func xor(a, b vector) vector     { return binary(build.VXORPD, a, b) }
func addBits(a, b vector) vector { return binary(build.VPADDQ, a, b) }

const signBit = 1 << 63

func abs(a vector) vector { return and(a, constantBits(signBit-1)) }

func sqrt(a vector) vector {
	v := build.YMM()
	build.VSQRTPD(a, v)
	return v
}

func shift(instruction func(...operand.Op), a vector, by uint8) vector {
	v := build.YMM()
	instruction(operand.U8(by), a, v)
	return v
}

// fma returns a·b + c, rounded once.
func fma(a, b, c vector) vector {
	v := build.YMM()
	build.VMOVAPD(c, v)
	build.VFMADD231PD(a, b, v)
	return v
}

// A predicate is the immediate operand of VCMPPD.
type predicate uint8

const (
	equal        predicate = 0x00
	unordered    predicate = 0x03
	less         predicate = 0x11
	lessEqual    predicate = 0x12
	notLessEqual predicate = 0x16 // true for NaN
)

func compare(relation predicate, a, b vector) vector {
	v := build.YMM()
	build.VCMPPD(operand.U8(relation), b, a, v)
	return v
}

// blend returns set where mask has its sign bit set, and otherwise unset.
func blend(mask, set, unset vector) vector {
	v := build.YMM()
	build.VBLENDVPD(mask, set, unset, v)
	return v
}

// polynomial returns Σ coefficient(k)·x^k for k < terms. The even and the odd
// terms form two chains, which halves the latency.
func polynomial(x vector, terms int, coefficient func(k int) float64) vector {
	square := mul(x, x)
	var chains [2]vector
	for k := terms - 1; k >= 0; k-- {
		c := constant(coefficient(k))
		if chain := chains[k%2]; chain != nil {
			build.VFMADD231PD(chain, square, c)
		}
		chains[k%2] = c
	}
	build.VFMADD231PD(chains[1], x, chains[0])
	return chains[0]
}

// horizontalSum returns a register whose lowest lane is the sum of the lanes of v.
func horizontalSum(v vector) vector {
	total, other := build.XMM(), build.XMM()
	build.VEXTRACTF128(operand.U8(1), v, total)
	build.VADDPD(v.AsX(), total, total)
	build.VUNPCKHPD(total, total, other)
	build.VADDSD(other, total, total)
	return total
}
