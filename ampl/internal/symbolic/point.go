package symbolic

import "github.com/goopt/goopt/ampl/internal/nl"

// A Point is one operator applied to numbers, by the rules that programs follow.
type Point struct {
	Value float64
	// First has the derivative by each operand, and Second[i][j] that by the operands i and j.
	First  []float64
	Second [2][2]float64
	// Ignored marks the operands whose derivatives play no part.
	Ignored []bool

	algebra         algebra
	operands, first []quantity
}

// Apply sets p to op at the operands.
func (p *Point) Apply(op nl.Op, operands []float64) {
	p.operands, p.first, p.First, p.Ignored = p.operands[:0], p.first[:0], p.First[:0], p.Ignored[:0]
	for _, value := range operands {
		p.operands, p.first = append(p.operands, constant(value)), append(p.first, nothing)
	}
	r := p.algebra.differentiate(op, p.operands, p.first)
	p.Value = r.value.scale
	for _, first := range r.first {
		p.First, p.Ignored = append(p.First, first.scale), append(p.Ignored, first == nothing || r.selects && first.scale == 0)
	}
	for k, pair := range secondOperands {
		p.Second[pair[0]][pair[1]], p.Second[pair[1]][pair[0]] = r.second[k].scale, r.second[k].scale
	}
}
