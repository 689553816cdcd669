package newton

import "github.com/goopt/goopt/blas"

const firstShare, maxShare = 0.5, 30

// A damper adds a share of the mean of all Hessians so far to the present one.
//
// A term such as √(1 + t²) has its curvature in a narrow band, so that Newton's
// step from outside overshoots. A trust region would shorten the step in every
// variable. The mean remembers which differences of variables had curvature,
// and holds back only those.
type damper struct {
	mean, damped []float64
	count, share float64
}

func (d *damper) reset() { d.count, d.share = 0, 0 }

// apply takes in the values of a Hessian, and returns those to use.
func (d *damper) apply(pool *blas.Pool, values []float64) []float64 {
	if d.mean == nil {
		d.mean = blas.NewVector(len(values))
	}
	if d.count++; d.count == 1 {
		copy(d.mean, values)
	} else {
		pool.Between(d.mean, d.mean, 1/d.count, values)
	}
	if d.share == 0 {
		return values
	}
	if d.damped == nil {
		d.damped = blas.NewVector(len(values))
	}
	pool.AddScaled(d.damped, values, d.share, d.mean)
	return d.damped
}

// tighten follows a step of which only the part t was good. It reports whether it could.
func (d *damper) tighten(t float64) bool {
	before := d.share
	d.share = min(max(4*d.share/t, firstShare), maxShare)
	return d.share > before
}

func (d *damper) loosen() {
	if d.share /= 3; d.share < 1e-8 {
		d.share = 0
	}
}
