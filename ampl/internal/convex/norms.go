package convex

import (
	"math"
	"slices"

	"github.com/goopt/goopt/ampl/internal/nl"
	"github.com/goopt/goopt/solver/set"
)

// A cursor reads an expression in prefix order.
type cursor struct {
	code *nl.Code
	at   nl.Position
}

func (c *cursor) peek() nl.Op { return nl.Op(c.code.Ops[c.at.Op]) }

// next returns the next item, and its value if it is a leaf.
func (c *cursor) next() (op nl.Op, operands int, number float64, variable int32) {
	op, operands, after := nl.Decode(c.code.Ops, int(c.at.Op))
	c.at.Op = int32(after)
	switch op {
	case nl.Number:
		number = c.code.Numbers[c.at.Number]
		c.at.Number++
	case nl.Variable:
		variable = c.code.Vars[c.at.Var]
		c.at.Var++
	default:
	}
	return op, operands, number, variable
}

func (c *cursor) skip() {
	for pending := 1; pending > 0; pending-- {
		_, operands, _, _ := c.next()
		pending += operands
	}
}

// sum reads a weighted sum and returns its constant. Each other term goes to
// term, which reads its operands, or rejects it.
func (c *cursor) sum(term func(op nl.Op, variable int32, weight float64) bool) (constant float64, ok bool) {
	for weights := []float64{1}; len(weights) > 0; {
		weight := weights[len(weights)-1]
		weights = weights[:len(weights)-1]
		switch op, operands, number, variable := c.next(); {
		case op == nl.Sum || op == nl.Add:
			for range operands {
				weights = append(weights, weight)
			}
		case op == nl.Sub:
			weights = append(weights, -weight, weight)
		case op == nl.Neg:
			weights = append(weights, -weight)
		case op == nl.Mul && c.peek() == nl.Number:
			_, _, factor, _ := c.next()
			weights = append(weights, factor*weight)
		case op == nl.Number:
			constant += weight * number
		case !term(op, variable, weight):
			return 0, false
		}
	}
	return constant, true
}

func hasLinearPart(m *nl.Model, f nl.Function) bool {
	_, coefs := m.Linear(f)
	return slices.ContainsFunc(coefs, func(coef float64) bool { return coef != 0 })
}

// underRoot returns what f is the square root of, if it is one.
func underRoot(m *nl.Model, f nl.Function) (inner nl.Function, isRoot bool) {
	if f.From == f.To || hasLinearPart(m, f) {
		return f, false
	}
	c := cursor{&m.Code, f.From}
	op, _, _, _ := c.next()
	inner = f
	inner.From = c.at
	switch op {
	case nl.Sqrt:
		return inner, true
	case nl.Pow:
		c.skip()
		inner.To = c.at
		if op, _, exponent, _ := c.next(); op == nl.Number && exponent == 0.5 {
			return inner, true
		}
	default:
	}
	return f, false
}

// A oneNorm is the function constant + weight·Σ|x[vars[k]] − center[k]|.
type oneNorm struct {
	vars             []int32
	center           []float64
	weight, constant float64
}

// readOneNorm returns f as a oneNorm with rising variables, or nil if it is none.
func readOneNorm(m *nl.Model, f nl.Function) *oneNorm {
	if f.From == f.To || hasLinearPart(m, f) {
		return nil
	}
	c, norm, centers := cursor{&m.Code, f.From}, &oneNorm{}, map[int32]float64{}
	var ok bool
	norm.constant, ok = c.sum(func(op nl.Op, _ int32, weight float64) bool {
		if op != nl.Abs {
			return false
		}
		j, slope, offset, ok := c.line()
		_, repeated := centers[j]
		if weight *= math.Abs(slope); len(centers) == 0 {
			norm.weight = weight
		}
		centers[j], norm.vars = -offset/slope, append(norm.vars, j)
		return ok && !repeated && int(j) < m.Header.Variables && weight == norm.weight && weight != 0
	})
	if !ok || len(centers) == 0 {
		return nil
	}
	slices.Sort(norm.vars)
	for _, j := range norm.vars {
		norm.center = append(norm.center, centers[j])
	}
	return norm
}

// line reads slope·x[j] + offset.
func (c *cursor) line() (j int32, slope, offset float64, ok bool) {
	terms := 0
	offset, ok = c.sum(func(op nl.Op, variable int32, weight float64) bool {
		j, slope = variable, weight
		terms++
		return op == nl.Variable
	})
	return j, slope, offset, ok && terms == 1
}

// curve returns the ball of a row that is this norm, or nil if its bounds make none.
func (n *oneNorm) curve(r *row) *curve {
	sign := math.Copysign(1, n.weight)
	most, convex := upperLevel(r.lower, r.upper, sign, sign*n.constant)
	if !convex {
		return nil
	}
	radius := (most - sign*n.constant) / math.Abs(n.weight)
	r.vars, r.coefs = n.vars, make([]float64, len(n.vars))
	return &curve{
		set: set.L1Ball(n.center, radius), kind: kindL1Ball, norm: n,
		center: n.center, reach: slices.Repeat([]float64{radius}, len(n.vars)),
	}
}

// linearize makes r a tangent at x. Within tol of a kink any slope between the
// two sides' will do, and it takes the one that best matches the objective's gradient.
func (n *oneNorm) linearize(r *row, x, gradient []float64, tol float64) {
	distance, pull, smooth := 0.0, 0.0, 0
	for k, j := range n.vars {
		offset := x[j] - n.center[k]
		distance += math.Abs(offset)
		if r.coefs[k] = 0; math.Abs(offset) > tol {
			r.coefs[k] = n.weight * math.Copysign(1, offset)
			pull -= gradient[j] * math.Copysign(1, offset)
			smooth++
		}
	}
	for k, j := range n.vars {
		if r.coefs[k] == 0 && pull > 0 {
			r.coefs[k] = n.weight * min(max(-gradient[j]*float64(smooth)/pull, -1), 1)
		}
	}
	r.passThrough(x, n.constant+n.weight*distance)
}
