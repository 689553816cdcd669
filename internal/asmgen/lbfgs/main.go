// Command lbfgs generates the AVX2 kernels of the limited-memory method. Their
// portable twins say what they do.
package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func main() {
	build.ConstraintExpr("amd64")
	combine()
	dotTwo()
	restrict()
	direct()
	move()
	learn()
	observe()
	build.Generate()
}

// The vectors of the pairs are padded to a multiple of this many values.
const (
	padding     = 16
	vectorBytes = 32
	perTurn     = padding * 8 / vectorBytes
)

func combine() {
	l := newLoop("combine", "dst []float64, vectors [][]float64, factors []float64, from int")
	dst, from := base("dst"), build.Load(build.Param("from"), build.GP64())
	l.over(length("dst"), padding, func() {
		var sums [perTurn]reg.VecVirtual
		for k := range sums {
			sums[k] = zero()
		}
		vector, factor, left := base("vectors"), base("factors"), length("factors")
		build.Label("vector")
		source, scale := build.GP64(), build.YMM()
		build.MOVQ(operand.Mem{Base: vector}, source)
		build.LEAQ(operand.Mem{Base: source, Index: from, Scale: 8}, source)
		build.VBROADCASTSD(operand.Mem{Base: factor}, scale)
		for k, sum := range sums {
			build.VFMADD231PD(l.at(source).Offset(k*vectorBytes), scale, sum)
		}
		l.prefetch(source)
		build.ADDQ(operand.Imm(24), vector)
		build.ADDQ(operand.Imm(8), factor)
		build.DECQ(left)
		build.JNZ(operand.LabelRef("vector"))
		for k, sum := range sums {
			build.VMOVUPD(sum, l.at(dst).Offset(k*vectorBytes))
		}
	})
	leave()
}

func dotTwo() {
	l := newLoop("dotTwo", "out *[2]float64, v, a, b []float64")
	v, others := base("v"), [2]reg.Register{base("a"), base("b")}
	var sums [2][perTurn]reg.VecVirtual
	for k := range perTurn {
		sums[0][k], sums[1][k] = zero(), zero()
	}
	l.over(length("v"), padding, func() {
		for k := range perTurn {
			value := apply(build.VMOVUPD, l.at(v).Offset(k*vectorBytes))
			for j, other := range others {
				build.VFMADD231PD(l.at(other).Offset(k*vectorBytes), value, sums[j][k])
			}
		}
		l.prefetch(v)
	})
	out := build.Load(build.Param("out"), build.GP64())
	for j, s := range sums {
		total := add(add(s[0], s[1]), add(s[2], s[3]))
		build.VMOVSD(fold(build.VADDSD, build.VADDPD, total), operand.Mem{Base: out, Disp: 8 * j})
	}
	leave()
}

func restrict() {
	l := newLoop("restrict", "free, scaled, v, scaling []float64")
	free, scaled, v, scaling, none := base("free"), base("scaled"), base("v"), base("scaling"), zero()
	l.over(length("v"), 4, func() {
		d := l.load(scaling)
		value := and(less(none, d), l.load(v))
		l.store(free, value)
		l.store(scaled, mul(value, d))
	})
	leave()
}

func direct() {
	l := newViewLoop("direct", "fromS, fromY []float64, scale, heldScale float64")
	x, g, lower, upper, scaling, direction := l.field("x"), l.field("g"), l.field("lower"), l.field("upper"), l.field("scaling"), l.field("direction")
	fromS, fromY, scale, heldScale := base("fromS"), base("fromY"), scalar("scale"), scalar("heldScale")
	none, rate := zero(), zero()
	l.over(l.count, 4, func() {
		gradient, weight := l.load(g), l.load(scaling)
		free := less(none, weight)
		inner, d := l.load(fromY), l.load(fromS)
		build.VFNMADD231PD(gradient, scale, inner)
		build.VFMADD231PD(inner, weight, d)
		d = choose(free, d, mul(mul(heldScale, weight), gradient))
		l.store(direction, d)
		room := sub(choose(less(none, d), l.load(upper), l.load(lower)), l.load(x))
		moving := and(free, apply(build.VCMPPD, operand.Imm(notEqual), room, none))
		raise(rate, and(moving, div(d, room)))
	})
	l.raiseTotal("rate", rate)
	leave()
}

func move() {
	l := newViewLoop("move", "length float64")
	x, g, lower, upper, direction, newX := l.field("x"), l.field("g"), l.field("lower"), l.field("upper"), l.field("direction"), l.field("newX")
	step, slope := scalar("length"), zero()
	l.over(l.count, 4, func() {
		from, to := l.load(x), l.load(x)
		build.VFMADD231PD(l.at(direction), step, to)
		to = smaller(larger(to, l.load(lower)), l.load(upper))
		l.store(newX, to)
		build.VFMADD231PD(l.at(g), sub(to, from), slope)
	})
	l.addTotal("oldSlope", slope)
	leave()
}

func learn() {
	l := newViewLoop("learn", "u *struct{ growth, bySBS, bySY, keep, least, most float64 }")
	s, y, scaling, curvature := l.field("s"), l.field("y"), l.field("scaling"), l.field("curvature")
	update := build.Dereference(build.Param("u"))
	constant := func(name string) reg.VecVirtual { return broadcast(update.Field(name)) }
	growth, bySBS, bySY, keep, least, most := constant("growth"), constant("bySBS"), constant("bySY"), constant("keep"), constant("least"), constant("most")
	none, high, low := zero(), zero(), apply(build.VMOVAPD, most)
	l.over(l.count, 4, func() {
		weight, b := l.load(scaling), l.load(curvature)
		free, grown := less(none, weight), mul(growth, b)
		step, change := and(free, l.load(s)), and(free, l.load(y))
		next := apply(build.VMOVAPD, grown)
		build.VFNMADD231PD(mul(mul(step, b), mul(step, bySBS)), grown, next)
		build.VFMADD231PD(mul(change, bySY), change, next)
		next = smaller(larger(larger(next, mul(keep, grown)), least), most)
		l.store(curvature, next)
		ratio := mul(next, weight)
		raise(high, ratio)
		build.VMINPD(choose(free, ratio, most), low, low)
	})
	l.raiseTotal("highRatio", high)
	l.raiseTotal("minusLowRatio", sub(none, low))
	leave()
}

func observe() {
	l := newViewLoop("observe", "scale float64")
	x, g, newX, newG := l.field("x"), l.field("g"), l.field("newX"), l.field("newG")
	lower, upper, scaling, curvature, s, y := l.field("lower"), l.field("upper"), l.field("scaling"), l.field("curvature"), l.field("s"), l.field("y")
	scale, sign := scalar("scale"), zero()
	build.VPCMPEQQ(sign, sign, sign)
	build.VPSLLQ(operand.Imm(63), sign, sign)
	magnitude := func(v reg.VecVirtual) reg.VecVirtual { return apply(build.VANDNPD, v, sign) }
	slope, sBs, yHy, residual, switched := zero(), zero(), zero(), zero(), zero()
	l.over(l.count, 4, func() {
		at, gradient, old := l.load(newX), l.load(newG), l.load(scaling)
		above, below, weight := sub(at, l.load(lower)), sub(at, l.load(upper)), magnitude(old)
		raise(residual, magnitude(smaller(larger(gradient, below), above)))
		reach := mul(mul(scale, weight), gradient)
		free := and(less(reach, above), less(below, reach))
		weight = apply(build.VORPD, apply(build.VANDNPD, sign, free), weight)
		l.store(scaling, weight)
		raise(switched, apply(build.VXORPD, sign, mul(old, weight)))

		step, change, b := sub(at, l.load(x)), sub(gradient, l.load(g)), l.load(curvature)
		l.store(s, step)
		l.store(y, change)
		build.VFMADD231PD(step, gradient, slope)
		step, change = and(free, step), and(free, change)
		build.VFMADD231PD(mul(step, b), step, sBs)
		build.VFMADD231PD(div(change, b), change, yHy)
	})
	l.addTotal("newSlope", slope)
	l.addTotal("sBs", sBs)
	l.addTotal("yHy", yHy)
	l.raiseTotal("residual", residual)
	l.raiseTotal("switched", switched)
	leave()
}
