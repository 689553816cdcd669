// Command profile draws performance profiles from the tables that
// bench/yardsticks/scoreboard writes with --tsv.
//
//	profile [-shifted] [-title TEXT] -o PLOT.svg [LABEL=]RUNS.tsv ...
//
// A label renames the solver "goopt" of its table.
package main

import (
	"errors"
	"flag"
	"fmt"
	"image/color"
	"math"
	"os"
	"slices"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"

	"github.com/goopt/goopt/internal/chart"
)

// Okabe and Ito's colours, which most kinds of colour vision tell apart.
var palette = []color.RGBA{
	{0, 114, 178, 255}, {213, 94, 0, 255}, {0, 158, 115, 255}, {204, 121, 167, 255},
	{230, 159, 0, 255}, {86, 180, 233, 255}, {0, 0, 0, 255},
}

func main() {
	output := flag.String("o", "profile.svg", "the plot to write, SVG or PNG")
	title := flag.String("title", "Performance profile", "the plot's title")
	shifted := flag.Bool("shifted", false, "use the shifted ratios of the DC trust-region paper")
	flag.Parse()
	if err := run(flag.Args(), *output, *title, *shifted); err != nil {
		fmt.Fprintln(os.Stderr, "profile:", err)
		os.Exit(1)
	}
}

func run(tables []string, output, title string, shifted bool) error {
	times := newTimes()
	for _, table := range tables {
		label, path, labelled := strings.Cut(table, "=")
		if !labelled {
			label, path = "goopt", table
		}
		if err := times.read(path, label); err != nil {
			return err
		}
	}
	if len(times.models) == 0 {
		return errors.New("no runs to draw: name a table of the scoreboard")
	}
	p, err := draw(times.solvers, times.ratios(shifted), len(times.models))
	if err != nil {
		return err
	}
	p.Title.Text = fmt.Sprintf("%s (%d models)", title, len(times.models))
	if shifted {
		p.X.Label.Text = "shifted ratio of the time to the fastest solver's"
	}
	return chart.Save(output, p, 16*vg.Centimeter, 10*vg.Centimeter)
}

func draw(solvers []string, ratios map[string][]float64, models int) (*plot.Plot, error) {
	p := plot.New()
	p.X.Label.Text, p.Y.Label.Text = "time over the fastest solver's", "models solved within that ratio (%)"
	p.X.Scale, p.X.Tick.Marker = plot.LogScale{}, plot.LogTicks{Prec: -1}
	p.Add(plotter.NewGrid())
	widest := 10.0
	for _, sorted := range ratios {
		widest = max(widest, 1.2*slices.Max(append([]float64{1}, sorted...)))
	}
	for k, solver := range solvers {
		steps := plotter.XYs{{X: 1}}
		for solved, ratio := range ratios[solver] {
			if ratio == 1 {
				steps = steps[:0]
			}
			steps = append(steps, plotter.XY{X: ratio, Y: 100 * float64(solved+1) / float64(models)})
		}
		line, err := plotter.NewLine(append(steps, plotter.XY{X: widest, Y: steps[len(steps)-1].Y}))
		if err != nil {
			return nil, err
		}
		line.StepStyle, line.Width, line.Color = plotter.PostStep, vg.Points(1.5), palette[k%len(palette)]
		if !strings.HasPrefix(solver, "goopt") {
			line.Dashes = []vg.Length{vg.Points(4), vg.Points(2)}
		}
		p.Add(line)
		p.Legend.Add(solver, line)
	}
	p.X.Min, p.X.Max, p.Y.Min, p.Y.Max = 1, math.Ceil(widest), 0, 100
	return p, nil
}
