package sparse

func (m *frontal) solve() {
	m.pool.Run(len(m.branches), m.forwardTask)
	for k := range m.branches {
		b := &m.branches[k]
		for slot, i := range b.shared {
			m.x[i] += m.x[b.slot+slot]
		}
	}
	for _, s := range m.trunk {
		m.workers[0].forward(&m.fronts[s])
	}
	m.backwardFrom(int32(len(m.fronts)))
}

// backwardFrom solves with Lᵀ, leaving out the fronts of the trunk above last.
func (m *frontal) backwardFrom(last int32) {
	for k := len(m.trunk) - 1; k >= 0; k-- {
		if s := m.trunk[k]; s <= last {
			m.workers[0].backward(&m.fronts[s])
		}
	}
	m.pool.Run(len(m.branches), m.backwardTask)
}

func (m *frontal) forwardBranch(worker, k int) {
	b := &m.branches[k]
	clear(m.x[b.slot:][:len(b.shared)])
	for s := b.from; s < b.to; s++ {
		m.workers[worker].forward(&m.fronts[s])
	}
}

func (m *frontal) backwardBranch(worker, k int) {
	b := &m.branches[k]
	for slot, i := range b.shared {
		m.x[b.slot+slot] = m.x[i]
	}
	for s := b.to - 1; s >= b.from; s-- {
		m.workers[worker].backward(&m.fronts[s])
	}
}

func (m *frontal) curvature() float64 {
	failed := m.result.failed
	f := &m.fronts[failed]
	m.x[f.pivots[f.eliminated]] = 1
	if k := int(m.firstFailure.Load()); k == len(m.branches) {
		m.backwardFrom(failed)
	} else {
		for s := failed; s >= m.branches[k].from; s-- {
			m.workers[0].backward(&m.fronts[s])
		}
	}
	return f.diagonal[f.eliminated]
}

// gatherPivots returns a column of a front that holds x at its pivots.
func (w *worker) gatherPivots(f *front) []float64 {
	w.makeRoom(f.ld)
	x, v := w.x, w.columns[:f.ld]
	for k, i := range f.pivots {
		v[k] = x[i]
	}
	return v
}

// forward solves with a front's columns of L, and then with its part of D.
func (w *worker) forward(f *front) {
	x, v, ld := w.x, w.gatherPivots(f), f.ld
	clear(v[len(f.pivots):])
	for j := 0; j < f.eliminated; j += stripWidth {
		strip, width, head := f.panel[j*ld+j:], min(stripWidth, f.eliminated-j), (*[stripWidth]float64)(v[j:])
		v1, v2, v3 := head[1]-strip[1]*head[0], head[2]-strip[2]*head[0], head[3]-strip[3]*head[0]
		if width > 1 {
			v2, v3 = v2-strip[ld+2]*v1, v3-strip[ld+3]*v1
		}
		if width > 2 {
			v3 -= strip[2*ld+3] * v2
		}
		head[1], head[2], head[3] = v1, v2, v3
		if j+stripWidth < ld {
			subtractColumns(v[j+stripWidth:], strip[stripWidth:], ld, head[:width])
		}
	}
	f.divide(v)
	for k, i := range f.pivots {
		x[i] = v[k]
	}
	below := v[len(f.pivots):][:len(f.rows)]
	for k, i := range f.rows {
		x[i] += below[k]
	}
}

// divide solves with a front's part of D.
func (f *front) divide(v []float64) {
	d, beside := f.diagonal[:f.eliminated], f.beside()
	for k := 0; k < len(d); k++ {
		if f.paired && beside[k] != 0 {
			v[k], v[k+1] = pair{d[k], beside[k], d[k+1]}.inverse().times(v[k], v[k+1])
			k++
		} else {
			v[k] *= reciprocal(d[k])
		}
	}
}

// backward solves with the transpose of a front's columns of L.
func (w *worker) backward(f *front) {
	x, v, ld := w.x, w.gatherPivots(f), f.ld
	below := v[len(f.pivots):]
	for k, i := range f.rows {
		below[k] = x[i]
	}
	clear(below[len(f.rows):])
	for j := roundDown(f.eliminated - 1); j >= 0; j -= stripWidth {
		strip, width, head := f.panel[j*ld+j:], min(stripWidth, f.eliminated-j), (*[stripWidth]float64)(v[j:])
		var sums [stripWidth]float64
		if j+stripWidth < ld {
			dotStrip(&sums, strip[stripWidth:], ld, v[j+stripWidth:], width)
		}
		if width > 3 {
			head[3] -= sums[3]
		}
		if width > 2 {
			head[2] -= sums[2] + strip[2*ld+3]*head[3]
		}
		if width > 1 {
			head[1] -= sums[1] + strip[ld+3]*head[3] + strip[ld+2]*head[2]
		}
		head[0] -= sums[0] + strip[3]*head[3] + strip[2]*head[2] + strip[1]*head[1]
	}
	for k, i := range f.pivots[:f.eliminated] {
		x[i] = v[k]
	}
}
