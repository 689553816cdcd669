package ampl

import (
	"io"
	"math"
	"time"

	"github.com/goopt/goopt/solver"
)

const (
	// stretch is the least number of evaluations over which the pace is measured.
	stretch = 40
	// baseBudget is about what an interior-point solve of a sparse model costs, in
	// evaluations with their projections.
	baseBudget = 400
)

// A paceWatch tells when SPG will not converge for less than the cost of an
// interior-point solve.
type paceWatch struct {
	tol      float64
	budget   int // evaluations
	deadline time.Duration
	log      io.Writer

	// least is the least residual so far, and earlier what it was after earlierAt evaluations.
	least, earlier float64
	earlierAt      int
	gaveUp         bool
}

func (s *solveState) newPaceWatch() *paceWatch {
	// A factorization costs more gradients, the more terms each variable is in.
	density := len(s.source.Code.Vars) / len(s.source.Start)
	return &paceWatch{
		tol: s.tol, budget: baseBudget + density, deadline: s.options.MaxTime / 3, log: s.options.Output,
		least: math.Inf(1), earlier: math.Inf(1),
	}
}

func (w *paceWatch) tooSlow(p solver.Progress) bool {
	if p.Residual < w.least {
		w.least = p.Residual
	}
	switch spent := p.Evaluations - w.earlierAt; {
	case p.Residual <= w.tol && p.Evaluations < 2*w.budget: // it is about to end
	case w.deadline > 0 && p.Elapsed > w.deadline, p.Evaluations >= w.budget:
		w.gaveUp = true
	case spent >= stretch:
		needed := float64(spent) * math.Log(w.least/w.tol) / math.Log(w.earlier/w.least)
		w.gaveUp, w.earlier, w.earlierAt = needed > float64(w.budget-p.Evaluations), w.least, p.Evaluations
	}
	return w.gaveUp
}

// Write passes SPG's log on, but not its last lines after giving up, which would
// say that the caller stopped the solve.
func (w *paceWatch) Write(text []byte) (int, error) {
	if w.gaveUp {
		return len(text), nil
	}
	return w.log.Write(text)
}
