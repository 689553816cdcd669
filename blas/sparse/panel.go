package sparse

const (
	// blockWidth is the number of pivots eliminated before the rest of the panel is updated.
	blockWidth = 64
	// finishHeight is the number of rows of a block in one task.
	finishHeight = 48
)

// factorInOrder factors a panel under a rule that takes the pivots as they come.
func (w *worker) factorInOrder(f *front) error {
	for from := 0; from < len(f.pivots); from += blockWidth {
		to := min(from+blockWidth, len(f.pivots))
		bottom := f.ld
		if bottom-from >= sharedFront {
			bottom = roundUp(to)
		}
		if err := w.factorBlock(f, from, to, bottom); err != nil {
			return err
		}
		if bottom < f.ld {
			w.job.front, w.job.from, w.job.to = f, from, to
			w.team.Run((f.ld-bottom+finishHeight-1)/finishHeight, w.job.finishTask)
		}
		if to < len(f.pivots) {
			w.updatePanel(f, from, to)
			if w.interrupted(f.ld * f.ld) {
				return ErrInterrupted
			}
		}
	}
	return nil
}

// factorBlock eliminates the pivots [from, to) in the rows above bottom, a strip
// at a time, and keeps what finishTask needs to do the same to the other rows.
func (w *worker) factorBlock(f *front, from, to, bottom int) error {
	for j := from; j < to; j += stripWidth {
		strip, width, c := f.panel[j*f.ld+j:], min(stripWidth, to-j), &w.corners[(j-from)/stripWidth]
		if j > from {
			packed := w.packedStrip(j - from)
			f.pack(packed, j, from, j)
			updateStrip(strip, f.ld, f.panel[from*f.ld+j:], f.ld, packed, bottom-j, j-from, width)
		}
		if err := w.factorCorner(f, c, width); err != nil {
			return err
		}
		if rows := bottom - j - stripWidth; rows > 0 {
			finishStrip(strip[stripWidth:], f.ld, c, rows, width)
		}
	}
	return nil
}

// packedStrip returns the room for the strip that has so many columns of its block before it.
func (w *worker) packedStrip(before int) []float64 {
	return w.block[before*(before-stripWidth)/2:]
}

// factorCorner eliminates the next few pivots in the four rows that begin with theirs.
func (w *worker) factorCorner(f *front, c *corner, width int) (err error) {
	first := f.eliminated
	strip := f.panel[first*f.ld+first:]
	var columns [stripWidth][stripWidth]float64
	for j := range width {
		column := (*[stripWidth]float64)(strip[j*f.ld:])
		v0, v1, v2, v3 := column[0], column[1], column[2], column[3]
		for k := range j {
			l, earlier := c[(stripWidth*k+j)%len(c)], &columns[k%stripWidth]
			v1, v2, v3 = v1-l*earlier[1], v2-l*earlier[2], v3-l*earlier[3]
		}
		own := &columns[j%stripWidth]
		own[0], own[1], own[2], own[3] = v0, v1, v2, v3
		pivot := own[j%stripWidth]
		if w.rule.plainlyPositive(pivot) {
			w.inertia.Positive++
		} else if pivot, err = w.rule.judge(pivot, 0, w.order[f.pivots[first+j]], &w.inertia); err != nil {
			f.diagonal[first+j], f.eliminated = pivot, first+j
			return err
		}
		scale, factors := 1/pivot, (*[stripWidth]float64)(c[stripWidth*j:])
		v1, v2, v3 = v1*scale, v2*scale, v3*scale
		column[1], column[2], column[3] = v1, v2, v3
		factors[1], factors[2], factors[3] = v1, v2, v3
		factors[j%stripWidth], f.diagonal[first+j] = scale, pivot
	}
	f.eliminated += width
	return nil
}

// finishTask eliminates the pivots of the last factorBlock in some rows under it.
func (w *worker) finishTask(_, task int) {
	f, from, to := w.job.front, w.job.from, w.job.to
	top := roundUp(to) + task*finishHeight
	rows := min(finishHeight, f.ld-top)
	for j := from; j < to; j += stripWidth {
		strip, width := f.panel[j*f.ld+top:], min(stripWidth, to-j)
		if j > from {
			updateStrip(strip, f.ld, f.panel[from*f.ld+top:], f.ld, w.packedStrip(j-from), rows, j-from, width)
		}
		finishStrip(strip, f.ld, &w.corners[(j-from)/stripWidth], rows, width)
	}
}
