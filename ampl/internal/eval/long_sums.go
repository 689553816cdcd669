package eval

import (
	"bytes"
	"math"
	"slices"

	"github.com/goopt/goopt/ampl/internal/nl"
)

// A longSum is a linear sum that a model may spell out again and again, as in
// Σᵢ (xᵢ - Σⱼ xⱼ)². From its second use on it is one node, which is evaluated
// once and keeps the Hessian's rank low.
type longSum struct {
	code nl.Code
	// node is -1 until the second use.
	node int32
}

const longSumOperands = 32

// reuseSum adds the next expression, a list, to a node if it is a long sum that was met before.
func (b *builder) reuseSum(node int32, scale float64) bool {
	code, hash, ok := measureLinearSum(&b.rest)
	if !ok {
		return false
	}
	known := b.sums[hash]
	if known == nil {
		if b.sums == nil {
			b.sums = map[uint64]*longSum{}
		}
		b.sums[hash] = &longSum{code, -1}
		return false
	}
	if !bytes.Equal(known.code.Ops, code.Ops) || !slices.Equal(known.code.Vars, code.Vars) || !sameBits(known.code.Numbers, code.Numbers) {
		return false
	}
	if known.node < 0 {
		known.node = b.newNode()
		b.openNode(known.node, 1)
		_, operands, next := nl.Decode(code.Ops, 0)
		b.skip(next, 0, 0)
		for range operands {
			b.addend(&b.stack[len(b.stack)-1])
		}
		b.close()
	} else {
		b.skip(len(code.Ops), len(code.Vars), len(code.Numbers))
	}
	b.addLinear(node, b.n+known.node, scale)
	return true
}

// measureLinearSum returns the list at the head of code, if it is long and holds only multiples of variables.
func measureLinearSum(code *nl.Code) (sum nl.Code, hash uint64, ok bool) {
	_, operands, at := nl.Decode(code.Ops, 0)
	if operands < longSumOperands {
		return sum, 0, false
	}
	ops, numbers := code.Ops, 0
	for k := range operands {
		if nl.Op(ops[at]) == nl.Neg {
			at++
		} else if nl.Op(ops[at]) == nl.Mul && nl.Op(ops[at+1]) == nl.Number {
			hash = mix(hash, math.Float64bits(code.Numbers[numbers]))
			at, numbers = at+2, numbers+1
		}
		if nl.Op(ops[at]) != nl.Variable {
			return sum, 0, false
		}
		at, hash = at+1, mix(hash, uint64(code.Vars[k]))
	}
	return nl.Code{Ops: ops[:at], Vars: code.Vars[:operands], Numbers: code.Numbers[:numbers]}, hash, true
}
