//go:build !openblas || !cgo

package blas

import "gonum.org/v1/gonum/blas/gonum"

// OpenBLAS reports whether Dense is OpenBLAS.
const OpenBLAS = false

var dense gonum.Implementation

func denseName() string { return "gonum (pure Go)" }
