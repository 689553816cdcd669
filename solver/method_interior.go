package solver

import (
	"github.com/goopt/goopt/solver/internal/core"
	"github.com/goopt/goopt/solver/internal/interior"
)

var interiorMethod = method{
	name:  "interior",
	takes: hasBounds | hasConstraints,
	needs: hasHessianMatrix,
	build: func(*core.Run, *Options) core.Method { return interior.New() },
}
