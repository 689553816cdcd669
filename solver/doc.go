// Package solver minimizes a smooth function over a convex set, with or without
// general constraints.
//
// Describe the function in a [Problem] and call [Minimize]. The sets are in
// package [github.com/goopt/goopt/solver/set]. A [Solver] keeps its memory for
// many solves of one problem.
//
// The problem's functions run on the caller's goroutine, unless
// [Options].Parallel allows more, and only at points of the set.
package solver
