package solver

import (
	"github.com/goopt/goopt/solver/internal/auglag"
	"github.com/goopt/goopt/solver/internal/core"
)

var auglagMethod = method{
	name:  "auglag",
	takes: hasBounds | hasGeneralSet | hasConstraints,
	build: func(*core.Run, *Options) core.Method { return auglag.New() },
}
