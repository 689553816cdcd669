package interior

import (
	"math"

	"github.com/goopt/goopt/blas/sparse"
	"github.com/goopt/goopt/solver/internal/core"
)

const (
	firstShift, leastShift, mostShift = 1e-4, 1e-20, 1e40
	// A tighter pivot threshold than the last would put off so many pivots that the factor fills.
	looseThreshold, tightThreshold = 1e-8, 1e-4
	maxRefinements                 = 8
	// A solve is refined until its residual, relative to the right side, is below
	// accurate. It has failed if that stays above usable.
	accurate, usable = 1e-8, 1e-5
	// habit is the number of factorizations in a row after which a remedy is applied unasked.
	habit = 3
)

// A system is Newton's equation with the slacks and bound multipliers eliminated:
//
//	⎡ H + Σ + shift   Jᵀ          U  ⎤
//	⎢ J               −1/Σ − soft     ⎥
//	⎣ Uᵀ                          ∓1 ⎦
//
// U borders the Hessian's terms of rank one, so that they cause no fill.
type system struct {
	*model
	matrix *sparse.Symmetric
	ldl    *sparse.LDL
	// places has the place in the matrix of each entry of H, then J, then U.
	places  []int32
	omitted []bool // fixed variables and rows without bounds
	// diagonal is that of the matrix without shift and soft.
	diagonal  []float64
	negatives int // how many negative eigenvalues make the step one of descent

	shift, soft float64 // of the current factorization
	threshold   float64
	// The next shift to try is lastShift/shrink.
	lastShift, shrink float64
	// These count the factorizations in a row that needed each remedy.
	singularRuns, shiftedRuns int

	rhs, solution, misfit, candidate []float64
}

// analyze lays out the matrix and orders it.
func (s *system) analyze(md *model) error {
	h := md.run.HessianPattern()
	size := md.n + md.m + len(h.Outer)
	entries := len(h.Matrix.Rows) + len(md.rows)
	rows, cols := append(make([]int32, 0, entries), h.Matrix.Rows...), make([]int32, 0, entries)
	for j := range md.n {
		for range h.Matrix.Start[j+1] - h.Matrix.Start[j] {
			cols = append(cols, int32(j))
		}
	}
	for k, i := range md.rows {
		rows, cols = append(rows, int32(md.n+i)), append(cols, int32(md.cols[k]))
	}
	for k, term := range h.Outer {
		for _, j := range term.Index {
			rows, cols = append(rows, int32(md.n+md.m+k)), append(cols, int32(j))
		}
	}
	s.model, s.omitted = md, make([]bool, size)
	copy(s.omitted, md.fixed[:md.n])
	for i, scale := range md.rowScale {
		s.omitted[md.n+i] = scale == 0
	}
	for k := range rows {
		// An omitted variable must not join its neighbours in the ordering.
		if s.omitted[rows[k]] {
			cols[k] = rows[k]
		} else if s.omitted[cols[k]] {
			rows[k] = cols[k]
		}
	}
	s.matrix, s.places = sparse.NewSymmetric(size, rows, cols)
	for _, v := range []*[]float64{&s.diagonal, &s.rhs, &s.solution, &s.misfit, &s.candidate} {
		*v = make([]float64, size)
	}
	var err error
	s.ldl, err = sparse.Analyze(s.matrix, md.run.Pool, md.run.Interrupted)
	return err
}

// forget drops what earlier factorizations have taught.
func (s *system) forget() {
	s.lastShift, s.shrink, s.singularRuns, s.shiftedRuns, s.threshold = 0, 3, 0, 0, looseThreshold
}

// assemble fills the matrix. A nil Hessian is zero; sigma has Σ for every part of v.
func (s *system) assemble(h *core.Hessian, jac, sigma []float64) {
	values, pattern := s.matrix.Values, s.run.HessianPattern()
	clear(values)
	if h != nil {
		for k, value := range h.Matrix.Values {
			values[s.places[k]] += value
		}
	}
	places := s.places[len(pattern.Matrix.Values):]
	for k, value := range jac {
		values[places[k]] += s.rowScale[s.rows[k]] * value
	}
	places = places[len(jac):]
	s.negatives = 0
	for k := range pattern.Outer {
		s.diagonal[s.n+s.m+k] = 1
		if h != nil {
			places = s.border(k, &h.Outer[k], places)
		}
	}
	for j := range s.n {
		s.diagonal[j] = values[s.matrix.Start[j]] + sigma[j]
	}
	for at := s.n; at < s.n+s.m; at++ {
		s.diagonal[at] = 0
		if !s.fixed[at] {
			s.diagonal[at] = -1 / sigma[at]
		}
		if !s.omitted[at] {
			s.negatives++
		}
	}
}

func (s *system) border(k int, term *core.OuterTerm, places []int32) (rest []int32) {
	root := math.Sqrt(math.Abs(term.Weight))
	for i, value := range term.Vector {
		s.matrix.Values[places[i]] += root * value
	}
	if term.Weight > 0 {
		s.diagonal[s.n+s.m+k] = -1
		s.negatives++
	}
	return places[len(term.Vector):]
}
