package set

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
)

const (
	// dykstraTolerance is how far, relative to the point's size, the last sweep may still move it.
	dykstraTolerance = 1e-13
	// A projection gives up after dykstraWork/n sweeps, kept between these counts.
	dykstraWork          = 100_000_000
	minSweeps, maxSweeps = 1_000, 100_000
)

type intersection struct {
	sets []Set
	work scratch
}

// Intersection returns the points that lie in all the sets. Its projection is
// found by Dykstra's method, to about 13 digits; bounds hold exactly if they
// are in one box. Project fails if the sets do not meet, or only touch.
func Intersection(sets ...Set) Set {
	var others, boxes []Set
	for _, s := range sets {
		if _, isBox := s.(*box); isBox {
			boxes = append(boxes, s)
		} else if s != nil {
			others = append(others, s)
		}
	}
	all := append(others, boxes...)
	switch len(all) {
	case 0:
		return Box(nil, nil)
	case 1:
		return all[0]
	}
	return &intersection{sets: all}
}

func (*intersection) iterative() bool { return true }

func (in *intersection) check(n int) error {
	for _, s := range in.sets {
		if err := Check(s, n); err != nil {
			return fmt.Errorf("intersection: %w", err)
		}
	}
	return nil
}

// dykstra is one projection under way. The point is always start − Σ corrections.
type dykstra struct {
	sets        []Set
	start       []float64
	before      []float64 // the point before one set's projection
	corrections []float64 // one vector per set
	previous    []float64 // the corrections that the last sweep left
	pushed      []float64 // those that this sweep began with
}

func (in *intersection) Project(x []float64) error {
	n, k := len(x), len(in.sets)
	buffer := in.work.get((2 + 3*k) * n)
	defer in.work.put(buffer)
	clear(*buffer)
	rest := *buffer
	take := func(count int) (part []float64) {
		part, rest = rest[:count], rest[count:]
		return part
	}
	d := dykstra{in.sets, take(n), take(n), take(k * n), take(k * n), take(k * n)}
	copy(d.start, x)
	noise := 0x1p-49 * floats.Norm(x, math.Inf(1))
	sweeps := min(max(dykstraWork/max(n, 1), minSweeps), maxSweeps)
	moved := 0.0
	for sweep, run := 0, 0; sweep < sweeps; sweep++ {
		if err := d.sweep(x); err != nil {
			return fmt.Errorf("intersection: %w", err)
		}
		// The point can stand still long before the end; the corrections cannot.
		moved = floats.Distance(d.corrections, d.pushed, math.Inf(1))
		if moved <= dykstraTolerance*floats.Norm(x, math.Inf(1))+noise+0x1p-100 {
			return nil
		}
		// Momentum shortens those stalls. The last sweeps go without, since only
		// the plain method is sure to converge.
		if run++; sweep > sweeps*3/4 || d.overshot() {
			run = 0
		}
		d.push(x, float64(run)/float64(run+3))
	}
	return fmt.Errorf("intersection: the sets are still %.3g apart after %d sweeps; they may not meet", moved, sweeps)
}

// sweep visits the sets from the last to the first and back. Momentum is stable
// on such a symmetric sweep, and cycles on a one-way one.
func (d *dykstra) sweep(x []float64) error {
	n, last := len(x), len(d.sets)-1
	for visit := -last; visit <= last; visit++ {
		k := max(visit, -visit)
		correction := d.corrections[k*n : (k+1)*n]
		floats.Add(x, correction)
		copy(d.before, x)
		if err := d.sets[k].Project(x); err != nil {
			return err
		}
		floats.SubTo(correction, d.before, x)
	}
	return nil
}

// overshot reports whether the sweep worked against the momentum.
func (d *dykstra) overshot() bool {
	along := 0.0
	for i, c := range d.corrections {
		along += (c - d.pushed[i]) * (c - d.previous[i])
	}
	return along < 0
}

// push extrapolates the corrections, and moves x to match.
func (d *dykstra) push(x []float64, momentum float64) {
	for i, c := range d.corrections {
		d.pushed[i] = c + momentum*(c-d.previous[i])
	}
	copy(d.previous, d.corrections)
	copy(d.corrections, d.pushed)
	copy(x, d.start)
	for k := range d.sets {
		floats.Sub(x, d.corrections[k*len(x):(k+1)*len(x)])
	}
}
