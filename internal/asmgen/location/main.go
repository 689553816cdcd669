// Command location generates the AVX2 kernels of the location problem. Their
// portable twins, and the types whose offsets are listed here, are in
// solver/location/internal/layout/kernel.go.
package main

import (
	"regexp"

	"github.com/mmcloughlin/avo/build"
)

// Offsets and sizes, in bytes.
const (
	laneBytes = 32

	groupA, groupB, groupBefore = 0, 2 * laneBytes, 4 * laneBytes
	groupWeight                 = 6 * laneBytes
	groupIndex, groupClockwise  = 7 * laneBytes, 7*laneBytes + 16
	groupSize                   = 8 * laneBytes

	spotPull, spotSize = 2 * laneBytes, 3 * laneBytes

	moveFrom, moveTo, moveLength, moveStride = 0, 16, 32, 40

	pointSize = 16
)

// The rows of totals.
const (
	totalF = iota
	totalGradX
	totalGradY
	totalSlope
	totalSS
	totalSY
	totalMaxStep

	totalXX, totalXY, totalYY = totalSlope, totalSS, totalSY
)

func main() {
	build.ConstraintExpr("amd64")
	orient()
	project()
	evaluate()
	survey()
	build.Generate()
}

// function begins a kernel. The package's types are reached only through
// pointers, so bytes in their place give the right frame.
func function(name, parameters string) {
	parameters = regexp.MustCompile(`\b(group|spot|move|totals|Point)\b`).ReplaceAllString(parameters, "byte")
	build.TEXT(name+"AVX2", build.NOSPLIT, "func("+parameters+")")
}
