package solver

import "github.com/goopt/goopt/solver/internal/core"

// newAuto picks a method from what the problem offers, and sets r.Method and r.Choice.
func newAuto(r *core.Run, o *Options) (core.Method, error) {
	features := featuresOf(r)
	for _, m := range []*method{&newtonMethod, &lbfgsMethod, &spgMethod, &interiorMethod, &auglagMethod} {
		if m.fits(features) {
			r.Method, r.Choice = m.name, "the first method that takes the problem"
			return m.build(r, o), nil
		}
	}
	return nil, spgMethod.refusal(features)
}

// explainStall adds to a stalled run's message what a modeller should try.
func explainStall(r *core.Run, p *core.Point) {
	if !p.HasGrad || r.Constraints != nil || r.Split() {
		return
	}
	r.Message += "; the largest residual is at " + r.VariableName(r.LargestResidual(p.X, p.Grad))
}
