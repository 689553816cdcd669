package bench

import (
	"flag"
	"math"
	"path/filepath"
	"testing"

	"github.com/goopt/goopt/ampl"
	"github.com/goopt/goopt/solver"
)

var (
	nmtrModels  = flag.String("nmtr.models", "", "NMTR: a folder of .nl models; those that nmtr refuses are left out")
	nmtrMaxN    = flag.Int("nmtr.max-n", 500, "NMTR: most variables of a model")
	nmtrMaxEval = flag.Int("nmtr.maxeval", 10000, "NMTR: most evaluations of a run")
)

var nmtrVariants = []struct {
	name    string
	options solver.NMTROptions
}{
	{"both", solver.NMTROptions{}},
	{"search-only", solver.NMTROptions{Window: 1}},
	{"nonmonotone-only", solver.NMTROptions{NoSearch: true}},
	{"neither", solver.NMTROptions{Window: 1, NoSearch: true}},
}

// BenchmarkNMTRParts measures what the nonmonotone rule and the line search each
// buy. The counts are geometric means over the models where all four variants converge.
func BenchmarkNMTRParts(b *testing.B) {
	models := unconstrainedModels(b)
	for _, matrix := range []string{"hessian", "bfgs", "lbfgs"} {
		b.Run(matrix, func(b *testing.B) {
			results := make([][]solver.Result, len(nmtrVariants))
			someFailed := make([]bool, len(models))
			for v, variant := range nmtrVariants {
				variant.options.Model = matrix
				for k, model := range models {
					// An error leaves a result that has not converged.
					result, _ := model.Solve(b.Context(), &solver.Options{Method: "nmtr", NMTR: variant.options, MaxEval: *nmtrMaxEval})
					results[v] = append(results[v], result)
					someFailed[k] = someFailed[k] || result.Status != solver.Converged
				}
			}
			for v, variant := range nmtrVariants {
				b.Run(variant.name, func(b *testing.B) { reportNMTR(b, results[v], someFailed) })
			}
		})
	}
}

func unconstrainedModels(b *testing.B) (models []*ampl.Model) {
	paths, err := filepath.Glob(filepath.Join(*nmtrModels, "*.nl"))
	if err != nil || len(paths) == 0 {
		b.Skip("give -nmtr.models a folder of .nl models")
	}
	for _, path := range paths {
		model, err := ampl.ReadFile(path)
		if err != nil {
			b.Fatal(err)
		}
		if model.Facts().Variables > *nmtrMaxN {
			continue
		}
		if _, err := model.Solve(b.Context(), &solver.Options{Method: "nmtr", MaxEval: 1}); err == nil {
			models = append(models, model)
		}
	}
	return models
}

func reportNMTR(b *testing.B, results []solver.Result, someFailed []bool) {
	var converged, common, logIterations, logEvaluations float64
	for k, result := range results {
		if result.Status == solver.Converged {
			converged++
		}
		if !someFailed[k] {
			common++
			logIterations += math.Log(float64(max(1, result.Iterations)))
			logEvaluations += math.Log(float64(result.Evaluations))
		}
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(float64(len(results)), "models")
	b.ReportMetric(converged, "converged")
	b.ReportMetric(common, "common")
	b.ReportMetric(math.Exp(logIterations/common), "subproblems")
	b.ReportMetric(math.Exp(logEvaluations/common), "evals")
}
