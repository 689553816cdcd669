package newton

import (
	"cmp"
	"slices"

	"github.com/goopt/goopt/blas/sparse"
	"github.com/goopt/goopt/solver/internal/core"
)

const (
	// maxDense is the most variables for which every term of rank one is written out.
	maxDense = 200
	// maxBorder is the most terms that are bordered.
	maxBorder = 32
	// maxNarrow is the most entries in an average column of a narrow matrix.
	maxNarrow = 8
	// maxWritten is the most entries that written-out terms may have together.
	maxWritten = 1 << 25
)

// A split divides the Hessian's terms of rank one into those written out into
// the matrix to factor and those bordered. What neither has room for is left
// out, which costs the subspace more directions but no accuracy.
type split struct {
	hessian           *core.Hessian
	matrix            *sparse.Symmetric
	written, bordered []int
	places            []int32 // of the Hessian's entries, and then of the written ones
	// exact says that no term is left out.
	exact bool
}

func newSplit(h *core.Hessian) *split {
	s := &split{hessian: h, matrix: h.Matrix, exact: true}
	longestFirst := make([]int, len(h.Outer))
	for k := range longestFirst {
		longestFirst[k] = k
	}
	slices.SortStableFunc(longestFirst, func(a, b int) int { return cmp.Compare(len(h.Outer[b].Index), len(h.Outer[a].Index)) })
	n, entries := h.Matrix.N, 0
	for _, k := range longestFirst {
		size := len(h.Outer[k].Index) * (len(h.Outer[k].Index) + 1) / 2
		switch {
		case n > maxDense && size > 4*n && len(s.bordered) < maxBorder:
			s.bordered = append(s.bordered, k)
		case entries+size <= maxWritten:
			s.written, entries = append(s.written, k), entries+size
		default:
			s.exact = false
		}
	}
	if entries > 0 {
		s.widenPattern(entries)
	}
	return s
}

// whole reports whether the matrix is the whole Hessian.
func (s *split) whole() bool { return s.exact && len(s.bordered) == 0 }

func (s *split) widenPattern(entries int) {
	a := s.hessian.Matrix
	rows := append(make([]int32, 0, len(a.Rows)+entries), a.Rows...)
	cols := make([]int32, 0, cap(rows))
	for j := range a.N {
		for range a.Start[j+1] - a.Start[j] {
			cols = append(cols, int32(j))
		}
	}
	for _, k := range s.written {
		index := s.hessian.Outer[k].Index
		for at, j := range index {
			for _, i := range index[at:] {
				rows, cols = append(rows, int32(i)), append(cols, int32(j))
			}
		}
	}
	s.matrix, s.places = sparse.NewSymmetric(a.N, rows, cols)
}

// fill brings the matrix up to date with the Hessian.
func (s *split) fill() {
	if s.places == nil {
		return
	}
	values, own := s.matrix.Values, s.hessian.Matrix.Values
	clear(values)
	for k, value := range own {
		values[s.places[k]] = value
	}
	places := s.places[len(own):]
	for _, k := range s.written {
		term := &s.hessian.Outer[k]
		for at, value := range term.Vector {
			rest, weighted := term.Vector[at:], term.Weight*value
			for i, place := range places[:len(rest)] {
				values[place] += weighted * rest[i]
			}
			places = places[len(rest):]
		}
	}
}

// fullPattern returns a zero matrix with every entry.
func fullPattern(n int) *sparse.Symmetric {
	a := &sparse.Symmetric{N: n, Start: make([]int, n+1), Values: make([]float64, n*(n+1)/2)}
	for j := range n {
		for i := j; i < n; i++ {
			a.Rows = append(a.Rows, int32(i))
		}
		a.Start[j+1] = len(a.Rows)
	}
	return a
}

// isNarrow reports whether the matrix is a band but for a few dense rows. Its
// factor then has little fill, which is known without paying for an ordering.
func isNarrow(a *sparse.Symmetric) bool {
	degree := make([]int32, a.N)
	for j := range a.N {
		degree[j] += int32(a.Start[j+1] - a.Start[j])
		for _, i := range a.Rows[a.Start[j]+1 : a.Start[j+1]] {
			degree[i]++
		}
	}
	dense, envelope := int32(max(a.N/10, 100)), 0
	for j := range a.N {
		last := a.Start[j+1] - 1
		for last > a.Start[j] && degree[a.Rows[last]] > dense {
			last--
		}
		if degree[j] <= dense {
			envelope += int(a.Rows[last]) - j
		}
	}
	return envelope <= 2*len(a.Rows) && len(a.Rows) <= maxNarrow*a.N
}
