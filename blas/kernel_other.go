//go:build !amd64

package blas

var simdKernels, bypassKernels [kernelCount]kernel
