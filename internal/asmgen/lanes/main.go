// Command lanes generates the AVX2 kernels of package ampl/internal/vm.
package main

import (
	"github.com/mmcloughlin/avo/build"
)

func main() {
	build.ConstraintExpr("amd64")
	constants = build.GLOBL("constants", build.RODATA|build.NOPTR)

	arithmetic("combine", func(o operands) vector { return add(mul(o.s, o.a()), mul(o.t, o.b())) })
	arithmetic("mul", func(o operands) vector { return mul(o.a(), o.b()) })
	arithmetic("mulCombine", func(o operands) vector { return add(mul(o.s, mul(o.a(), o.b())), mul(o.t, o.c())) })
	arithmetic("div", func(o operands) vector { return div(o.a(), o.b()) })
	arithmetic("sqrt", func(o operands) vector { return sqrt(o.a()) })
	arithmetic("abs", func(o operands) vector { return abs(o.a()) })
	arithmetic("select", func(o operands) vector {
		condition := o.a()
		chosen := blend(compare(equal, condition, constant(0)), o.c(), o.b())
		return or(chosen, compare(unordered, condition, condition))
	})
	arithmetic("less", truthOf(less))
	arithmetic("lessEqual", truthOf(lessEqual))
	arithmetic("equal", truthOf(equal))

	elementary("exp", exp)
	elementary("expm1", expm1)
	elementary("log", log)
	elementary("pow", pow)
	elementary("sin", sine(0))
	elementary("cos", sine(1))
	elementary("atan", atan)

	gather()
	scatter()
	sum()
	addRows()
	addColumns()
	addSpans()

	build.Generate()
}

// truthOf gives 1 or 0, and NaN if an operand is NaN.
func truthOf(relation predicate) func(operands) vector {
	return func(o operands) vector {
		a, b := o.a(), o.b()
		return or(and(compare(relation, a, b), constant(1)), compare(unordered, a, b))
	}
}
