// Command vector generates the AVX2 kernels of package blas. Each is described
// by what it does to four lanes; the loop around that is the same for all.
package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/reg"
)

func main() {
	build.ConstraintExpr("amd64")

	kernel("dot", 2, func(l lanes) {
		l.addProduct(0, l.load(0), l.load(1))
	})
	kernel("norms", 4, func(l lanes) {
		for quarter := range 4 {
			l.addNorms(l.load(quarter))
		}
	})
	writingKernel("addScaled", 3, func(l lanes) {
		sum := l.load(1)
		build.VFMADD231PD(l.at(2), l.alpha, sum)
		l.store(sum)
	})
	writingKernel("between", 3, func(l lanes) {
		x := l.load(1)
		build.VFMADD231PD(minus(l.load(2), x), l.alpha, x)
		l.store(x)
	})
	kernel("clamp", 3, func(l lanes) {
		l.store(clamp(l.load(0), l.load(1), l.load(2)))
	})
	kernel("stepSums", 3, func(l lanes) {
		d := minus(l.load(0), l.load(1))
		l.addProduct(0, l.load(2), d)
		l.addNorms(d)
	})
	kernel("secant", 4, func(l lanes) {
		s, y := minus(l.load(0), l.load(1)), minus(l.load(2), l.load(3))
		l.addProduct(0, s, s)
		l.addProduct(1, s, y)
		l.addProduct(2, y, y)
	})
	kernel("boxResidual", 4, func(l lanes) {
		l.addNorms(boxResidual(l.load(0), l.load(1), l.load(2), l.load(3)))
	})
	writingKernel("freeStep", 3, func(l lanes) {
		x, g := l.load(1), l.load(2)
		l.finishStep(descend(x, l.alpha, g), x, g)
		l.addNorms(g)
	})
	writingKernel("boxStep", 5, func(l lanes) {
		x, g, lower, upper := l.load(1), l.load(2), l.load(3), l.load(4)
		l.finishStep(clamp(descend(x, l.alpha, g), lower, upper), x, g)
		l.addNorms(boxResidual(x, g, lower, upper))
	})

	build.Generate()
}

// finishStep stores the trial point and adds up the slope and the squared length of the step.
func (l lanes) finishStep(trial, x, g reg.VecVirtual) {
	l.store(trial)
	d := minus(trial, x)
	l.addProduct(0, g, d)
	l.addProduct(1, d, d)
}

func minus(a, b reg.VecVirtual) reg.VecVirtual {
	difference := build.YMM()
	build.VSUBPD(b, a, difference)
	return difference
}

func descend(x, step, g reg.VecVirtual) reg.VecVirtual {
	trial := build.YMM()
	build.VMOVAPD(x, trial)
	build.VFNMADD231PD(g, step, trial)
	return trial
}

// clamp puts x in the operand whose NaN the instructions pass on.
func clamp(x, lower, upper reg.VecVirtual) reg.VecVirtual {
	inside := build.YMM()
	build.VMAXPD(x, lower, inside)
	build.VMINPD(inside, upper, inside)
	return inside
}

func boxResidual(x, g, lower, upper reg.VecVirtual) reg.VecVirtual {
	return clamp(g, minus(x, upper), minus(x, lower))
}
