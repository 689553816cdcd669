package sparse

import (
	"errors"
	"math"
)

const (
	// pendingPivots is how many pivots wait before they are applied to the whole panel.
	pendingPivots = 24
	// safeRatio is the size of a pivot, against its column, at which no better one is sought.
	safeRatio = 0.01
)

// A search looks for the pivots of one front. The columns not yet eliminated
// lack the updates of the pivots from applied on, so a candidate is brought up
// to date in first, and its partner in second.
type search struct {
	*worker
	f             *front
	applied       int
	first, second []float64
}

// factorWithPivoting factors a panel a column at a time, under a rule that must
// see the column. It stops when none of the pivots that are left is stable.
func (w *worker) factorWithPivoting(f *front) error {
	s := search{worker: w, f: f, first: w.columns[:f.ld], second: w.columns[f.ld : 2*f.ld]}
	clear(f.beside())
	for refused, next := 0, 0; refused < len(f.pivots)-f.eliminated; {
		switch err := s.eliminateNext(); {
		case err == nil:
			refused = 0
		case errors.Is(err, errUnstable):
			// The candidates take turns, so that each is tried once before any is tried again.
			if refused, next = refused+1, next+1; next <= f.eliminated || next >= len(f.pivots) {
				next = min(f.eliminated+1, len(f.pivots)-1)
			}
			f.swap(f.eliminated, next)
		default:
			return err
		}
		if f.eliminated-s.applied >= pendingPivots {
			w.updatePanel(f, s.applied, f.eliminated)
			if s.applied = f.eliminated; w.interrupted(f.ld * f.ld) {
				return ErrInterrupted
			}
		}
	}
	if f.eliminated < len(f.pivots) && f.parent == none {
		// A finite matrix always has a stable pivot once every row may be one.
		return ErrNotFinite
	}
	w.updatePanel(f, s.applied, f.eliminated)
	return nil
}

// eliminateNext takes the next column as a pivot, or the row of its largest entry
// among the pivots, or both: whichever makes the entries of L smallest.
func (s *search) eliminateNext() error {
	f, e := s.f, s.f.eliminated
	s.fetch(s.first, e)
	size := math.Abs(s.first[e])
	if s.rule.Rule != Indefinite || e+1 == len(f.pivots) {
		return s.takeSingle(s.first)
	}
	largest, safe := largestMagnitude(s.first[e+1:]), max(safeRatio, s.rule.Threshold)
	if !(size < safe*largest) || largest <= s.rule.Tiny {
		return s.takeSingle(s.first)
	}
	partner := e + 1 + indexOfLargest(s.first[e+1:len(f.pivots)])
	if math.Abs(s.first[partner]) <= max(size, s.rule.Tiny) {
		return s.takeSingle(s.first)
	}
	f.swap(e+1, partner)
	s.first[e+1], s.first[partner] = s.first[partner], s.first[e+1]
	s.fetch(s.second, e+1)

	block := pair{s.first[e], s.first[e+1], s.second[e+1]}
	underFirst, underSecond := largestMagnitude(s.first[e+2:]), largestMagnitude(s.second[e+2:])
	byFirst, bySecond := largest/size, max(underSecond, math.Abs(block.b))/math.Abs(block.c)
	byPair := block.growth(underFirst, underSecond)
	switch {
	case bySecond < byFirst && (bySecond*safe <= 1 || !(byPair < bySecond)):
		f.swap(e, e+1)
		s.second[e], s.second[e+1] = block.c, block.b
		err := s.takeSingle(s.second)
		if err != nil {
			f.swap(e, e+1)
		}
		return s.undoSwap(err, partner)
	case byPair < byFirst && byPair*s.rule.Threshold <= 1:
		return s.takePair(block)
	}
	return s.undoSwap(s.takeSingle(s.first), partner)
}

// undoSwap puts the partner back after a refusal, so that the candidates keep their turns.
func (s *search) undoSwap(err error, partner int) error {
	if err != nil {
		s.f.swap(s.f.eliminated+1, partner)
	}
	return err
}

func indexOfLargest(v []float64) int {
	largest := largestMagnitude(v)
	for i, value := range v {
		if math.Abs(value) == largest {
			return i
		}
	}
	return 0
}

// fetch sets dst, from row j down, to column j with every pivot so far applied.
func (s *search) fetch(dst []float64, j int) {
	f, top := s.f, roundDown(s.f.eliminated)
	copy(dst[top:], f.panel[j*f.ld+top:])
	if s.applied == f.eliminated {
		return
	}
	factors := s.block[:f.eliminated-s.applied]
	for k := range factors {
		factors[k] = f.panel[(s.applied+k)*f.ld+j] * f.diagonal[s.applied+k]
		if f.paired {
			f.addPartner(factors[k:k+1], j, s.applied+k)
		}
	}
	subtractColumns(dst[top:], f.panel[s.applied*f.ld+top:], f.ld, factors)
}

func (s *search) takeSingle(column []float64) error {
	f, e := s.f, s.f.eliminated
	pivot, err := s.rule.judge(column[e], column[e+1:], s.order[f.pivots[e]], &s.inertia)
	if err != nil {
		return err
	}
	top := roundDown(e)
	scaleColumn(f.panel[e*f.ld+top:], column[top:], reciprocal(pivot))
	f.diagonal[e] = pivot
	f.eliminated++
	return nil
}

func (s *search) takePair(block pair) error {
	f, e := s.f, s.f.eliminated
	if !(math.Abs(block.a)+math.Abs(block.b)+math.Abs(block.c) <= math.MaxFloat64) {
		return ErrNotFinite
	}
	inverse := block.inverse()
	left, right := f.panel[e*f.ld:][:f.ld], f.panel[(e+1)*f.ld:][:f.ld]
	for i := e + 2; i < f.ld; i++ {
		left[i], right[i] = inverse.times(s.first[i], s.second[i])
	}
	left[e+1] = 0
	f.diagonal[e], f.beside()[e], f.diagonal[e+1] = block.a, block.b, block.c
	f.eliminated, f.paired = e+2, true
	switch {
	case block.reducedDeterminant() < 0:
		s.inertia.add(Inertia{Positive: 1, Negative: 1})
	case block.a > 0:
		s.inertia.Positive += 2
	default:
		s.inertia.Negative += 2
	}
	return nil
}

// swap exchanges the pivots i ≤ j, neither of which is eliminated.
func (f *front) swap(i, j int) {
	if i == j {
		return
	}
	a, ld := f.panel, f.ld
	f.pivots[i], f.pivots[j] = f.pivots[j], f.pivots[i]
	for k := range i {
		a[k*ld+i], a[k*ld+j] = a[k*ld+j], a[k*ld+i]
	}
	left, right := a[i*ld:][:ld], a[j*ld:][:ld]
	left[i], right[j] = right[j], left[i]
	for k := i + 1; k < j; k++ {
		left[k], a[k*ld+j] = a[k*ld+j], left[k]
	}
	for k := j + 1; k < ld; k++ {
		left[k], right[k] = right[k], left[k]
	}
}

// A pair is the symmetric 2×2 matrix with the diagonal a, c, and b ≠ 0 beside it.
type pair struct{ a, b, c float64 }

// reducedDeterminant is the determinant over b², which does not underflow.
func (p pair) reducedDeterminant() float64 { return (p.a/p.b)*(p.c/p.b) - 1 }

func (p pair) inverse() pair {
	scale := 1 / (p.b * p.reducedDeterminant())
	return pair{p.c / p.b * scale, -scale, p.a / p.b * scale}
}

func (p pair) times(x, y float64) (float64, float64) { return p.a*x + p.b*y, p.b*x + p.c*y }

// growth bounds the entries of L for this pivot, given the largest under each of
// its columns. It is infinite if the determinant suffers cancellation.
func (p pair) growth(underFirst, underSecond float64) float64 {
	if math.Abs(p.reducedDeterminant()) < 0.5 {
		return math.Inf(1)
	}
	inverse := p.inverse()
	return max(pair{math.Abs(inverse.a), math.Abs(inverse.b), math.Abs(inverse.c)}.times(underFirst, underSecond))
}
