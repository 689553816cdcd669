//go:build openblas && cgo

package blas

import (
	"gonum.org/v1/netlib/blas/netlib"

	"github.com/goopt/goopt/blas/internal/openblas"
)

// OpenBLAS reports whether Dense is OpenBLAS.
const OpenBLAS = true

var dense netlib.Implementation

func denseName() string { return openblas.Name() }
