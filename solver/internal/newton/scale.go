package newton

import "math"

const (
	// slopeShare keeps a step along one axis within ten times the variable's size.
	slopeShare = 0.1
	// maxRemembered is the most by which an old scale may exceed the present one.
	maxRemembered = 1e6
)

// rescale gives each variable its curvature as its scale. Where that is
// slight, the slope, the coupling to other variables or the last scale stands in.
func (m *model) rescale(at *iterate) {
	if m.hessian == nil {
		m.balance()
		return
	}
	m.readDiagonal()
	for i, curvature := range m.diagonal {
		scale := larger(math.Abs(curvature), slopeShare*math.Abs(at.g[i])/larger(1, math.Abs(at.x[i])))
		m.scale[i] = larger(scale, smaller(m.memory*m.scale[i], maxRemembered*scale))
	}
	m.coverCouplings()
	for i, scale := range m.scale {
		if m.scale[i] = smaller(scale, 1e300); !(scale > 1e-290) {
			m.scale[i] = 1
		}
	}
}

// balance is rescale without a matrix. Products with random vectors estimate
// the norm of each scaled row, and a scale changes only where that is far from
// the others, since noise in the scales would slow cg on a well scaled problem.
func (m *model) balance() {
	const probes, tolerated = 6, 4
	if !m.lopsided {
		for i := range m.scale {
			m.scale[i] = 1
		}
		return
	}
	squares, probe := m.diagonal, m.weight
	clear(squares)
	for range probes {
		for i, scale := range m.scale {
			probe[i] = m.noise() / math.Sqrt(scale)
		}
		m.multiply(m.work, probe)
		for i, value := range m.work {
			squares[i] += value * value / m.scale[i]
		}
	}
	logs, rows := 0.0, 0.0
	for _, square := range squares {
		if square > 0 {
			logs, rows = logs+math.Log(square), rows+1
		}
	}
	usual := math.Exp(logs / rows)
	for i, square := range squares {
		if off := math.Sqrt(square / usual); off > tolerated || off > 0 && off < 1.0/tolerated {
			m.scale[i] = min(max(m.scale[i]*off, 1e-30), 1e30)
		}
	}
}

// noise returns a random number in [−1, 1).
func (m *model) noise() float64 { return float64(int64(m.random.Uint64())) / (1 << 63) }

func (m *model) readDiagonal() {
	a := m.hessian.Matrix
	for j := range m.diagonal {
		m.diagonal[j] = a.Values[a.Start[j]]
	}
	for _, term := range m.hessian.Outer {
		for k, i := range term.Index {
			m.diagonal[i] += term.Weight * term.Vector[k] * term.Vector[k]
		}
	}
}

// coverCouplings raises scales until no scaled entry exceeds 1 in magnitude,
// which a convex Hessian meets already.
func (m *model) coverCouplings() {
	a, scale := m.hessian.Matrix, m.scale
	for j := range a.N {
		first, end := a.Start[j]+1, a.Start[j+1]
		values := a.Values[first:end]
		for k, i := range a.Rows[first:end] {
			if value := values[k]; value*value > scale[i]*scale[j] {
				size := math.Abs(value)
				scale[i], scale[j] = max(scale[i], size*min(1, size/scale[j])), max(scale[j], size*min(1, size/scale[i]))
			}
		}
	}
}
