package symbolic

import (
	"cmp"
	"slices"

	"github.com/goopt/goopt/ampl/internal/nl"
	"github.com/goopt/goopt/ampl/internal/vm"
)

// A Shape is a coefficient times an expression, with the variables and numbers left open.
type Shape struct {
	Ops []byte
	// Inputs gives each variable leaf its column, below Width. Leaves may share one.
	Inputs []int32
	Width  int
	// Numbers has an entry for each number leaf.
	Numbers     []Number
	Coefficient Number
}

// A Number is a column of parameters or, if Column is negative, the same Value in every term.
type Number struct {
	Column int
	Value  float64
}

// A Goal is what a program computes.
type Goal uint8

// The goals. Each adds to what the target holds.
const (
	Total            Goal = iota // the sum of the terms
	TotalAndGradient             // that, and the derivative by input k in output k
	Value                        // the value, in output 0
	Gradient                     // the derivative by input k, in output k
	Hessian                      // see Shape.Hessian
	Goals
)

// Program returns the program for a goal other than Hessian.
func (s *Shape) Program(goal Goal) *vm.Program {
	t := newTree(s)
	coefficient := t.number(s.Coefficient)
	value := t.mul(coefficient, t.nodes[0].value)
	switch goal {
	case Total, TotalAndGradient:
		t.store(vm.Total, 0, value)
	case Value:
		t.store(vm.Output, 0, value)
	}
	if goal == TotalAndGradient || goal == Gradient {
		t.sweepBack(coefficient)
		gradient := make([]quantity, s.Width)
		for k := range t.nodes {
			if n := &t.nodes[k]; n.input >= 0 {
				gradient[n.input] = t.add(gradient[n.input], n.adjoint)
			}
		}
		for k, q := range gradient {
			t.store(vm.Output, k, q)
		}
	}
	return t.schedule()
}

// Hessian returns a program whose output k is the seed times the second
// derivative by the inputs pairs[k], halved on the diagonal. That way the
// outputs add up to a T with T + Tᵀ the Hessian, even where two inputs are the
// same variable. If muted, a term whose seed is zero gives zeros and never NaN.
func (s *Shape) Hessian(muted bool) (program *vm.Program, pairs [][2]int32) {
	t := newTree(s)
	seed := t.load(vm.Seed, 0)
	t.sweepBack(t.mul(seed, t.number(s.Coefficient)))
	products := t.secondOrderProducts()
	slices.SortStableFunc(products, func(a, b product) int {
		return cmp.Or(cmp.Compare(a.pair[0], b.pair[0]), cmp.Compare(a.pair[1], b.pair[1]))
	})
	entry := nothing
	for k, p := range products {
		entry = t.add(entry, t.mul(t.mul(p.weight, p.left), p.right))
		if k+1 < len(products) && products[k+1].pair == p.pair {
			continue
		}
		if muted {
			entry = t.onlyIf(seed, entry)
		}
		t.store(vm.Output, len(pairs), entry)
		pairs, entry = append(pairs, p.pair), nothing
	}
	return t.schedule(), pairs
}

// A tree is a shape's expression, applied to symbols.
type tree struct {
	*algebra
	// nodes are in prefix order.
	nodes []node
}

type node struct {
	rule
	operands []int32
	// input is the column of a variable leaf, and otherwise -1.
	input int32
	// varies is set if the node has a derivative by some input.
	varies  bool
	adjoint quantity
}

func newTree(s *Shape) *tree {
	t := &tree{algebra: newAlgebra(), nodes: make([]node, 0, len(s.Ops))}
	// Every node but the root is an operand once.
	links, firsts := make([]int32, len(s.Ops)), make([]quantity, len(s.Ops))
	type open struct {
		op           nl.Op
		node, filled int
	}
	var stack []open
	var values []quantity
	inputs, numbers := s.Inputs, s.Numbers
	for at := 0; at < len(s.Ops); {
		op, count, next := nl.Decode(s.Ops, at)
		n := node{rule: rule{first: firsts[:count]}, operands: links[:count], input: -1}
		at, links, firsts = next, links[count:], firsts[count:]
		switch op {
		case nl.Variable:
			n.input, n.value, n.varies, inputs = inputs[0], t.load(vm.Input, int(inputs[0])), true, inputs[1:]
		case nl.Number:
			n.value, numbers = t.number(numbers[0]), numbers[1:]
		}
		if len(stack) > 0 {
			parent := &stack[len(stack)-1]
			t.nodes[parent.node].operands[parent.filled] = int32(len(t.nodes))
			parent.filled++
		}
		if op.Arity() != 0 {
			stack = append(stack, open{op: op, node: len(t.nodes)})
		}
		t.nodes = append(t.nodes, n)
		for len(stack) > 0 {
			top := stack[len(stack)-1]
			if top.filled < len(t.nodes[top.node].operands) {
				break
			}
			stack, values = stack[:len(stack)-1], t.applyOperator(top.op, &t.nodes[top.node], values[:0])
		}
	}
	return t
}

func (t *tree) number(n Number) quantity {
	if n.Column < 0 {
		return constant(n.Value)
	}
	return t.load(vm.Param, n.Column)
}

// applyOperator returns values, its scratch space.
func (t *tree) applyOperator(op nl.Op, n *node, values []quantity) []quantity {
	for _, operand := range n.operands {
		values = append(values, t.nodes[operand].value)
	}
	n.rule = t.differentiate(op, values, n.first)
	for k, operand := range n.operands {
		if !t.nodes[operand].varies {
			n.first[k] = nothing
		}
		n.varies = n.varies || n.first[k] != nothing
	}
	return values
}

// sweepBack gives each node its adjoint. It also zeroes the derivatives in a
// branch that is not taken: they may be NaN, which no zero factor would undo.
func (t *tree) sweepBack(seed quantity) {
	taken := make([]quantity, len(t.nodes))
	t.nodes[0].adjoint, taken[0] = seed, constant(1)
	for i := range t.nodes {
		n := &t.nodes[i]
		if n.adjoint == nothing {
			continue
		}
		for k := range n.second {
			n.second[k] = t.onlyIf(taken[i], n.second[k])
		}
		for k, operand := range n.operands {
			if n.selects || !n.first[k].isConstant() {
				n.first[k] = t.onlyIf(taken[i], n.first[k])
			}
			t.nodes[operand].adjoint = t.mul(n.adjoint, n.first[k])
			if taken[operand] = taken[i]; n.selects {
				taken[operand] = n.first[k]
			}
		}
	}
}

// A product is weight·left·right, one part of the second derivative by a pair of inputs.
type product struct {
	pair                [2]int32
	weight, left, right quantity
}

type partial struct {
	input int32
	value quantity
}

// secondOrderProducts lists adjoint·curvature·∇a·∇bᵀ for the operands a and b of every operator.
func (t *tree) secondOrderProducts() (products []product) {
	gradients := t.operandGradients()
	for i := range t.nodes {
		n := &t.nodes[i]
		for k, second := range n.second {
			weight := t.mul(n.adjoint, second)
			if weight == nothing {
				continue
			}
			a, b := n.operands[secondOperands[k][0]], n.operands[secondOperands[k][1]]
			products = appendProducts(products, weight, gradients[a], gradients[b], a == b)
		}
	}
	return products
}

func appendProducts(products []product, weight quantity, left, right []partial, same bool) []product {
	for i, p := range left {
		if same {
			products = append(products, product{[2]int32{p.input, p.input}, weight.times(0.5), p.value, p.value})
			right = left[:i]
		}
		for _, q := range right {
			products = append(products, product{[2]int32{max(p.input, q.input), min(p.input, q.input)}, weight, p.value, q.value})
		}
	}
	return products
}

// operandGradients returns the gradient of each node that lies below a curved operator.
func (t *tree) operandGradients() [][]partial {
	wanted := make([]bool, len(t.nodes))
	for i := range t.nodes {
		n := &t.nodes[i]
		for _, operand := range n.operands {
			wanted[operand] = wanted[i] || n.second != [3]quantity{}
		}
	}
	gradients := make([][]partial, len(t.nodes))
	for i := len(t.nodes) - 1; i >= 0; i-- {
		n := &t.nodes[i]
		if !wanted[i] || !n.varies {
			continue
		}
		var gradient []partial
		if n.input >= 0 {
			gradient = []partial{{n.input, constant(1)}}
		}
		for k, operand := range n.operands {
			for _, p := range gradients[operand] {
				gradient = t.addPartial(gradient, p.input, t.mul(n.first[k], p.value))
			}
		}
		gradients[i] = gradient
	}
	return gradients
}

func (t *tree) addPartial(gradient []partial, input int32, value quantity) []partial {
	if value == nothing {
		return gradient
	}
	for k := range gradient {
		if gradient[k].input == input {
			gradient[k].value = t.add(gradient[k].value, value)
			return gradient
		}
	}
	return append(gradient, partial{input, value})
}
