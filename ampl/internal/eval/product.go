package eval

// A product is the lower triangle of GᵀWG, by columns. Border nodes count as
// variables in it, so it has a column for each slot.
type product struct {
	matrix
	e     *Evaluator
	w     *curvature
	chain *chain
	// above lists by node the entries in that row of W.
	above transpose
	// method sets the values from those of W and G.
	method interface{ multiply() }
}

func (e *Evaluator) newProduct(w *curvature) (p *product, err error) {
	w.allocate(e.arena)
	p = &product{e: e, w: w, above: w.transposed(e.arena, e.variables, w.lines())}
	touched := func(node int) bool {
		return node < e.innerNodes && len(p.above.indices(node))+len(w.indices(e.variables+node)) > 0
	}
	roles := e.rolesFor(touched, true)
	e.chooseBorders(roles)
	if p.chain, err = e.newChain(roles); err != nil {
		return nil, err
	}
	if tape := newByEntries(p); tape != nil {
		p.method = tape
	} else {
		p.method, err = newByColumns(p)
	}
	return p, err
}

// expands reports whether a slot stands for its gradient, and not for itself.
func (p *product) expands(slot int32) bool {
	node := int(slot) - p.e.variables
	return node >= 0 && p.chain.roles[node] != border
}

func (p *product) compute(values []float64) {
	p.chain.update(p.e)
	p.values = values
	p.method.multiply()
	p.values = nil
}
