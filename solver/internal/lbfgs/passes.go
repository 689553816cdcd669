package lbfgs

import (
	"math"
	"slices"

	"github.com/goopt/goopt/blas"
)

const (
	// A pass does all its work on one chunk while that is in cache. Chunks fix the
	// order of every sum, whatever the number of threads.
	chunkLength = 1024
	// parallelChunks is where a second thread starts to pay.
	parallelChunks = 6
)

// passes holds the long vectors, and makes the two passes of a trial step over
// them: one to find the point, and one to measure it.
type passes struct {
	pool  *blas.Pool
	model *model
	// whole has no bounds if the problem has none; open stands in for them.
	whole view
	open  [2][]float64
	// s and y hold the pairs by age, then the trial's, then those that are unused.
	// slots says which of the stored products go with each.
	s, y  [][]float64
	slots []int

	chunks  []chunk
	scratch [][4][]float64

	// These are the arguments of the pass under way.
	length, heldScale float64
	first             bool

	stepTask, measureTask func(worker, chunk int)
}

// A chunk keeps its share of the products between pairs, so that they are
// formed again only where the held variables or the scaling have changed.
type chunk struct {
	totals totals
	stale  bool
	// stored has a row for the y of each slot, and a last one for the gradient.
	stored []products
}

func newPasses(n, threads int, m *model) *passes {
	slots, length := m.memory+1, min(padded(n), chunkLength)
	p := &passes{
		model: m, slots: make([]int, slots), chunks: make([]chunk, (n+chunkLength-1)/chunkLength), scratch: make([][4][]float64, threads),
		open: [2][]float64{slices.Repeat([]float64{math.Inf(-1)}, length), slices.Repeat([]float64{math.Inf(1)}, length)},
	}
	// One allocation gets huge pages, and an odd number of lines between vectors spreads them over the cache.
	stride := padded(n) + padding/2
	store := blas.NewVector((2*slots + 3) * stride)
	vector := func(k int) []float64 { return store[k*stride:][:padded(n)] }
	p.whole.scaling, p.whole.curvature, p.whole.direction = vector(0), vector(1), vector(2)
	for slot := range slots {
		p.s, p.y, p.slots[slot] = append(p.s, vector(3+2*slot)), append(p.y, vector(4+2*slot)), slot
	}
	stored := make([]products, len(p.chunks)*slots*(slots+1))
	for k := range p.chunks {
		p.chunks[k].stored = stored[k*slots*(slots+1):]
	}
	for worker := range p.scratch {
		for k := range p.scratch[worker] {
			p.scratch[worker][k] = make([]float64, length)
		}
	}
	p.stepTask, p.measureTask = p.stepChunk, p.measureChunk
	return p
}

// reset frees every variable and makes the scaling the identity.
func (p *passes) reset(pool *blas.Pool, lower, upper []float64) {
	p.pool, p.whole.lower, p.whole.upper = pool, lower, upper
	for i := range p.whole.scaling {
		p.whole.scaling[i], p.whole.curvature[i] = 1, 1
	}
}

// dropOldest makes the oldest pair's vectors the last.
func (p *passes) dropOldest() {
	rotate(p.s)
	rotate(p.y)
	rotate(p.slots)
}

func rotate[T any](v []T) {
	first := v[0]
	copy(v, v[1:])
	v[len(v)-1] = first
}

func (p *passes) run(task func(worker, chunk int)) {
	pool := p.pool
	if len(p.chunks) < parallelChunks {
		pool = nil
	}
	pool.Run(len(p.chunks), task)
}

// view cuts a chunk out of the vectors, with the given pair as s and y.
func (p *passes) view(k, pair int) (v view, from int) {
	w := &p.whole
	from = k * chunkLength
	to := min(from+chunkLength, len(w.x))
	v = view{
		x: w.x[from:to], g: w.g[from:to], newX: w.newX[from:to], newG: w.newG[from:to], lower: p.open[0], upper: p.open[1],
		scaling: w.scaling[from:to], curvature: w.curvature[from:to], direction: w.direction[from:to],
		s: p.s[pair][from:to], y: p.y[pair][from:to],
	}
	if w.lower != nil {
		v.lower, v.upper = w.lower[from:to], w.upper[from:to]
	}
	return v, from
}

// step sets the trial point, and returns this rank's part of g·s. The first of a
// search also forms the direction, and then updates the diagonal matrices.
func (p *passes) step(current, trial *iterate, length float64, first bool) (slope float64) {
	p.whole.x, p.whole.g, p.whole.newX, p.whole.newG = current.x, current.g, trial.x, trial.g
	p.length, p.first = length, first
	p.run(p.stepTask)
	if first {
		p.model.directionFormed()
	}
	for k := range p.chunks {
		slope += p.chunks[k].totals.oldSlope
	}
	return slope
}

func (p *passes) stepChunk(worker, k int) {
	m, c := p.model, &p.chunks[k]
	v, from := p.view(k, max(m.count-1, 0))
	if p.first {
		c.totals = totals{minusLowRatio: -mostCurvature}
		fromS, fromY := p.scratch[worker][0][:padded(len(v.x))], p.scratch[worker][1][:padded(len(v.x))]
		combine(fromS, p.s, m.sFactors, from)
		combine(fromY, p.y, m.yFactors, from)
		direct(&v, &c.totals, fromS, fromY, m.scale, p.heldScale)
		if m.learning {
			learn(&v, &c.totals, &m.update)
		}
		if m.rescaling {
			for i, b := range v.curvature {
				v.scaling[i] = 1 / b
			}
			c.stale = true
		}
	}
	c.totals.oldSlope = 0
	move(&v, &c.totals, p.length)
}

// measure fills the model's sums and maxima with this rank's parts for the trial point.
func (p *passes) measure() {
	m := p.model
	p.heldScale = m.scale
	p.run(p.measureTask)
	sums, slots := m.table(), p.slots[:m.count+1]
	clear(sums)
	p.collectMaxima()
	for k := range p.chunks {
		c := &p.chunks[k]
		t := &c.totals
		for i, value := range [...]float64{oldSlopeSum: t.oldSlope, newSlopeSum: t.newSlope, sBsSum: t.sBs, yHySum: t.yHy} {
			sums[i] += value
		}
		for j := range m.count + 2 {
			row, column := p.row(c, j), sums[cell(0, j):]
			for i, slot := range slots[:min(j+1, len(slots))] {
				column[2*i] += row[slot].s
				column[2*i+1] += row[slot].y
			}
		}
	}
}

func (p *passes) collectMaxima() {
	maxima := [maximaCount]float64{minusLowRatioMax: -mostCurvature}
	for k := range p.chunks {
		t := &p.chunks[k].totals
		for i, value := range [...]float64{residualMax: t.residual, rateMax: t.rate, highRatioMax: t.highRatio, minusLowRatioMax: t.minusLowRatio} {
			maxima[i] = larger(value, maxima[i])
		}
	}
	p.model.maxima = maxima
}

// row returns a chunk's products with the y of pair j, or with the gradient if j is past the trial's pair.
func (p *passes) row(c *chunk, j int) []products {
	slot := len(p.slots)
	if j <= p.model.count {
		slot = p.slots[j]
	}
	return c.stored[slot*len(p.slots):][:len(p.slots)]
}

func (p *passes) measureChunk(worker, k int) {
	c, trial := &p.chunks[k], p.model.count
	v, from := p.view(k, trial)
	t := &c.totals
	t.newSlope, t.sBs, t.yHy, t.residual, t.switched = 0, 0, 0, 0, 0
	observe(&v, t, p.heldScale)
	p.multiply(worker, c, &v, from, trial)
	for j := trial - 2; j >= -1 && (c.stale || t.switched > 0); j -= 2 {
		p.multiply(worker, c, &v, from, j)
	}
	c.stale = false
}

// multiply forms the rows j and j + 1 of a chunk's products in one sweep. Row −1 stands for row 0.
func (p *passes) multiply(worker int, c *chunk, v *view, from, j int) {
	n, trial := len(v.x), p.model.count
	buffers, rows := &p.scratch[worker], [2]int{max(j, 0), j + 1}
	for k, row := range rows {
		source := v.newG
		if row <= trial {
			source = p.y[row][from:][:n]
		}
		free, scaled := buffers[k][:padded(n)], buffers[2+k][:padded(n)]
		restrict(free, scaled, source, v.scaling)
		clear(free[n:])
		clear(scaled[n:])
	}
	low, high, slots := p.row(c, rows[0]), p.row(c, rows[1]), p.slots[:min(j+1, trial)+1]
	for i, slot := range slots {
		both := dotTwo(p.s[i][from:][:padded(n)], buffers[0], buffers[1])
		low[slot].s, high[slot].s = both[0], both[1]
	}
	for i, slot := range slots {
		both := dotTwo(p.y[i][from:][:padded(n)], buffers[2], buffers[3])
		low[slot].y, high[slot].y = both[0], both[1]
	}
}
