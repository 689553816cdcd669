package modelcmd

import (
	"fmt"
	"image/color"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/goopt/goopt/internal/chart"
	"github.com/goopt/goopt/solver"
)

// maxSamples bounds the iterates kept for a plot; a longer run is thinned out.
const maxSamples = 4096

type sample struct{ iteration, objective, residual, violation float64 }

// A history holds evenly spaced iterates of a run.
type history struct {
	samples []sample
	skipped int // iterates between two samples
	waiting int
}

func (h *history) record(p solver.Progress) (stop bool) {
	if h.waiting > 0 {
		h.waiting--
		return false
	}
	if len(h.samples) == maxSamples {
		for k := range maxSamples / 2 {
			h.samples[k] = h.samples[2*k]
		}
		h.samples, h.skipped = h.samples[:maxSamples/2], 2*h.skipped+1
	}
	h.samples, h.waiting = append(h.samples, sample{float64(p.Iteration), p.F, p.Residual, p.Violation}), h.skipped
	return false
}

// save draws how the measures of error fell, on a logarithmic axis.
func (h *history) save(path, modelPath string, o *outcome) error {
	p := plot.New()
	p.Title.Text = fmt.Sprintf("%.40s: %v, objective %.8g (%s)", printable(filepath.Base(modelPath)), o.Status, o.F, o.Method)
	p.X.Label.Text, p.Title.Padding = "iteration", 6
	p.Legend.Top, p.Legend.XOffs = true, -4
	p.Title.TextStyle.Font.Variant, p.Legend.TextStyle.Font.Variant, p.Legend.TextStyle.Font.Size = "Sans", "Sans", 9
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Tick.Label.Font.Variant, axis.Label.TextStyle.Font.Variant, axis.Label.TextStyle.Font.Size = "Sans", "Sans", 10
	}
	p.X.Tick.Marker, p.Y.Tick.Marker = plot.TickerFunc(wholeTicks), plot.TickerFunc(decadeTicks)
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = color.Gray{Y: 228}, color.Gray{Y: 228}
	p.Add(grid)

	h.samples = append(h.samples, sample{float64(o.Iterations), o.F, o.Residual, o.Violation})
	h.draw(p, "residual", color.NRGBA{R: 30, G: 100, B: 180, A: 255}, func(s sample) float64 { return s.residual })
	h.draw(p, "violation", color.NRGBA{R: 200, G: 50, B: 40, A: 255}, func(s sample) float64 { return s.violation })
	h.draw(p, "distance from the final objective", color.NRGBA{R: 225, G: 145, B: 20, A: 255},
		func(s sample) float64 { return math.Abs(s.objective - o.F) })
	if p.Y.Min > p.Y.Max {
		p.Y.Min, p.Y.Max = -1, 0
	}
	// The headroom keeps the legend off the curves.
	p.Y.Min, p.Y.Max = math.Floor(p.Y.Min), math.Floor(p.Y.Max+0.2*(p.Y.Max-p.Y.Min))+1
	p.X.Min, p.X.Max = 0, max(1, float64(o.Iterations))
	return chart.Save(path, p, 7*vg.Inch, 4.2*vg.Inch)
}

// draw adds the curve of a measure's decimal logarithm, where it has one.
func (h *history) draw(p *plot.Plot, name string, shade color.Color, measure func(sample) float64) {
	const mostMarked = 60
	var points plotter.XYs
	for _, s := range h.samples {
		if value := measure(s); value > 0 && !math.IsInf(value, 1) {
			points = append(points, plotter.XY{X: s.iteration, Y: math.Log10(value)})
		}
	}
	if points = slices.Compact(points); len(points) == 0 {
		return
	}
	line := &plotter.Line{XYs: points, LineStyle: draw.LineStyle{Color: shade, Width: 1.2}}
	p.Add(line)
	p.Legend.Add(name, line)
	if len(points) <= mostMarked {
		p.Add(&plotter.Scatter{XYs: points, GlyphStyle: draw.GlyphStyle{Color: shade, Radius: 1.8, Shape: draw.CircleGlyph{}}})
	}
}

func wholeTicks(low, high float64) []plot.Tick { return ticks(low, high, strconv.Itoa) }

func decadeTicks(low, high float64) []plot.Tick {
	return ticks(low, high, func(exponent int) string { return fmt.Sprintf("1e%d", exponent) })
}

// ticks marks at most eleven whole multiples of 1, 2 or 5 times a power of ten.
func ticks(low, high float64, label func(int) string) (marks []plot.Tick) {
	step := 1.0
	for k := 0; high-low > 10*step; k++ {
		step *= [...]float64{2, 2.5, 2}[k%3]
	}
	for value := step * math.Ceil(low/step); value <= high; value += step {
		marks = append(marks, plot.Tick{Value: value, Label: label(int(value))})
	}
	return marks
}

func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if strconv.IsGraphic(r) {
			return r
		}
		return ' '
	}, text)
}
