package legacy

import (
	"errors"
	"math"
)

// tangoHuge is what TANGO puts in place of an objective that is NaN or out of range.
const tangoHuge = 1e99

var errRoutine = errors.New("a routine reported an error")

// routines calls the caller's routines, counts the calls and notes the first failure.
type routines struct {
	call                   *Call
	evaluations, gradients int
	failure                ending
	// lastX and lastF are the point and the value of the last call of EvalF.
	lastX []float64
	lastF float64
}

func (r *routines) value(x []float64) float64 {
	f, inform := r.call.EvalF(x)
	if inform == 0 || r.call.Convention != TangoFortran {
		r.evaluations++
	}
	if r.call.Convention != Algorithm813 && !(math.Abs(f) < tangoHuge) {
		f = tangoHuge
	}
	r.note(inform, evalFFailed)
	r.lastX, r.lastF = x, f
	return f
}

func (r *routines) gradient(g, x []float64) {
	r.gradients++
	r.note(r.call.EvalG(g, x), evalGFailed)
}

// Project implements set.Set.
func (r *routines) Project(x []float64) error {
	inform := r.call.Proj(x)
	r.note(inform, projFailed)
	if inform != 0 {
		return errRoutine
	}
	return nil
}

func (r *routines) note(inform int, failure ending) {
	if inform != 0 && !r.failure.failed() {
		r.failure = failure
	}
}

func (r *routines) err() error {
	if r.failure.failed() {
		return errRoutine
	}
	return nil
}
