package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// rings are the addresses of the vertices of a group's polygons.
type rings [4]reg.Register

func quad(m operand.Mem) reg.Register {
	value := build.GP64()
	build.MOVQ(m, value)
	return value
}

func ringsAt(addresses operand.Mem) (r rings) {
	for lane := range r {
		r[lane] = quad(addresses.Offset(8 * lane))
	}
	return r
}

// prefetch asks for the vertices of a later group, whose order the hardware cannot guess.
func (r rings) prefetch(size reg.Register) {
	offset := build.GP64()
	build.LEAQ(at(size, -1), offset)
	build.Label("prefetch")
	for _, ring := range r {
		build.PREFETCHT0(operand.Mem{Base: ring, Index: offset, Scale: 1})
	}
	build.SUBQ(operand.U8(cacheLine), offset)
	build.JGE(operand.LabelRef("prefetch"))
	for _, ring := range r {
		build.PREFETCHT0(at(ring, 0))
	}
}

// gather loads one vertex of each ring.
func gather(address func(lane int) operand.Mem) point {
	var halves [2]reg.VecVirtual
	for lane := range halves {
		halves[lane] = build.YMM()
		build.VBROADCASTF128(address(lane), halves[lane])
		build.VINSERTF128(operand.U8(1), address(lane+2), halves[lane], halves[lane])
	}
	return point{apply(build.VUNPCKLPD, halves[1], halves[0]), apply(build.VUNPCKHPD, halves[1], halves[0])}
}

func (r rings) vertex(offset reg.Register, displacement int) point {
	return gather(func(lane int) operand.Mem {
		return operand.Mem{Base: r[lane], Index: offset, Scale: 1, Disp: displacement}
	})
}

// eachVertex emits the loop over the vertices of the rings.
func (r rings) eachVertex(size reg.Register, body func(vertex point)) {
	offset := build.GP64()
	build.XORQ(offset, offset)
	build.Label("vertex")
	body(r.vertex(offset, 0))
	advance(offset, pointSize)
	build.CMPQ(offset, size)
	build.JLT(operand.LabelRef("vertex"))
}

// ringSize returns the bytes in each polygon of a group.
func ringSize(group reg.Register) reg.Register {
	size := build.GP64()
	build.MOVLQSX(at(group, groupBytes), size)
	return size
}

func orient() {
	function("orient", "(groups []group, polygons [][]Point, verdicts []uint8)")
	verdict := base("verdicts")
	each("group", "groups", groupSize, func(group reg.Register) {
		size := ringSize(group)
		ringsAt(at(group, lookahead*groupSize+groupVertices)).prefetch(size)
		r := ringsAt(at(group, groupVertices))
		a := r.vertex(size, -pointSize)
		in := a.minus(r.vertex(size, -2*pointSize))
		left, right, reversals, squares := load(constant(signBit)), load(constant(signBit)), zero(), zero()
		r.eachVertex(size, func(b point) {
			out := b.minus(a)
			turn, least := in.cross(out), mul(abs(in.dot(out)), constant(leastTurn))
			// A difference of zero is +0, and a NaN shows in squares.
			build.VANDPD(sub(least, turn), left, left)
			build.VANDPD(add(least, turn), right, right)
			build.VPADDQ(apply(build.VPSRLQ, operand.U8(63), xor(in.y, out.y)), reversals, reversals)
			build.VADDPD(b.dot(b), squares, squares)
			a.set(b)
			in.set(out)
		})
		sound := and(apply(build.VPCMPEQQ, constant(two), reversals), isLess(squares, constant(maxSquares)))
		low, high := build.GP32(), build.GP32()
		build.VMOVMSKPD(and(left, sound), low)
		build.VMOVMSKPD(and(right, sound), high)
		build.SHLL(operand.U8(4), high)
		build.ORL(high, low)
		build.MOVB(low.As8(), at(verdict, 0))
		advance(verdict, 1)
	})
	leave()
}
