package main

import (
	"fmt"
	"io"
	"math"
)

// A model is an obstacle problem on a square grid, from the MINPACK-2 and COPS
// collections. Node (i, j) is variable i·side + j, and those on the rim are fixed.
type model struct {
	name string
	// node gives the data of a node at (s, t) in the unit square, for the mesh width h.
	node func(s, t, h float64) node
	// cell writes one term of the objective's nonlinear part.
	cell func(w io.Writer, c cell)
}

type node struct{ lower, upper, start, cost float64 }

// A cell is the square between a node, at s, and its next neighbours in both directions.
type cell struct {
	corner, side int
	s, h         float64
}

var models = []model{
	{"torsion", torsionNode, torsionCell},
	{"bearing", bearingNode, bearingCell},
	{"surface", surfaceNode, surfaceCell},
}

// The elastic-plastic torsion of a square bar: the stress potential stays within its distance to the rim.
func torsionNode(s, t, h float64) node {
	const twist = 5
	distance := min(s, 1-s, t, 1-t)
	return node{lower: -distance, upper: distance, start: distance, cost: -twist * h * h}
}

func torsionCell(w io.Writer, c cell) { c.writeEnergy(w, 0.5, 0.5) }

// The pressure in a journal bearing, which is never negative, on (0, 2π) × (0, bearingWidth).
const eccentricity, bearingWidth = 0.1, 20

func bearingNode(s, _, h float64) node {
	area := 2 * math.Pi * h * bearingWidth * h
	return node{upper: math.Inf(1), cost: -area * eccentricity * math.Sin(2*math.Pi*s)}
}

func bearingCell(w io.Writer, c cell) {
	const aspect = bearingWidth / (2 * math.Pi)
	film := func(s float64) float64 { return math.Pow(1+eccentricity*math.Cos(2*math.Pi*s), 3) }
	c.writeEnergy(w, film(c.s+c.h/2)*aspect/2, film(c.s)/aspect/2)
}

// The surface of least area over a square block, with an arch on two sides of the rim.
func surfaceNode(s, t, _ float64) node {
	n := node{upper: math.Inf(1)}
	if math.Abs(s-0.5) <= 0.25 && math.Abs(t-0.5) <= 0.25 {
		n.lower = 1
	}
	if t == 0 || t == 1 {
		n.lower = 1 - (2*s-1)*(2*s-1)
	}
	n.start = n.lower
	return n
}

// surfaceCell writes the area over the cell's two triangles.
func surfaceCell(w io.Writer, c cell) {
	fmt.Fprintf(w, "o2\nn%v\no0\n", c.h/2)
	for _, corner := range [2]int{c.corner, c.corner + c.side + 1} {
		fmt.Fprint(w, "o39\no54\n3\n")
		writeSquaredDifference(w, corner, c.corner+c.side)
		writeSquaredDifference(w, corner, c.corner+1)
		fmt.Fprintf(w, "n%v\n", c.h*c.h)
	}
}

// writeEnergy writes the weighted squares of the differences along s and t.
func (c cell) writeEnergy(w io.Writer, alongS, alongT float64) {
	fmt.Fprintf(w, "o0\no2\nn%v\n", alongS)
	writeSquaredDifference(w, c.corner+c.side, c.corner)
	fmt.Fprintf(w, "o2\nn%v\n", alongT)
	writeSquaredDifference(w, c.corner+1, c.corner)
}

func writeSquaredDifference(w io.Writer, a, b int) { fmt.Fprintf(w, "o5\no1\nv%d\nv%d\nn2\n", a, b) }
