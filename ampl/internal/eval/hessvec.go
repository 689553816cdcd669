package eval

import (
	"github.com/goopt/goopt/ampl/internal/flat"
	"github.com/goopt/goopt/ampl/internal/vm"
)

// HessVec sets dst to the Hessian of weight·f + Σ y[k]·c[k] at x, times v. A nil
// y is all zeros. Further products for the same x, weight and y are cheap.
func (e *Evaluator) HessVec(dst, x, v []float64, weight float64, y []float64) {
	w := e.keepCurvature(x, weight, y)
	dst, v = dst[:e.variables], v[:e.variables]
	if w.direct {
		e.multiplyCurvature(dst, v)
		return
	}
	if w.tangents == nil {
		w.tangents, w.product = flat.Make[float64](e.arena, w.lines()), flat.Make[float64](e.arena, w.lines())
	}
	clear(w.tangents[copy(w.tangents, v):])
	vm.AddRows(w.tangents[e.variables:], e.local.start[:e.innerNodes+1], e.local.index, e.local.values, w.tangents)
	e.multiplyCurvature(w.product, w.tangents)
	e.sweepBack(e.rowStage(), w.product)
	copy(dst, w.product)
}

// A multiplication is the task of multiplying the leading columns of W by v.
type multiplication struct {
	split *split
	v     []float64
}

func (e *Evaluator) multiplyCurvature(dst, v []float64) {
	w := e.curvature
	if w.multiplication == nil {
		work := 2 * workPerEntry * int(w.start[len(dst)])
		w.multiplication = &multiplication{split: newSplit(e.arena, work, func(reach *window, part, parts int) {
			if from, to := share(len(dst), part, parts); from < to {
				reach.cover([]int32{int32(from), int32(to - 1)})
				reach.cover(w.index[w.start[from]:w.start[to]])
			}
		})}
	}
	clear(dst)
	w.multiplication.v = v
	e.run(w.multiplication, w.multiplication.split, dst)
	w.multiplication.v = nil
}

func (m *multiplication) runPart(e *Evaluator, _, part, parts int, target []float64, first int) float64 {
	w, v := e.curvature, m.v
	from, to := share(len(v), part, parts)
	for column := from; column < to; column++ {
		rows, values := w.line(column)
		along, sum := v[column], 0.0
		if len(rows) > 0 && int(rows[0]) == column {
			sum, rows, values = values[0]*along, rows[1:], values[1:]
		}
		values = values[:len(rows)]
		for k, row := range rows {
			sum += values[k] * v[row]
			target[int(row)-first] += values[k] * along
		}
		target[column-first] += sum
	}
	return 0
}
