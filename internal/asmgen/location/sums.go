package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/reg"
)

// sumOverGroups emits the loop over the groups with the first rows of the totals in registers.
func sumOverGroups(rows int, body func(group reg.Register, totals []op)) {
	address := pointer("t")
	totals := make([]op, rows)
	for row := range totals {
		totals[row] = load(at(address, row*laneBytes))
	}
	each("group", "groups", groupSize, func(group reg.Register) {
		prefetchNextChunk(group, groupSize)
		body(group, totals)
	})
	for row, total := range totals {
		build.VMOVUPD(total, at(address, row*laneBytes))
	}
	leave()
}

// prefetchNextChunk keeps the memory busy during a loop that waits for the divider.
func prefetchNextChunk(element reg.Register, size int) {
	for line := 0; line < size; line += cacheLine {
		build.PREFETCHT1(at(element, chunkSize*size+line))
	}
}

func addDot(total op, p, q point) {
	build.VFMADD231PD(p.x, q.x, total)
	build.VFMADD231PD(p.y, q.y, total)
}

// perDistance returns the length of v, and numerator over that or else 0.
func perDistance(numerator op, v point) (distance, ratio op) {
	distance = apply(build.VSQRTPD, v.dot(v))
	return distance, andNot(div(numerator, distance), atMost(distance, constant(zeros)))
}

func evaluate() {
	function("evaluate", "(groups []group, from, to []spot, m *move, t *totals)")
	from, to, m := base("from"), base("to"), pointer("m")
	oldHub, newHub := spillPoint(at(m, moveFrom)), spillPoint(at(m, moveTo))
	sumOverGroups(totalMaxStep+1, func(group reg.Register, totals []op) {
		start, end := pointAt(at(from, 0)).load(), pointAt(at(to, 0)).load()
		step, away := end.minus(start), end.minus(newHub)
		before := start.minus(oldHub).times(at(from, spotPull))
		addDot(totals[totalSlope], before, step)
		addDot(totals[totalSS], step, step)
		build.VMAXPD(maximum(abs(step.x), abs(step.y)), totals[totalMaxStep], totals[totalMaxStep])

		distance, pull := perDistance(load(at(group, groupWeight)), away)
		build.VMOVUPD(pull, at(to, spotPull))
		build.VFMADD231PD(at(group, groupWeight), distance, totals[totalF])
		after := away.times(pull)
		build.VSUBPD(after.x, totals[totalGradX], totals[totalGradX])
		build.VSUBPD(after.y, totals[totalGradY], totals[totalGradY])
		addDot(totals[totalSY], step, after.minus(before))
		prefetchNextChunk(from, spotSize)
		prefetchNextChunk(to, spotSize)
		advance(from, spotSize)
		advance(to, spotSize)
	})
}

func survey() {
	function("survey", "(groups []group, m *move, t *totals)")
	hub := spillPoint(at(pointer("m"), moveTo))
	sumOverGroups(totalYY+1, func(group reg.Register, totals []op) {
		// Feature.Reach. Its signs are those of project, by the same instructions.
		a, b := pointAt(at(group, groupA)).load(), pointAt(at(group, groupB)).load()
		edge, toA, toB := b.minus(a), a.minus(hub), b.minus(hub)
		pastA := isLess(toA.dot(edge), constant(zeros))
		onEdge := andNot(pastA, atMost(toB.dot(edge), constant(zeros)))
		reach, length := toA.or(toB, pastA), edge.dot(edge)
		onEdge = andNot(onEdge, atMost(length, constant(zeros)))
		normal := point{edge.y, xor(edge.x, constant(signBit))}
		reach = reach.or(normal.times(div(toA.cross(edge), length)), onEdge)

		distance, inverse := perDistance(load(constant(ones)), reach)
		unit, weight := reach.times(inverse), load(at(group, groupWeight))
		build.VFMADD231PD(weight, distance, totals[totalF])
		build.VFNMADD231PD(weight, unit.x, totals[totalGradX])
		build.VFNMADD231PD(weight, unit.y, totals[totalGradY])
		bent := unit.times(andNot(mul(weight, inverse), onEdge))
		build.VFMADD231PD(bent.y, unit.y, totals[totalXX])
		build.VFNMADD231PD(bent.x, unit.y, totals[totalXY])
		build.VFMADD231PD(bent.x, unit.x, totals[totalYY])
	})
}
