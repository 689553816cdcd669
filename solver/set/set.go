// Package set provides closed convex sets, each known by its Euclidean projection.
//
// The constructors return no error: what is wrong with their arguments is
// reported by Check, by Project, and by the solver before it starts. They copy
// their arguments, and the sets are safe for concurrent use.
package set

import (
	"errors"
	"fmt"
	"math"
)

// ErrEmpty is wrapped by the error of a set that has no points.
var ErrEmpty = errors.New("the set is empty")

// A Set is a closed convex set.
type Set interface {
	// Project moves x to the nearest point of the set.
	Project(x []float64) error
}

// Func is a set given by a user's projection.
type Func func(x []float64) error

// Project calls f.
func (f Func) Project(x []float64) error { return f(x) }

func (f Func) check(int) error {
	if f == nil {
		return errors.New("the projection function is nil")
	}
	return nil
}

// Check reports why s cannot be used with n variables. A nil set is the whole space.
func Check(s Set, n int) error {
	if checker, ok := s.(interface{ check(n int) error }); ok {
		return checker.check(n)
	}
	return nil
}

// shape is what a constructor learned of its arguments.
type shape struct {
	name      string
	dimension int // or anyDimension
	flaw      error
}

const anyDimension = -1

func (s *shape) check(n int) error {
	if s.flaw != nil {
		return fmt.Errorf("%s: %w", s.name, s.flaw)
	}
	if s.dimension != anyDimension && s.dimension != n {
		return fmt.Errorf("%s: it has %d variables, but the point has %d", s.name, s.dimension, n)
	}
	return nil
}

// reject records the first flaw.
func (s *shape) reject(format string, args ...any) {
	if s.flaw == nil {
		s.flaw = fmt.Errorf(format, args...)
	}
}

func (s *shape) requireFinite(what string, values ...float64) {
	for i, value := range values {
		switch {
		case !math.IsNaN(value) && !math.IsInf(value, 0):
		case len(values) == 1:
			s.reject("the %s is %v", what, value)
		default:
			s.reject("%s[%d] is %v", what, i, value)
		}
	}
}

func (s *shape) requireSize(what string, value float64) {
	s.requireFinite(what, value)
	if value < 0 {
		s.reject("%w: the %s is %v", ErrEmpty, what, value)
	}
}
