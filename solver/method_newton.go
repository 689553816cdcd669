package solver

import (
	"github.com/goopt/goopt/solver/internal/core"
	"github.com/goopt/goopt/solver/internal/newton"
)

var newtonMethod = method{
	name:  "newton",
	takes: hasBounds,
	needs: hasCurvature,
	build: func(*core.Run, *Options) core.Method { return newton.New() },
}
