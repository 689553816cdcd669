package interior

import (
	"math"

	"github.com/goopt/goopt/solver/internal/core"
)

// lastPatience replaces the patience near the tolerance, where Newton's method
// is fast or rounding has the last word.
const lastPatience = 20

// A watch notices when an attempt is getting nowhere.
type watch struct {
	worst, violation, f float64 // the records
	idle, patience      int
	tol                 float64
}

func (w *watch) reset(patience int, tol float64) {
	*w = watch{worst: math.Inf(1), violation: math.Inf(1), f: math.Inf(1), patience: patience, tol: tol}
}

// progressing takes an iterate, and reports whether one of the records is recent.
func (w *watch) progressing(f float64, q core.Quality) bool {
	w.idle++
	if worst := max(q.Residual, q.Violation); worst < 0.8*w.worst {
		w.worst, w.idle = worst, 0
	}
	if q.Violation < 0.8*w.violation && w.violation > w.tol {
		w.violation, w.idle = q.Violation, 0
	}
	if q.Violation <= max(1e-3, w.violation) && f+1e-5*max(1, math.Abs(f)) < w.f {
		w.f, w.idle = f, 0
	}
	return w.idle <= w.patience && (w.idle <= lastPatience || !q.Meets(10*w.tol))
}
