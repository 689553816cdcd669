//go:build linux

package main

// #include "shim.h"
import "C"

import (
	"cmp"
	"fmt"
	"runtime/cgo"
	"unsafe"

	"github.com/goopt/goopt/solver/set"
)

// A sizedSet is a goopt_set: a set of n variables, or why there is none.
type sizedSet struct {
	set  set.Set
	n    int
	flaw error
}

func setOf(handle C.uintptr_t) (*sizedSet, error) {
	if handle == 0 {
		return nil, errNull("the set")
	}
	s := cgo.Handle(handle).Value().(*sizedSet)
	return s, s.flaw
}

//export goNewSet
func goNewSet(shape *C.struct_shape) C.uintptr_t {
	s := &sizedSet{n: int(shape.n)}
	s.flaw = guarded(func() (err error) {
		if err = checkShape(shape); err != nil {
			return err
		}
		if s.set, err = build(shape); err != nil {
			return err
		}
		return set.Check(s.set, s.n)
	})
	return C.uintptr_t(cgo.NewHandle(s))
}

// requiredValues names the array that a kind of set cannot do without.
var requiredValues = map[C.int]string{
	C.ELLIPSOID: "the ellipsoid's matrix", C.AXIS_ELLIPSOID: "the ellipsoid's semi_axes", C.POLYGON: "the polygon's xy",
	C.HALF_SPACE: "the half-space's normal", C.HYPERPLANE: "the hyperplane's normal", C.SLAB: "the slab's normal",
}

func checkShape(s *C.struct_shape) error {
	if name, required := requiredValues[s.kind]; required && s.values == nil {
		return errNull(name)
	}
	if s.n < 0 || s.count < 0 {
		return fmt.Errorf("a set was given the negative size %d", min(s.n, s.count))
	}
	return checkMemory(int(s.n))
}

func build(s *C.struct_shape) (set.Set, error) {
	n, value := int(s.n), float64(s.value)
	center, values := floats(s.center, n), floats(s.values, n)
	switch s.kind {
	case C.BOX:
		return set.Box(box(n, s.lower, s.upper)), nil
	case C.BALL:
		return set.Ball(center, value), nil
	case C.L1_BALL:
		return set.L1Ball(center, value), nil
	case C.ELLIPSOID:
		return set.Ellipsoid(center, floats(s.values, n*n)), nil
	case C.AXIS_ELLIPSOID:
		return set.AxisEllipsoid(center, values), nil
	case C.SIMPLEX:
		return set.Simplex(value), nil
	case C.HALF_SPACE:
		return set.HalfSpace(values, value), nil
	case C.HYPERPLANE:
		lower, upper := box(n, s.lower, s.upper)
		return set.Hyperplane(values, value, lower, upper), nil
	case C.SLAB:
		lower, upper := box(n, s.lower, s.upper)
		return set.Slab(values, bound(value, lowerSide), bound(float64(s.most), upperSide), lower, upper), nil
	case C.POLYGON:
		return set.Polygon(unsafe.Slice((*[2]float64)(unsafe.Pointer(s.values)), s.count)), nil
	case C.PRODUCT:
		return product(s)
	}
	return intersection(s)
}

// box copies the bounds of n variables. Both are nil for the whole space.
func box(n int, cLower, cUpper *C.double) (lower, upper []float64) {
	if cLower == nil && cUpper == nil {
		return nil, nil
	}
	return bounds(cLower, n, lowerSide), bounds(cUpper, n, upperSide)
}

func members(s *C.struct_shape) ([]*sizedSet, error) {
	if s.sets == nil && s.count > 0 {
		return nil, errNull("the array of sets")
	}
	sets := make([]*sizedSet, s.count)
	for k, handle := range unsafe.Slice(s.sets, s.count) {
		var err error
		if sets[k], err = setOf(handle); err != nil {
			return nil, fmt.Errorf("set %d of %d: %w", k+1, len(sets), err)
		}
	}
	return sets, nil
}

func product(s *C.struct_shape) (set.Set, error) {
	sets, err := members(s)
	blocks, taken := make([]set.Block, len(sets)), 0
	for k, member := range sets {
		if taken+member.n > int(s.n) {
			return nil, fmt.Errorf("the sets of a product have more than its %d variables", s.n)
		}
		blocks[k] = set.Span(member.set, taken, member.n)
		if s.variables != nil && member.n > 0 {
			blocks[k].Variables = indices(&unsafe.Slice(s.variables, taken+1)[taken], member.n, int(s.first_index))
		}
		taken += member.n
	}
	return set.Product(blocks...), err
}

func intersection(s *C.struct_shape) (set.Set, error) {
	sets, err := members(s)
	plain := make([]set.Set, len(sets))
	for k, member := range sets {
		if member.n != int(s.n) {
			return nil, fmt.Errorf("set %d of an intersection has %d variables, not %d", k+1, member.n, s.n)
		}
		plain[k] = member.set
	}
	return set.Intersection(plain...), err
}

//export goSetBounds
func goSetBounds(c *C.goopt_problem, lower, upper *C.const_double) C.int {
	return replace(c, setPart, func(p *problem) error {
		p.definition.Set = set.Box(box(p.n, lower, upper))
		return set.Check(p.definition.Set, p.n)
	})
}

//export goUseSet
func goUseSet(c *C.goopt_problem, handle C.uintptr_t) C.int {
	return replace(c, setPart, func(p *problem) error {
		s, err := setOf(handle)
		if err != nil {
			return err
		}
		if s.n != p.n {
			return fmt.Errorf("the set has %d variables, but the problem has %d", s.n, p.n)
		}
		p.definition.Set = s.set
		return nil
	})
}

//export goProject
func goProject(handle C.uintptr_t, x *C.double) C.int {
	return statusOf(guarded(func() error {
		s, err := setOf(handle)
		if x == nil || err != nil {
			return cmp.Or(err, errNull("x"))
		}
		return s.set.Project(floats(x, s.n))
	}))
}
