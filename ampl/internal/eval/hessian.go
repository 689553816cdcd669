package eval

import (
	"slices"

	"github.com/goopt/goopt/ampl/internal/flat"
	"github.com/goopt/goopt/ampl/internal/vm"
)

// A Hessian is the second derivative of weight·f + Σ y[k]·c[k], laid out as solver.Hessian.
type Hessian struct {
	// Rows and Cols list the lower triangle by columns, sorted and without repeats.
	Rows, Cols []int
	// Outer lists the variables of u for each further term w·u·uᵀ.
	Outer [][]int
	// Constant says that the values do not depend on x.
	Constant bool

	e *Evaluator
	// product is nil if W is the Hessian, and borders is nil without Outer terms.
	product *product
	borders *borders
}

// Hessian works out the structure on its first call. The error, if any, is
// ErrTooLarge, and then HessVec still works.
func (e *Evaluator) Hessian() (*Hessian, error) {
	if e.hessian == nil && e.hessianErr == nil {
		e.hessian, e.hessianErr = e.newHessian()
	}
	return e.hessian, e.hessianErr
}

func (e *Evaluator) newHessian() (h *Hessian, err error) {
	w := e.needCurvature()
	h = &Hessian{e: e, Constant: e.objective.degree <= Quadratic && !slices.Contains(e.rowDegrees, Nonlinear)}
	pattern := &w.matrix
	if !w.direct {
		if h.product, err = e.newProduct(w); err != nil {
			return nil, err
		}
		pattern = &h.product.matrix
		if slices.Contains(h.product.chain.roles, border) {
			if h.borders, err = newBorders(h.product); err != nil {
				return nil, err
			}
			pattern, h.Outer = &h.borders.inner, h.borders.outerPatterns()
		}
	}
	h.Cols, h.Rows = pattern.triplets(0, e.variables)
	return h, nil
}

// Eval sets values to the listed entries, followed by w and u of each outer term.
// A nil y is all zeros.
func (h *Hessian) Eval(values, x []float64, weight float64, y []float64) {
	e := h.e
	if h.product == nil {
		e.moveTo(x)
		e.computeCurvature(values[:len(h.Rows)], weight, y)
		return
	}
	e.keepCurvature(x, weight, y)
	if h.borders == nil {
		h.product.compute(values[:len(h.Rows)])
		return
	}
	h.product.compute(h.borders.extended)
	h.borders.separate(values)
}

// A product is the lower triangle of GᵀWG, by columns. Border nodes count as
// variables in it, so it has a column for each slot.
type product struct {
	matrix
	e     *Evaluator
	w     *curvature
	chain *chain
	// users lists by slot the nodes that W touches and whose gradients have that
	// slot, and above lists by node the entries in that row of W.
	users, above transpose
	work         int
}

func (e *Evaluator) newProduct(w *curvature) (*product, error) {
	p := &product{e: e, w: w, above: w.transposed(e.variables, w.lines())}
	touched := func(node int) bool {
		return node < e.innerNodes && len(p.above.indices(node))+len(w.indices(e.variables+node)) > 0
	}
	roles := e.rolesFor(touched, true)
	e.chooseBorders(roles)
	var err error
	if p.chain, err = e.newChain(roles); err != nil {
		return nil, err
	}
	p.users = p.chain.gradients.transposed(0, w.lines())
	return p, p.findPattern()
}

// expands reports whether a slot stands for its gradient, and not for itself.
func (p *product) expands(slot int32) bool {
	node := int(slot) - p.e.variables
	return node >= 0 && p.chain.roles[node] != border
}

// A columnSink receives the parts of one column of the product.
type columnSink interface {
	// entry is W's entry at place, times G's at factor (1 if negative), in one row.
	entry(row, place, factor int32)
	// span is the same times the entries [from, to) of G, each in its row.
	span(from, to, place, factor int32)
}

// visitColumn goes through column j of GᵀWG, from the diagonal down.
func (p *product) visitColumn(j int32, sink columnSink) {
	if p.expands(j) {
		return
	}
	w, g, n := p.w, &p.chain.gradients, int32(p.e.variables)
	visit := func(slot, place, factor int32) {
		if !p.expands(slot) {
			if slot >= j {
				sink.entry(slot, place, factor)
			}
			return
		}
		from, to := g.start[slot-n], g.start[slot-n+1]
		if factor >= from && factor < to {
			from = factor
		} else {
			skipped, _ := slices.BinarySearch(g.index[from:to], j)
			from += int32(skipped)
		}
		if from < to {
			sink.span(from, to, place, factor)
		}
	}
	for place := w.start[j]; place < w.start[j+1]; place++ {
		visit(w.index[place], place, -1)
	}
	for k := p.users.start[j]; k < p.users.start[j+1]; k++ {
		node, factor := p.users.index[k], p.users.place[k]
		if p.chain.roles[node] == border {
			continue
		}
		for place := w.start[n+node]; place < w.start[n+node+1]; place++ {
			visit(w.index[place], place, factor)
		}
		for a := p.above.start[node]; a < p.above.start[node+1]; a++ {
			if slot := p.above.index[a]; slot != n+node {
				visit(slot, p.above.place[a], factor)
			}
		}
	}
}

// patternSink collects the rows of a column.
type patternSink struct {
	gradients []int32
	seen      *indexSet
	rows      []int32
	work      int
	// Every row in [column, filled) has been seen, which in a band or a dense block is nearly all.
	column, filled int32
}

func (s *patternSink) entry(row, _, _ int32) {
	if s.work++; s.seen.add(row) {
		s.rows = append(s.rows, row)
	}
}

func (s *patternSink) span(from, to, _, _ int32) {
	rows := s.gradients[from:to]
	if s.work += len(rows); rows[len(rows)-1] < s.filled {
		return
	}
	if known := int(s.filled - s.column); known > 0 && known < len(rows) && rows[known-1] < s.filled {
		rows = rows[known:]
	}
	s.rows = s.seen.appendNew(s.rows, rows)
	for int(s.filled) < len(s.seen.stampOf) && s.seen.stampOf[s.filled] == s.seen.stamp {
		s.filled++
	}
}

func (p *product) findPattern() error {
	columns, limit := p.w.lines(), p.e.entryLimit()
	if p.certainEntries() > limit {
		return ErrTooLarge
	}
	sink := &patternSink{gradients: p.chain.gradients.index, seen: newIndexSet(columns)}
	sink.rows = flat.Make[int32](len(p.w.index) + len(sink.gradients))[:0]
	p.start = make([]int32, columns+1)
	for j := range int32(columns) {
		sink.column, sink.filled = j, j
		p.visitColumn(j, sink)
		if len(sink.rows) > limit || sink.work > mostProducts {
			return ErrTooLarge
		}
		sortIndices(sink.rows[p.start[j]:])
		sink.seen.clear()
		p.start[j+1] = int32(len(sink.rows))
	}
	p.index, p.work = sink.rows, sink.work
	return nil
}

// certainEntries is a quick lower bound: a node with curvature fills a triangle.
func (p *product) certainEntries() (entries int) {
	for node := range p.e.innerNodes {
		slot := int32(p.e.variables + node)
		if rows := p.w.indices(int(slot)); len(rows) > 0 && rows[0] == slot && p.expands(slot) {
			length := len(p.chain.gradients.indices(node))
			entries = max(entries, length*(length+1)/2)
		}
	}
	return entries
}

// valueSink adds up a column.
type valueSink struct {
	gradients *matrix
	w, dense  []float64
}

func (s *valueSink) weight(place, factor int32) float64 {
	if factor < 0 {
		return s.w[place]
	}
	return s.w[place] * s.gradients.values[factor]
}

func (s *valueSink) entry(row, place, factor int32) { s.dense[row] += s.weight(place, factor) }

func (s *valueSink) span(from, to, place, factor int32) {
	vm.Scatter(s.dense, 0, s.gradients.index[from:to], s.weight(place, factor), s.gradients.values[from:to])
}

func (p *product) compute(values []float64) {
	p.chain.update(p.e)
	p.values = values
	p.e.runLines(p, 0, p.lines(), workPerEntry*p.work)
	p.values = nil
}

func (p *product) runLines(worker, from, to int) {
	sink := &p.e.workers[worker].sink
	*sink = valueSink{&p.chain.gradients, p.w.values, p.e.denseOf(worker)}
	for j := from; j < to; j++ {
		if rows, values := p.line(j); len(rows) > 0 {
			p.visitColumn(int32(j), sink)
			drain(values, sink.dense, rows)
		}
	}
}
