package locationcmd

import (
	"fmt"
	"image/color"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/goopt/goopt/cmd/goopt/internal/locationcmd/sites"
	"github.com/goopt/goopt/internal/chart"
	"github.com/goopt/goopt/solver"
	"github.com/goopt/goopt/solver/location"
)

// More of each than this would only blacken the picture, and swell an SVG.
const maxPolygons, maxSpokes, maxPoints, maxLabels = 10000, 150, 1000, 40

const plotSide = 6 * vg.Inch

var (
	siteFill, siteEdge = color.NRGBA{R: 110, G: 165, B: 215, A: 130}, color.NRGBA{R: 40, G: 95, B: 150, A: 255}
	hubFill, hubEdge   = color.NRGBA{R: 250, G: 190, B: 110, A: 130}, color.NRGBA{R: 200, G: 110, B: 10, A: 255}
	spokeColor         = color.NRGBA{R: 90, G: 90, B: 90, A: 110}
	pointColor         = color.NRGBA{R: 20, G: 40, B: 70, A: 255}
	hubPointColor      = color.NRGBA{R: 200, G: 30, B: 30, A: 255}
)

// A picture draws a solution.
type picture struct {
	*sites.Map
	points []location.Point
	unit   float64 // of the axes
	place  func(location.Point) vg.Point
}

func savePlot(path, title string, m *sites.Map, result *location.Result) error {
	p := plot.New()
	p.Title.Text = fmt.Sprintf("%s: %s, %s %.6g", oneLine(title, 32), counted(len(m.Polygons), "polygon"), objectiveName(m), result.Objective)
	if result.Status != solver.Converged {
		p.Title.Text += fmt.Sprintf(" (%v)", result.Status)
	}
	if len(m.Polygons) > maxPolygons {
		p.Title.Text += fmt.Sprintf("\n%d polygons and %d of the lines to them are drawn", maxPolygons, maxSpokes)
	} else if len(m.Polygons) > maxSpokes {
		p.Title.Text += fmt.Sprintf("\n%d of the lines are drawn", maxSpokes)
	}
	p.Title.Padding = 6
	p.Title.TextStyle.Font.Variant, p.Title.TextStyle.Font.Size = "Sans", 11
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Tick.Label.Font.Variant, axis.Tick.Label.Font.Size, axis.Label.TextStyle.Font.Variant = "Sans", 8, "Sans"
		axis.Tick.Marker, axis.Padding = plot.TickerFunc(roundTicks), 0
	}
	drawing := &picture{Map: m, points: result.Points}
	p.Add(drawing)
	width, height := drawing.frame(p)
	return chart.Save(path, p, width, height)
}

// frame sets the axes to hold every polygon at one scale, and returns the size of the plot.
func (pic *picture) frame(p *plot.Plot) (width, height vg.Length) {
	low, high := pic.points[0], pic.points[0]
	for _, polygon := range pic.Polygons {
		for _, v := range polygon {
			low, high = r2.Vec{X: min(low.X, v.X), Y: min(low.Y, v.Y)}, r2.Vec{X: max(high.X, v.X), Y: max(high.Y, v.Y)}
		}
	}
	pic.unit = 1
	magnitude := max(-low.X, -low.Y, high.X, high.Y)
	if magnitude > 1e9 || magnitude < 1e-4 && magnitude > 0 {
		pic.unit = math.Pow10(max(int(math.Floor(math.Log10(magnitude))), -300))
		p.X.Label.Text = fmt.Sprintf("both axes in units of %.0e", pic.unit)
	}
	low, high = r2.Scale(1/pic.unit, low), r2.Scale(1/pic.unit, high)
	center, half := r2.Scale(0.5, r2.Add(low, high)), r2.Scale(0.54, r2.Sub(high, low))
	longer := max(half.X, half.Y, 1e-9*magnitude/pic.unit)
	if half == (r2.Vec{}) {
		longer = max(longer, 1)
	}
	half = r2.Vec{X: max(half.X, 0.9*longer), Y: max(half.Y, 0.4*longer)}
	width, height = plotSide*vg.Length(half.X/max(half.X, half.Y))+vg.Inch/2, plotSide*vg.Length(half.Y/max(half.X, half.Y))+vg.Inch/2

	// The room for the data depends a little on the labels, and they on the ranges.
	for range 3 {
		p.X.Min, p.X.Max, p.Y.Min, p.Y.Max = center.X-half.X, center.X+half.X, center.Y-half.Y, center.Y+half.Y
		room := chart.Room(p, width, height)
		perPoint := max(half.X/float64(room.X), half.Y/float64(room.Y))
		half = r2.Vec{X: perPoint * float64(room.X), Y: perPoint * float64(room.Y)}
	}
	return width, height
}

// roundTicks marks multiples of 1, 2 or 5 times a power of ten, with all their digits.
func roundTicks(low, high float64) (ticks []plot.Tick) {
	exponent := int(math.Floor(math.Log10((high - low) / 7)))
	step := math.Pow10(exponent)
	for _, factor := range []float64{1, 2, 2.5, 2} {
		if (high-low)/step > 7 {
			step *= factor
		}
	}
	decimals := max(0, -int(math.Floor(math.Log10(step)+1e-9)))
	for k := math.Ceil(low / step); k*step <= high; k++ {
		value := k*step + 0 // which is never −0
		ticks = append(ticks, plot.Tick{Value: value, Label: fmt.Sprintf("%.*f", decimals, value)})
	}
	return ticks
}

// Plot implements plot.Plotter.
func (pic *picture) Plot(c draw.Canvas, p *plot.Plot) {
	x, y := p.Transforms(&c)
	pic.place = func(v location.Point) vg.Point { return vg.Point{X: x(v.X / pic.unit), Y: y(v.Y / pic.unit)} }
	hub := pic.place(pic.points[pic.Hub])
	pic.polygon(c, pic.Hub, hubFill, hubEdge)
	pic.some(maxPolygons, func(i int) { pic.polygon(c, i, siteFill, siteEdge) })
	pic.some(maxSpokes, func(i int) {
		c.StrokeLines(draw.LineStyle{Color: spokeColor, Width: 0.4}, []vg.Point{hub, pic.place(pic.points[i])})
	})
	pic.polygon(c, pic.Hub, color.Transparent, hubEdge)
	if len(pic.points) <= maxPoints {
		radius := vg.Length(min(2, 12/math.Sqrt(float64(len(pic.points)))))
		pic.some(maxPoints, func(i int) { dot(c, pic.place(pic.points[i]), radius, pointColor) })
	}
	dot(c, hub, 3.2, hubPointColor)
	if len(pic.points) <= maxLabels {
		pic.labels(c, p.X.Tick.Label)
	}
}

// some visits at most so many of the polygons other than the hub, spread without a pattern.
func (pic *picture) some(most int, visit func(index int)) {
	n := len(pic.Polygons)
	random := rand.New(rand.NewPCG(1, 1))
	for k, taken := 0, min(n, most); k < taken; k++ {
		first, end := k*n/taken, (k+1)*n/taken
		if i := first + random.IntN(end-first); i != pic.Hub {
			visit(i)
		}
	}
}

func (pic *picture) polygon(c draw.Canvas, index int, fill, edge color.Color) {
	const leastVisible = 0.3 // points
	vertices := pic.Polygons[index]
	if pic.Hull {
		vertices = location.Hull(vertices)
	}
	var outline []vg.Point
	for _, v := range vertices {
		at := pic.place(v)
		if n := len(outline); n == 0 || math.Hypot(float64(at.X-outline[n-1].X), float64(at.Y-outline[n-1].Y)) > leastVisible {
			outline = append(outline, at)
		}
	}
	if len(outline) == 1 {
		dot(c, outline[0], 0.5, edge)
		return
	}
	c.FillPolygon(fill, outline)
	c.StrokeLines(draw.LineStyle{Color: edge, Width: 0.7}, append(outline, outline[0]))
}

func dot(c draw.Canvas, at vg.Point, radius vg.Length, shade color.Color) {
	c.DrawGlyphNoClip(draw.GlyphStyle{Color: shade, Radius: radius, Shape: draw.CircleGlyph{}}, at)
}

// labels names each polygon above its top, within the plot, unless that would cover another name.
func (pic *picture) labels(c draw.Canvas, style text.Style) {
	style.XAlign, style.YAlign = text.XLeft, text.YBottom
	var taken []vg.Rectangle
	for k := range pic.Polygons {
		i := (k + pic.Hub) % len(pic.Polygons)
		left, right, top := c.Max.X, c.Min.X, c.Min.Y
		for _, v := range pic.Polygons[i] {
			at := pic.place(v)
			left, right, top = min(left, at.X), max(right, at.X), max(top, at.Y)
		}
		name := oneLine(pic.Name(i), 28)
		size := vg.Point{X: style.Width(name), Y: style.Height(name)}
		at := vg.Point{X: max(c.Min.X+2, min((left+right-size.X)/2, c.Max.X-size.X)), Y: top + 2}
		box := vg.Rectangle{Min: at, Max: at.Add(size)}
		if !slices.ContainsFunc(taken, func(other vg.Rectangle) bool {
			return box.Min.X < other.Max.X && other.Min.X < box.Max.X && box.Min.Y < other.Max.Y && other.Min.Y < box.Max.Y
		}) {
			c.FillText(style, at, name)
			taken = append(taken, box)
		}
	}
}
