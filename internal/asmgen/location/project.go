package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func clockwiseOf(group reg.Register) op { return apply(build.VPMOVSXBQ, at(group, groupClockwise)) }

// storeFoot is Feature.Foot, given behind = (a − q)·edge.
func storeFoot(to reg.Register, a, edge point, behind op) {
	// The maximum of a NaN and 0 is 0, for an edge of no length.
	share := maximum(div(xor(behind, constant(signBit)), edge.dot(edge)), constant(zeros))
	share = apply(build.VMINPD, constant(ones), share)
	build.VFMADD231PD(edge.x, share, a.x)
	build.VFMADD231PD(edge.y, share, a.y)
	pointAt(at(to, 0)).set(a)
}

// recall projects on the features of last time, and lists the groups where that is wrong.
func recall() {
	function("recall", "(groups []group, from, to []spot, m *move, room []miss) (missed int)")
	from, to, m, note := base("from"), base("to"), pointer("m"), base("room")
	hub, length := point{broadcast(at(m, moveFrom)), broadcast(at(m, moveFrom+8))}, broadcast(at(m, moveLength))
	stride, missed := build.GP64(), build.GP64()
	build.IMUL3Q(operand.U8(spotSize), at(m, moveStride), stride)
	build.XORQ(missed, missed)
	each("group", "groups", groupSize, func(group reg.Register) {
		q := pointAt(at(from, 0)).load()
		away, step := q.minus(hub), mul(length, at(from, spotPull))
		build.VFNMADD231PD(away.x, step, q.x)
		build.VFNMADD231PD(away.y, step, q.y)

		// Feature.Holds.
		a, b := pointAt(at(group, groupA)).load(), pointAt(at(group, groupB)).load()
		edge, toA := b.minus(a), a.minus(q)
		behind := toA.dot(edge)
		onEdge := andNot(xor(toA.cross(edge), clockwiseOf(group)), b.minus(q).dot(edge))
		onVertex := atMost(toA.dot(a.minus(pointAt(at(group, groupBefore)))), constant(zeros))
		holding := build.GP64()
		holds := choose(isLess(behind, constant(zeros)), onEdge, onVertex)
		build.VMOVMSKPD(holds, holding.As32())
		build.VMOVUPD(holds, at(note, missHolds))
		storeFoot(to, a, edge, behind)

		// Every group is noted, but only a miss keeps its note from being overwritten.
		pointAt(at(note, 0)).set(q)
		build.MOVQ(group, at(note, missGroup))
		build.MOVQ(to, at(note, missTo))
		next := build.GP64()
		build.LEAQ(at(note, missSize), next)
		build.ORL(at(group, groupFixed), holding.As32())
		build.CMPL(holding.As32(), operand.U8(0b1111))
		build.CMOVQCS(next, note)
		build.ADCQ(operand.U8(0), missed)

		build.ADDQ(stride, from)
		advance(to, spotSize)
	})
	build.Store(missed, build.Return("missed"))
	leave()
}

// relocate is geom.Locate for the misses. Short loops let the processor overlap several of them.
func relocate() {
	function("relocate", "(misses []miss, blank *Point)")
	// A lane that holds is given a blank polygon, which is always in the cache.
	address, blank := build.XMM(), build.YMM()
	build.VMOVQ(pointer("blank"), address)
	build.VPBROADCASTQ(address, blank)
	each("address", "misses", missSize, func(miss reg.Register) {
		vertices := load(at(quad(at(miss, missGroup)), groupVertices))
		build.VMOVUPD(choose(load(at(miss, missHolds)), blank, vertices), at(miss, missVertices))
		for _, ring := range ringsAt(at(miss, missVertices)) {
			build.PREFETCHT1(at(ring, 0))
		}
	})
	each("search", "misses", missSize, func(miss reg.Register) {
		group := quad(at(miss, missGroup))
		size := ringSize(group)
		ringsAt(at(miss, lookahead*missSize+missVertices)).prefetch(size)
		found := nearestEdge(ringsAt(at(miss, missVertices)), size, pointAt(at(miss, 0)).load(), clockwiseOf(group))
		build.VMOVUPD(found, at(miss, missFound))
	})
	each("fetch", "misses", missSize, fetchFeatures)
	each("foot", "misses", missSize, func(miss reg.Register) {
		group := quad(at(miss, missGroup))
		a := pointAt(at(group, groupA)).load()
		edge := pointAt(at(group, groupB)).load().minus(a)
		storeFoot(quad(at(miss, missTo)), a, edge, a.minus(pointAt(at(miss, 0))).dot(edge))
	})
	leave()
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

// fetchFeatures copies the vertices around the edges that were found to the group.
func fetchFeatures(miss reg.Register) {
	group, r := quad(at(miss, missGroup)), ringsAt(at(miss, missVertices))
	size := ringSize(group)
	var offsets [4]reg.GPVirtual
	for lane := range offsets {
		offsets[lane] = build.GP64()
		build.MOVL(at(miss, missFound+8*lane), offsets[lane].As32())
	}
	vertex := func() point {
		return gather(func(lane int) operand.Mem { return operand.Mem{Base: r[lane], Index: offsets[lane], Scale: 1} })
	}
	previous := func() point {
		for _, offset := range offsets {
			build.TESTQ(offset, offset)
			build.CMOVQEQ(size, offset)
			build.SUBQ(operand.U8(pointSize), offset)
		}
		return vertex()
	}
	q, inside := pointAt(at(miss, 0)), build.YMM()
	build.VPCMPGTQ(at(miss, missFound), zero(), inside)
	holds := load(at(miss, missHolds))
	update := func(field int, p point) { pointAt(at(group, field)).set(p.or(pointAt(at(group, field)), holds)) }
	update(groupB, vertex().or(q, inside))
	update(groupA, previous().or(q, inside))
	before := previous()
	before.x = apply(build.VORPD, inside, before.x) // all bits set is a NaN
	update(groupBefore, before)
}
