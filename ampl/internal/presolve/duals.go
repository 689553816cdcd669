package presolve

// Duals here are those of a minimization: ∇f = Σ yᵢ∇cᵢ + z.

// RestoreDuals returns the duals of the source's rows and own bounds, given y for
// the remaining rows and z for the reduced bounds; either may be nil. A bound
// that x misses by more than tol has no dual.
func (m *Model) RestoreDuals(x, y, z []float64, tol float64) (rows, bounds []float64) {
	rows, bounds = make([]float64, len(m.Source.RowLower)), make([]float64, len(x))
	for k, dual := range y {
		if finite(dual) {
			rows[m.Rows[k]] = dual
		}
	}
	for j, dual := range z {
		slack, origins := x[j]-m.Lower[j], m.lowerRow
		if dual < 0 {
			slack, origins = m.Upper[j]-x[j], m.upperRow
		}
		if slack > tol || !finite(dual) {
			continue
		}
		if row, fromRow := origins[j]; fromRow {
			_, coefs, _, _ := m.Linear.Row(row)
			rows[row] = dual / coefs[0]
		} else {
			bounds[j] = dual
		}
	}
	return rows, bounds
}

// ReduceDuals is the reverse of RestoreDuals. Either argument may be nil.
func (m *Model) ReduceDuals(rows, bounds []float64) (y, z []float64) {
	y, z = make([]float64, len(m.Rows)), make([]float64, len(m.Lower))
	copy(z, bounds)
	next := 0
	for i, dual := range rows {
		if next < len(y) && m.Rows[next] == i {
			y[next] = dual
			next++
		} else if vars, coefs, _, linear := m.Linear.Row(i); linear && len(vars) == 1 {
			z[vars[0]] += coefs[0] * dual
		}
	}
	return y, z
}
