package core

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
)

const (
	// namedViolations is how many rows a message on infeasibility lists.
	namedViolations = 3
	// A method that spends farPatience iterations beyond farOut counts as stuck there.
	farOut, farPatience = 1e12, 50
)

// An Incumbent keeps the best iterate of a constrained solve in the Point that
// the method will return.
type Incumbent struct {
	Quality
	run   *Run
	point *Point
	rows  []float64
	empty bool
	far   int // iterates beyond farOut
	// ranAway says that the objective fell out of any model's range.
	ranAway bool
}

// Begin forgets earlier iterates. The first Offer overwrites p.
func (b *Incumbent) Begin(r *Run, p *Point) {
	b.run, b.point, b.empty, b.far, b.ranAway = r, p, true, 0, false
	b.Quality = Quality{Residual: math.Inf(1), Violation: math.Inf(1)}
}

// Offer keeps the iterate x, with its objective, gradient, constraint values and
// duals, if it is the best so far.
func (b *Incumbent) Offer(x []float64, f float64, grad, c, duals []float64, q Quality) {
	if !b.empty && !b.yieldsTo(f, q) {
		return
	}
	p := b.point
	copy(p.X, x)
	copy(p.Grad, grad)
	copy(p.Duals, duals)
	p.F, p.HasGrad = f, true
	b.Quality, b.rows, b.empty = q, append(b.rows[:0], c...), false
}

// yieldsTo ranks a solution above a feasible point, and that above the rest.
// Objectives that agree to the tolerance are told apart by their residuals.
func (b *Incumbent) yieldsTo(f float64, q Quality) bool {
	tol := b.run.Tol
	switch {
	case q.Meets(tol) || b.Meets(tol):
		return q.Meets(tol)
	case q.Violation > tol || !b.Feasible():
		return q.Violation <= b.Violation
	case math.Abs(f-b.point.F) <= tol*max(1, math.Abs(f)):
		return q.Residual < b.Residual
	}
	return f < b.point.F
}

// Feasible reports whether any iterate has met the constraints.
func (b *Incumbent) Feasible() bool { return b.Violation <= b.run.Tol }

// NearlyMeets reports whether the best point is so close to the tolerance that
// rounding is the likely obstacle, which a fresh start would meet again.
func (b *Incumbent) NearlyMeets() bool { return b.Meets(10 * b.run.Tol) }

// Diverged ends the run as unbounded, at the iterate x, if that is out of any
// model's range and meets the constraints as well as numbers of its size can.
// That says little, so some iterate must have met them outright.
// Rounding in the rows hinders a method long before that range, so x need only
// dwarf every bound of the problem, and by less if the method is stuck.
func (b *Incumbent) Diverged(x []float64, f float64, grad, c, jacobian []float64, stuck bool) bool {
	r := b.run
	if r.Halted() || f > min(r.startF, 0)-unboundedFall {
		return false
	}
	if b.ranAway = true; !b.Feasible() || !r.feasibleForItsSize(x, c, jacobian) {
		return false
	}
	size := r.Pool.Norms(x).Max
	if size > farOut {
		b.far++
	}
	if (size > 1e16 || size > farOut && (stuck || b.far > farPatience)) && size > 1e4*r.largestBound() {
		r.Halt(Unbounded, "the objective improves as far as numbers can show; a bound or a constraint may be missing")
	} else if !r.Diverged(x, f) {
		return false
	}
	b.empty = true
	clear(b.point.Duals)
	b.Offer(x, f, grad, c, nil, Quality{Residual: math.Inf(1), Violation: r.Violation(c)})
	return true
}

func (r *Run) largestBound() (largest float64) {
	lists := [][]float64{r.Lower, r.Upper}
	if r.Constraints != nil {
		lists = append(lists, r.Constraints.Lower, r.Constraints.Upper)
	}
	for _, bound := range slices.Concat(lists...) {
		if math.Abs(bound) < unboundedSize {
			largest = max(largest, math.Abs(bound))
		}
	}
	return largest
}

func (r *Run) feasibleForItsSize(x, c, jacobian []float64) bool {
	const rounding = 1e-12
	terms := make([]float64, len(c))
	for k, value := range jacobian {
		terms[r.Constraints.Rows[k]] += math.Abs(value * x[r.Constraints.Cols[k]])
	}
	for i, value := range c {
		if r.miss(i, value) > max(r.Tol, rounding*terms[i]) {
			return false
		}
	}
	return true
}

// HaltInfeasible ends the run, and names the rows that the best point misses most.
func (b *Incumbent) HaltInfeasible() {
	b.run.Halt(Infeasible, "no nearby point meets the constraints, though another start may find one; "+b.mostViolated())
}

// HaltStalled ends a run that can get no further.
func (b *Incumbent) HaltStalled() {
	switch {
	case b.Feasible():
		b.run.Halt(Stalled, "the point is feasible, but could not be shown to be optimal")
	case b.ranAway:
		b.run.Halt(Stalled, "the objective ran away before a feasible point was found, so the model may be unbounded; "+b.mostViolated())
	default:
		b.run.Halt(Stalled, "no feasible point was found; "+b.mostViolated())
	}
}

func (b *Incumbent) mostViolated() string {
	r := b.run
	var violated []int
	for i, value := range b.rows {
		if r.miss(i, value) > r.Tol {
			violated = append(violated, i)
		}
	}
	slices.SortStableFunc(violated, func(i, j int) int { return cmp.Compare(r.miss(j, b.rows[j]), r.miss(i, b.rows[i])) })
	var parts []string
	for _, i := range violated[:min(len(violated), namedViolations)] {
		parts = append(parts, fmt.Sprintf("%s by %.3g", r.RowName(i), r.miss(i, b.rows[i])))
	}
	if rest := len(violated) - len(parts); rest > 0 {
		parts = append(parts, fmt.Sprintf("and %d more", rest))
	}
	return "most violated: " + strings.Join(parts, ", ")
}
