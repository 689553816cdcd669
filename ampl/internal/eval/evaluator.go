// Package eval computes the functions of an .nl model and their exact derivatives.
package eval

import (
	"errors"

	"github.com/goopt/goopt/ampl/internal/nl"
)

// ErrTooLarge says that a matrix of derivatives would not fit in memory.
var ErrTooLarge = errors.New("too large to store")

// A Selection says which functions of a model to compile.
type Selection struct {
	// Objective is an index into the model's objectives. If negative, f is 0.
	Objective int
	// Negate makes f the negative of that objective.
	Negate bool
	// Rows lists the model's rows to evaluate: c[k] is row Rows[k].
	Rows []int
	// Threads limits the threads. Zero means every core.
	Threads int
}

// A Degree bounds the polynomial degree of a function.
type Degree uint8

// The degrees, in rising order.
const (
	Constant Degree = iota
	Linear
	Quadratic
	Nonlinear
)

// An Evaluator computes an objective f and rows c. What cannot be computed
// comes out as NaN or an infinity. One goroutine at a time may use it.
type Evaluator struct{}

// Compile prepares the selected functions of m, which it does not change.
func Compile(m *nl.Model, s Selection) (*Evaluator, error) { return nil, errors.ErrUnsupported }

// SetThreads changes the limit on threads. Results do not depend on it.
func (e *Evaluator) SetThreads(threads int) {}

// Objective returns f(x).
func (e *Evaluator) Objective(x []float64) float64 { return 0 }

// Gradient sets grad to the gradient of f, and returns f(x).
func (e *Evaluator) Gradient(grad, x []float64) float64 { return 0 }

// Rows sets c to the selected rows at x.
func (e *Evaluator) Rows(c, x []float64) {}

// JacobianPattern lists the Jacobian's entries row by row, with rising columns.
func (e *Evaluator) JacobianPattern() (rows, cols []int) { return nil, nil }

// Jacobian sets values to the entries that JacobianPattern lists.
func (e *Evaluator) Jacobian(values, x []float64) {}

// ObjectiveDegree returns the degree of f.
func (e *Evaluator) ObjectiveDegree() Degree { return 0 }

// RowDegree returns the degree of c[k].
func (e *Evaluator) RowDegree(k int) Degree { return 0 }

// HessVec sets dst to the Hessian of weight·f + Σ y[k]·c[k] at x, times v. A nil y is all zeros.
func (e *Evaluator) HessVec(dst, x, v []float64, weight float64, y []float64) {}

// A Hessian is the second derivative of weight·f + Σ y[k]·c[k], laid out as solver.Hessian.
type Hessian struct {
	Rows, Cols []int
	Outer      [][]int
	Constant   bool
}

// Hessian works out the structure on its first call. The error, if any, is ErrTooLarge.
func (e *Evaluator) Hessian() (*Hessian, error) { return nil, ErrTooLarge }

// Eval sets values to the listed entries, followed by w and u of each outer term.
func (h *Hessian) Eval(values, x []float64, weight float64, y []float64) {}

// A Fault is an operation without a finite value or derivative.
type Fault struct {
	// Row is the model's row, or -1 for the objective.
	Row int
	// What names the operation and its operands: "log(-1) has no finite value".
	What string
}

// Explain finds why a value, or else a first or second derivative, is not finite at x.
func (e *Evaluator) Explain(x []float64) (fault Fault, found bool) { return Fault{}, false }

// LinearRows holds the rows of a model that are linear or constant.
type LinearRows struct{}

// FindLinearRows sorts out the rows of m, cheaply and without compiling the nonlinear ones.
func FindLinearRows(m *nl.Model) (*LinearRows, error) { return nil, errors.ErrUnsupported }

// Row returns row i as constant + Σ coefs[k]·x[vars[k]], if it is linear. The
// variables are distinct and no coefficient is zero. The slices must not be changed.
func (l *LinearRows) Row(i int) (vars []int32, coefs []float64, constant float64, linear bool) {
	return nil, nil, 0, false
}
