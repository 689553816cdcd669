package location

import (
	"fmt"
	"math"
	"time"

	"github.com/goopt/goopt/solver"
	"github.com/goopt/goopt/solver/internal/core"
)

const (
	defaultTol = 1e-6
	// leastGap is the smallest relative error that stands out from the rounding in a sum.
	leastGap = 1e-14
)

// Options are the choices of a solve. The zero value works.
type Options struct {
	// Method is "auto", the default, or "spg".
	//
	// Auto searches over the hub's two variables with Newton steps and cutting
	// planes. SPG moves all the points, from the origin, as in the paper; auto's
	// search then checks its answer, and finishes it if need be.
	Method string
	// Tol is 1e-6 by default. A run has converged once the objective is proved
	// to be within Tol² of the least, relatively. SPG's own test is that the
	// Euclidean norm of the projected gradient is at most Tol.
	Tol float64
	// MaxIter, MaxEval and MaxTime are limits; zero is none.
	MaxIter, MaxEval int
	MaxTime          time.Duration
	// Threads is the most threads to use; zero is one per core. It does not change the result.
	Threads int
	// Callback is called at the start and after each iteration, and may stop the run.
	Callback func(Progress) (stop bool)
}

// Progress describes a run that is under way.
type Progress struct {
	Iteration int
	// Objective is the least so far.
	Objective float64
	Elapsed   time.Duration
}

// A Result is the outcome of a solve. Whatever the status, it holds the best point found.
type Result struct {
	Status solver.Status
	// Message is the status in a sentence.
	Message string
	// Method is "auto" or "spg".
	Method string

	// Points has the chosen point of each polygon.
	Points []Point
	// Objective is the weighted mean of the distances from the hub's point to the others.
	Objective float64
	// Gap is a proved bound on how far Objective is above the least possible.
	Gap float64

	// Iterations and Evaluations are those of the method. Checks counts the
	// further evaluations that checked and finished SPG's answer.
	Iterations, Evaluations, Checks int
	// Setup is the time to check and lay out the polygons, and Elapsed the time after that.
	Setup, Elapsed time.Duration
}

// Check returns an error if an option has a value that Solve refuses.
func (o Options) Check() error {
	switch {
	case o.Method != "" && o.Method != "auto" && o.Method != "spg":
		return fmt.Errorf("method is %q, but the methods for this problem are auto and spg", o.Method)
	case !(o.Tol >= 0 && o.Tol < 1):
		return fmt.Errorf("tol is %v, but must lie between 0 and 1", o.Tol)
	case o.MaxIter < 0:
		return fmt.Errorf("maxiter is %d, but must not be negative", o.MaxIter)
	case o.MaxEval < 0:
		return fmt.Errorf("maxeval is %d, but must not be negative", o.MaxEval)
	case o.MaxTime < 0:
		return fmt.Errorf("maxtime is %v, but must not be negative", o.MaxTime)
	case o.Threads < 0:
		return fmt.Errorf("threads is %d, but must not be negative", o.Threads)
	}
	return nil
}

func (o Options) limits() core.Limits {
	limits := core.Limits{MaxIter: o.MaxIter, MaxEval: o.MaxEval, MaxTime: o.MaxTime}
	if limits.MaxIter == 0 {
		limits.MaxIter = math.MaxInt
	}
	if limits.MaxEval == 0 {
		limits.MaxEval = math.MaxInt
	}
	return limits
}
