// Package dca minimizes a difference of convex functions, g − h, by the DC
// algorithm of Pham Dinh and Le Thi. Neither function has to be smooth, and g
// may be infinite outside a convex set.
//
// An iteration replaces h by its tangent at x and minimizes what remains. The
// value never rises, and a point that the iteration keeps is critical: g and h
// have a subgradient in common there. It need not be a local minimizer.
package dca

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/goopt/goopt/solver/internal/core"
)

// A Problem describes g − h. Its functions may not keep their arguments, and
// may change only the first.
type Problem struct {
	// Subgradient sets w to a subgradient of h at x.
	Subgradient func(w, x []float64)
	// Argmin sets x to a minimizer of g(x) − w·x. On entry x holds the iterate, as a warm start.
	Argmin func(x, w []float64) error
	// Value returns g(x) − h(x), which is +Inf where g is. It may be nil.
	Value func(x []float64) float64
}

// Options control Minimize. The zero value of each field selects its default.
type Options struct {
	// Tol ends the run at a step no longer than Tol·max(1, ‖x‖), in the sup norm. The default is 1e-9.
	Tol float64
	// MaxIter limits the iterations. The default is 100,000.
	MaxIter int
	// Extrapolate takes each step from a point beyond the iterate, where that
	// point is no higher. It needs Value, which must be defined everywhere.
	Extrapolate bool
	// Callback sees every new iterate, which it must not keep or change, and may stop the run.
	Callback func(iteration int, x []float64) (stop bool)
}

// A Result is the last iterate that is finite.
type Result struct {
	X []float64
	// F is the Value at X, or NaN if the problem has none.
	F float64
	// Step is the length of the last step in the sup norm, or NaN if there was none.
	Step float64
	// Converged says that Step met the tolerance.
	Converged  bool
	Iterations int
}

// Minimize runs DCA from start, which it does not change. Nil options are the
// defaults. The error is not nil if the input is refused, a function fails or
// gives what is not finite, or the context ends.
func Minimize(ctx context.Context, problem Problem, start []float64, options *Options) (Result, error) {
	s := search{Problem: problem, Result: Result{X: slices.Clone(start), F: math.NaN(), Step: math.NaN()}}
	if options != nil {
		s.Options = *options
	}
	if ctx == nil {
		ctx = context.Background()
	}
	if err := s.check(); err != nil {
		return s.Result, fmt.Errorf("dca: %w", err)
	}
	s.Tol, s.MaxIter = cmp.Or(s.Tol, 1e-9), cmp.Or(s.MaxIter, 100_000)
	s.previous, s.ahead, s.w = slices.Clone(start), slices.Clone(start), make([]float64, len(start))
	s.F = s.value(s.X)
	for !s.Converged && s.Iterations < s.MaxIter {
		if err := ctx.Err(); err != nil {
			return s.Result, err
		}
		if err := s.iterate(); err != nil {
			return s.Result, fmt.Errorf("dca: iteration %d: %w", s.Iterations+1, err)
		}
		if s.Callback != nil && s.Callback(s.Iterations, s.X) {
			break
		}
	}
	return s.Result, nil
}

type search struct {
	Problem
	Options
	Result
	previous, ahead, w []float64
	streak             int // iterations since an extrapolation last failed
}

func (s *search) check() error {
	switch {
	case s.Subgradient == nil || s.Argmin == nil:
		return errors.New("the problem needs both Subgradient and Argmin")
	case s.Extrapolate && s.Value == nil:
		return errors.New("extrapolation needs the problem's Value")
	case !(s.Tol >= 0 && core.Finite(s.Tol)):
		return fmt.Errorf("the tolerance must be finite and not negative, but is %v", s.Tol)
	case s.MaxIter < 0:
		return fmt.Errorf("the iteration limit must not be negative, but is %d", s.MaxIter)
	case len(s.X) == 0:
		return errors.New("the problem has no variables")
	}
	return finite("the start", s.X)
}

func finite(what string, v []float64) error {
	if i := core.FirstNonFinite(v); i >= 0 {
		return fmt.Errorf("%s is %v at index %d", what, v[i], i)
	}
	return nil
}

func (s *search) value(x []float64) float64 {
	if s.Value == nil {
		return math.NaN()
	}
	return s.Value(x)
}

func (s *search) iterate() error {
	from, next := s.origin(), s.previous
	s.Subgradient(s.w, from)
	if err := finite("the subgradient", s.w); err != nil {
		return err
	}
	copy(next, s.X)
	if err := s.Argmin(next, s.w); err != nil {
		return err
	}
	if err := finite("the minimizer", next); err != nil {
		return err
	}
	f := s.value(next)
	if s.Value != nil && !core.Finite(f) {
		return fmt.Errorf("the value is %v", f)
	}
	s.Step = floats.Distance(next, from, math.Inf(1))
	s.Converged = s.Step <= s.Tol*max(1, floats.Norm(next, math.Inf(1)))
	s.X, s.previous, s.F = next, s.X, f
	s.Iterations++
	s.streak++
	return nil
}

// origin returns the point at which h is linearized.
func (s *search) origin() []float64 {
	if !s.Extrapolate || s.streak == 0 {
		return s.X
	}
	floats.SubTo(s.ahead, s.X, s.previous)
	floats.AddScaledTo(s.ahead, s.X, float64(s.streak)/float64(s.streak+3), s.ahead)
	if s.Value(s.ahead) <= s.F {
		return s.ahead
	}
	s.streak = 0
	return s.X
}
