package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/reg"
)

func packStrip() {
	begin("packStrip", "(w, l *float64, ld int, d *float64, depth int)")
	w, l, ld, d := param("w"), param("l"), stride("ld"), param("d")
	repeat("column", param("depth"), func() {
		v := broadcast(at(d, 0))
		build.VMULPD(at(l, 0), v, v)
		build.VMOVUPD(v, at(w, 0))
		build.ADDQ(ld, l)
		advance(floatBytes, d)
		advance(vectorBytes, w)
	})
	end()
}

// updateStrip works in tiles of twelve rows, which fill the sixteen registers.
func updateStrip() {
	begin("updateStrip", "(c *float64, ldc int, a *float64, lda int, w *float64, rows, depth, width int)")
	c, ldc, a, lda := param("c"), stride("ldc"), param("a"), stride("lda")
	w, rows, depth, width := param("w"), param("rows"), param("depth"), param("width")
	for vectors := 3; vectors > 0; vectors-- {
		label := fmt.Sprint("rows", lanes*vectors)
		consume(label, rows, lanes*vectors, func() {
			sums := multiplyTile(label+"Depth", vectors, copyOf(a), lda, copyOf(w), copyOf(depth))
			column := copyOf(c)
			for j := range lanes {
				for i, sum := range sums[j] {
					build.VADDPD(at(column, i*vectorBytes), sum, sum)
					build.VMOVUPD(sum, at(column, i*vectorBytes))
				}
				if j+1 < lanes {
					leaveAfter(j+1, width, label+"Stored")
					build.ADDQ(ldc, column)
				}
			}
			build.Label(label + "Stored")
			advance(vectors*vectorBytes, a, c)
		})
	}
	end()
}

// multiplyTile returns the columns of −a·wᵀ.
func multiplyTile(label string, vectors int, a, lda, w, depth reg.Register) (sums [lanes][]reg.VecVirtual) {
	for j := range sums {
		for range vectors {
			sums[j] = append(sums[j], zero())
		}
	}
	repeat(label, depth, func() {
		var column []reg.VecVirtual
		for i := range vectors {
			column = append(column, load(at(a, i*vectorBytes)))
		}
		for j := range sums {
			factor := broadcast(at(w, j*floatBytes))
			for i, sum := range sums[j] {
				build.VFNMADD231PD(column[i], factor, sum)
			}
		}
		build.ADDQ(lda, a)
		advance(vectorBytes, w)
	})
	return sums
}

func finishStrip() {
	begin("finishStrip", "(a *float64, ld int, corner *[16]float64, rows, width int)")
	a, ld, corner, rows, width := param("a"), stride("ld"), param("corner"), param("rows"), param("width")
	var factors [lanes][lanes]reg.VecVirtual
	for j := range lanes {
		for i := j; i < lanes; i++ {
			factors[j][i] = broadcast(at(corner, (lanes*j+i)*floatBytes))
		}
	}
	consume("rows", rows, lanes, func() {
		column := copyOf(a)
		var unscaled [lanes]reg.VecVirtual
		for j := range lanes {
			unscaled[j] = load(at(column, 0))
			for k := range j {
				build.VFNMADD231PD(unscaled[k], factors[k][j], unscaled[j])
			}
			scaled := build.YMM()
			build.VMULPD(factors[j][j], unscaled[j], scaled)
			build.VMOVUPD(scaled, at(column, 0))
			if j+1 < lanes {
				leaveAfter(j+1, width, "stored")
				build.ADDQ(ld, column)
			}
		}
		build.Label("stored")
		advance(vectorBytes, a)
	})
	end()
}
