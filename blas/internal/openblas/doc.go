// Package openblas links OpenBLAS, with one thread, into a build that has cgo
// and the tag openblas. It stands apart because a package cannot hold both cgo
// and Go assembly.
package openblas
