//go:build !linux

package blas

func adviseHugePages([]float64) {}
