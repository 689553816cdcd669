package newton

import (
	"math"

	"github.com/goopt/goopt/solver/internal/core"
)

// WrongHessian is the message of a run that stalls because its Hessian is far from that of its gradient.
const WrongHessian = "the gradient does not change as the Hessian says"

// auditInterval is the number of iterations between audits. Few runs last that long with a right Hessian.
const auditInterval = 200

// audit ends the run if the model's curvature along the step is off by more
// than a factor of three. The method would then crawl on without ever stalling.
// Two differences must agree, so that neither rounding nor a kink is blamed on the Hessian.
func (m *Method) audit(s *step) {
	var measured [2]float64
	for k, t := range [...]float64{1e-2, 1e-3} {
		m.placeTrial(&m.trial, t, s)
		if !core.Finite(m.run.ValueGradient(m.trial.g, m.trial.x)) {
			return
		}
		measured[k] = (m.run.Pool.Dot(m.trial.g, s.move) - s.slope) / t
	}
	agreed := math.Abs(measured[0]-measured[1]) < 0.01*math.Abs(measured[1])
	if ratio := s.curvature / measured[1]; agreed && (ratio < 1.0/3 || ratio > 3) && max(math.Abs(s.curvature), math.Abs(measured[1])) > -0.01*s.slope {
		m.run.Halt(core.Stalled, WrongHessian)
	}
}
