package interior

import (
	"math"

	"github.com/goopt/goopt/solver/internal/core"
)

// patience is how many iterations an attempt may go without progress.
const patience = 100

// A watch notices when an attempt is getting nowhere.
type watch struct {
	started             bool
	residual, violation float64 // the records
	f                   float64
	idle                int
}

func (w *watch) progressing(f float64, q core.Quality) bool {
	if !w.started {
		*w = watch{started: true, residual: math.Inf(1), violation: math.Inf(1), f: math.Inf(1)}
	}
	w.idle++
	if e := max(q.Residual, q.Violation); e < 0.8*w.residual {
		w.residual, w.idle = e, 0
	}
	if q.Violation < 0.8*w.violation {
		w.violation, w.idle = q.Violation, 0
	}
	if q.Violation <= max(1e-3, w.violation) && f+1e-5*max(1, math.Abs(f)) < w.f {
		w.f, w.idle = f, 0
	}
	return w.idle <= int(float64(patience))
}
