//go:build !amd64

package blas

var simdKernels = portableKernels
