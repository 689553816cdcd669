package core

import (
	"fmt"
	"math"
	"math/rand/v2"
)

// StartConstrained is Start that also sets the constraints c and their Jacobian at p.
func (r *Run) StartConstrained(p *Point, c, jacobian []float64) bool {
	if r.Start(p) && r.M() > 0 && (!r.Rows(c, p.X) || !r.Jacobian(jacobian, p.X)) && !r.Halted() {
		r.failOnRows(p.X, c, jacobian)
	}
	return !r.Halted()
}

func (r *Run) failOnRows(x, c, jacobian []float64) {
	if i := FirstNonFinite(c); i >= 0 {
		r.FailAtStart(x, fmt.Sprintf("constraint %s is %v", r.RowName(i), c[i]))
	} else if k := FirstNonFinite(jacobian); k >= 0 {
		r.FailAtStart(x, fmt.Sprintf("the derivative of %s for %s is %v",
			r.RowName(r.Constraints.Rows[k]), r.VariableName(r.Constraints.Cols[k]), jacobian[k]))
	}
}

// Scales sets the factors that bring the steepest slope of each constraint down
// to at most steepest, and returns that for the objective. Fixed variables do not count.
func (r *Run) Scales(rows, grad, jacobian []float64, steepest float64) (objective float64) {
	const smallest = 1e-8
	moves := func(j int) bool { return r.Lower == nil || r.Lower[j] < r.Upper[j] }
	factor := func(slope float64) float64 { return max(smallest, steepest/max(slope, steepest)) }
	clear(rows)
	for k, value := range jacobian {
		if i := r.Constraints.Rows[k]; moves(r.Constraints.Cols[k]) {
			rows[i] = max(rows[i], math.Abs(value))
		}
	}
	for i, slope := range rows {
		rows[i] = factor(slope)
	}
	for j, value := range grad {
		if moves(j) {
			objective = max(objective, math.Abs(value))
		}
	}
	return factor(objective)
}

// CheckFailure ends the run if the function just called has failed.
func (r *Run) CheckFailure() { r.succeeded() }

// Shake moves x at random by up to the given share of its size, to break a
// symmetry that holds a method on a saddle. It may leave the set.
func (r *Run) Shake(x []float64, share float64) {
	random := rand.New(rand.NewPCG(r.Seed, uint64(r.Evaluations)))
	for j := range x {
		x[j] += share * max(1, math.Abs(x[j])) * (2*random.Float64() - 1)
	}
}
