package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// lookahead is the layout's constant of that name.
const lookahead = 4

// rings are the addresses of the vertices of a group's polygons.
type rings [4]reg.Register

// header returns the address of the slice that lists the vertices of a lane.
func header(group, polygons reg.Register, ahead, lane int) operand.Mem {
	index := build.GP64()
	build.MOVLQSX(at(group, ahead*groupSize+groupIndex+4*lane), index)
	build.LEAQ(operand.Mem{Base: index, Index: index, Scale: 2}, index)
	return operand.Mem{Base: polygons, Index: index, Scale: 8}
}

func ringsOf(group, polygons reg.Register, ahead int) (r rings) {
	for lane := range r {
		r[lane] = build.GP64()
		build.MOVQ(header(group, polygons, ahead, lane), r[lane])
	}
	return r
}

// prefetch asks for the vertices of later groups, whose order the hardware cannot guess.
func prefetch(group, polygons, size reg.Register) {
	for lane := range 4 {
		build.PREFETCHT0(header(group, polygons, lookahead, lane))
	}
	later, offset := ringsOf(group, polygons, lookahead/2), build.GP64()
	build.LEAQ(at(size, -1), offset)
	build.Label("prefetch")
	for _, ring := range later {
		build.PREFETCHT0(operand.Mem{Base: ring, Index: offset, Scale: 1})
	}
	build.SUBQ(operand.U8(64), offset)
	build.JGE(operand.LabelRef("prefetch"))
	for _, ring := range later {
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

// ringSize returns the bytes in a polygon.
func ringSize() reg.Register {
	size := pointer("count")
	build.SHLQ(operand.U8(4), size)
	return size
}

func orient() {
	function("orient", "groups []group, polygons [][]Point, count int, verdicts []uint8")
	group, polygons, size, verdict := base("groups"), base("polygons"), ringSize(), base("verdicts")
	eachGroup(group, func() {
		prefetch(group, polygons, size)
		r := ringsOf(group, polygons, 0)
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

func project() {
	function("project", "groups []group, polygons [][]Point, count int, from, to []spot, m *move")
	group, size, from, to, m := base("groups"), ringSize(), base("from"), base("to"), pointer("m")
	hub, length := spillPoint(at(m, moveFrom)), spill(broadcast(at(m, moveLength)))
	stride := build.GP64()
	build.IMUL3Q(operand.U8(spotSize), at(m, moveStride), stride)
	eachGroup(group, func() {
		q := pointAt(at(from, 0)).load()
		away, step := q.minus(hub), mul(load(length), at(from, spotPull))
		build.VFNMADD231PD(away.x, step, q.x)
		build.VFNMADD231PD(away.y, step, q.y)

		a, b := pointAt(at(group, groupA)).load(), pointAt(at(group, groupB)).load()
		edge, toA := b.minus(a), a.minus(q)
		behind := toA.dot(edge)
		build.CMPQ(size, operand.U8(2*pointSize))
		build.JLE(operand.LabelRef("foot"))

		// Feature.Holds, for the features of last time.
		clockwise := apply(build.VPMOVSXDQ, at(group, groupClockwise))
		onEdge := andNot(xor(toA.cross(edge), clockwise), b.minus(q).dot(edge))
		onVertex := atMost(toA.dot(a.minus(pointAt(at(group, groupBefore)))), constant(zeros))
		holding := build.GP32()
		build.VMOVMSKPD(choose(isLess(behind, constant(zeros)), onEdge, onVertex), holding)
		build.CMPL(holding, operand.U8(0b1111))
		build.JEQ(operand.LabelRef("foot"))

		newA, newB := locate(group, size, q, clockwise)
		a.set(newA)
		edge.set(newB.minus(a))
		build.VMOVUPD(a.minus(q).dot(edge), behind)

		// The maximum of a NaN and 0 is 0, for an edge of no length.
		build.Label("foot")
		share := maximum(div(xor(behind, constant(signBit)), edge.dot(edge)), constant(zeros))
		share = apply(build.VMINPD, constant(ones), share)
		build.VFMADD231PD(edge.x, share, a.x)
		build.VFMADD231PD(edge.y, share, a.y)
		pointAt(at(to, 0)).set(a)
		build.ADDQ(stride, from)
		advance(to, spotSize)
	})
	leave()
}

// locate is geom.Locate. It stores the features in the group, and returns their edges.
func locate(group, size reg.Register, q point, clockwise op) (a, b point) {
	polygons := base("polygons")
	prefetch(group, polygons, size)
	r := ringsOf(group, polygons, 0)
	found := nearestEdge(r, size, q, clockwise)

	// The offsets of the feature's vertices, in the low halves of the lanes.
	wrap := build.YMM()
	build.VMOVQ(size, wrap.AsX())
	build.VPBROADCASTQ(wrap.AsX(), wrap)
	var vertices [3]point
	offsets := found
	for k := range vertices {
		if k > 0 {
			back := apply(build.VPSUBD, constant(pointBytes), offsets)
			offsets = apply(build.VPMINUD, back, apply(build.VPADDD, wrap, back))
		}
		slot := spill(offsets)
		vertices[k] = gather(func(lane int) operand.Mem {
			offset := build.GP64()
			build.MOVL(slot.Offset(8*lane), offset.As32())
			return operand.Mem{Base: r[lane], Index: offset, Scale: 1}
		})
	}
	b, a, before := vertices[0].or(q, found), vertices[1].or(q, found), vertices[2]
	inside := build.YMM()
	build.VPCMPGTQ(found, zero(), inside)
	before.x = apply(build.VORPD, inside, before.x) // all bits set is a NaN
	pointAt(at(group, groupA)).set(a)
	pointAt(at(group, groupB)).set(b)
	pointAt(at(group, groupBefore)).set(before)
	return a, b
}

// nearestEdge returns the offset of the end of the edge whose feature holds for
// q, or only a sign bit if q is inside.
func nearestEdge(r rings, size reg.Register, q point, clockwise op) (found op) {
	a := r.vertex(size, -pointSize)
	toA := a.minus(q)
	pastLast := toA.dot(a.minus(r.vertex(size, -2*pointSize)))
	found, offset := load(constant(signBit)), zero()
	r.eachVertex(size, func(b point) {
		edge := b.minus(a)
		a.set(b)
		behind, outside := toA.dot(edge), xor(toA.cross(edge), clockwise)
		build.VSUBPD(q.x, a.x, toA.x)
		build.VSUBPD(q.y, a.y, toA.y)
		past := toA.dot(edge)
		build.VBLENDVPD(choose(behind, andNot(outside, past), pastLast), offset, found, found)
		build.VPADDQ(constant(pointBytes), offset, offset)
		build.VMOVUPD(past, pastLast)
	})
	return found
}
