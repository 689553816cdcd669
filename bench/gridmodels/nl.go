package main

import (
	"fmt"
	"io"
	"math"
	"strings"
)

// write writes the model on a grid of side × side nodes as an .nl file.
func (m model) write(w io.Writer, side int) {
	n, cells := side*side, side-1
	fmt.Fprintf(w, "g3 1 1 0\n %d 0 1 0 0\n 0 1\n 0 0\n 0 %d 0\n 0 0 0 1\n 0 0 0 0 0\n 0 %d\n 0 0\n 0 0 0 0 0\n", n, n, n)
	fmt.Fprintf(w, "O0 0\no54\n%d\n", cells*cells)
	h := 1 / float64(cells)
	for i := range cells {
		for j := range cells {
			m.cell(w, cell{corner: i*side + j, side: side, s: float64(i) * h, h: h})
		}
	}
	fmt.Fprintf(w, "x%d\n", n)
	for k := range n {
		fmt.Fprintf(w, "%d %v\n", k, m.nodeAt(k, side).start)
	}
	fmt.Fprint(w, "b\n")
	for k := range n {
		writeBounds(w, m.nodeAt(k, side))
	}
	fmt.Fprintf(w, "k%d\n%sG0 %d\n", n-1, strings.Repeat("0\n", n-1), n)
	for k := range n {
		fmt.Fprintf(w, "%d %v\n", k, m.nodeAt(k, side).cost)
	}
}

func (m model) nodeAt(k, side int) node {
	cells := float64(side - 1)
	s, t := float64(k/side)/cells, float64(k%side)/cells
	n := m.node(s, t, 1/cells)
	if min(s, t) == 0 || max(s, t) == 1 {
		n.lower, n.upper = n.start, n.start
	}
	return n
}

func writeBounds(w io.Writer, n node) {
	switch {
	case n.lower == n.upper:
		fmt.Fprintf(w, "4 %v\n", n.lower)
	case math.IsInf(n.upper, 1):
		fmt.Fprintf(w, "2 %v\n", n.lower)
	default:
		fmt.Fprintf(w, "0 %v %v\n", n.lower, n.upper)
	}
}
