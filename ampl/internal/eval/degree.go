package eval

import "github.com/goopt/goopt/ampl/internal/nl"

// A Degree bounds the polynomial degree of a function.
type Degree uint8

// The degrees, in rising order.
const (
	Constant Degree = iota
	Linear
	Quadratic
	Nonlinear
)

// A degreeFinder works out the degrees of expressions. It keeps its stack between them.
type degreeFinder struct {
	stack []openOperator
}

type openOperator struct {
	op     nl.Op
	owed   int
	degree Degree
}

// find returns the degree of the expression in code, or Nonlinear as soon as a
// part of it exceeds limit. Variable n + k has the degree defined[k].
func (f *degreeFinder) find(code nl.Code, n int, defined []Degree, limit Degree) Degree {
	f.stack = f.stack[:0]
	for at := 0; ; {
		op, operands, next := nl.Decode(code.Ops, at)
		if at = next; operands > 0 {
			f.stack = append(f.stack, openOperator{op: op, owed: operands})
			continue
		}
		degree, number := Constant, -1.0
		switch op {
		case nl.Number:
			number, code.Numbers = code.Numbers[0], code.Numbers[1:]
		case nl.Variable:
			if degree = Linear; int(code.Vars[0]) >= n {
				degree = defined[int(code.Vars[0])-n]
			}
			code.Vars = code.Vars[1:]
		}
		for {
			if degree > limit {
				return Nonlinear
			}
			if len(f.stack) == 0 {
				return degree
			}
			top := &f.stack[len(f.stack)-1]
			if top.take(degree, number); top.owed > 0 {
				break
			}
			degree, number, f.stack = top.degree, -1, f.stack[:len(f.stack)-1]
		}
	}
}

// take accounts for the next operand, whose number is negative unless it is a number leaf.
func (o *openOperator) take(operand Degree, number float64) {
	o.owed--
	isLast := o.owed == 0
	switch {
	case o.op == nl.Add || o.op == nl.Sub || o.op == nl.Neg || o.op == nl.Sum:
		o.degree = max(o.degree, operand)
	case o.op == nl.Mul:
		o.degree = min(o.degree+operand, Nonlinear)
	case o.op == nl.Square:
		o.degree = min(2*operand, Nonlinear)
	case (o.op == nl.Div || o.op == nl.Pow) && !isLast:
		o.degree = operand
	case o.op == nl.Pow && (number == 0 || number == 1 || number == 2):
		o.degree = min(o.degree*Degree(number), Nonlinear)
	case operand > Constant || o.op == nl.Pow && o.degree > Constant:
		o.degree = Nonlinear
	}
}
