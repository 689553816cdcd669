// Package chart saves plots as SVG or PNG files.
package chart

import (
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/goopt/goopt/internal/atomicfile"
)

const (
	dotsPerInch = 144
	margin      = 8 * vg.Length(1)
)

// Check returns an error unless the extension of path is one that Save knows.
// Call it before the work that the plot is to show.
func Check(path string) error {
	if extension := strings.ToLower(filepath.Ext(path)); extension != ".svg" && extension != ".png" {
		return fmt.Errorf("cannot draw %s: the name of a plot must end in .svg or .png", path)
	}
	return nil
}

// Save draws p at the given size and writes it to path, whole or not at all.
func Save(path string, p *plot.Plot, width, height vg.Length) error {
	if err := Check(path); err != nil {
		return err
	}
	var canvas vg.CanvasWriterTo
	if strings.EqualFold(filepath.Ext(path), ".svg") {
		canvas = vgsvg.New(width, height)
	} else {
		canvas = vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(width, height), vgimg.UseDPI(dotsPerInch))}
	}
	page := draw.New(canvas)
	if p.BackgroundColor != nil {
		page.SetColor(p.BackgroundColor)
		page.Fill(page.Path())
	}
	p.Draw(draw.Crop(page, margin, -margin, margin, -margin))
	return atomicfile.Write(path, func(w io.Writer) error {
		_, err := canvas.WriteTo(w)
		return err
	})
}

// Room returns the size of the area for the data when Save draws p at the given size.
func Room(p *plot.Plot, width, height vg.Length) vg.Point {
	inside := vg.Rectangle{Max: vg.Point{X: width - 2*margin, Y: height - 2*margin}}
	return p.DataCanvas(draw.Canvas{Rectangle: inside}).Size()
}
