package legacy

import (
	"io"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/goopt/goopt/solver/set"
)

// A driver is a legacy program that logs its calls: a quartic valley within a set.
type driver struct {
	center, weight []float64
	within         set.Set
	calls          strings.Builder // f or g
	projections    int
	values         []float64
	// failing is 'f', 'g' or 'p', for the routine that fails at its call failAt.
	failing, failAt int
}

func newDriver(seed uint64) *driver {
	random := rand.New(rand.NewPCG(seed, 1))
	d, n := &driver{within: set.Ball(nil, 2)}, 2+random.IntN(20)
	for range n {
		d.center, d.weight = append(d.center, 4*random.Float64()-2), append(d.weight, 1+20*random.Float64())
	}
	if seed%2 == 0 {
		d.within = set.Box(slices.Repeat([]float64{-1}, n), nil)
	}
	return d
}

func (d *driver) inform(routine int) int {
	if routine == d.failing {
		if d.failAt--; d.failAt == 0 {
			return -3
		}
	}
	return 0
}

func (d *driver) value(x []float64) (f float64) {
	for i := range x {
		square := (x[i] - d.center[i]) * (x[i] - d.center[i])
		f += d.weight[i] * square * (1 + square)
	}
	return f
}

func (d *driver) call(convention Convention) Call {
	return Call{
		Convention: convention, Eps: 1e-5, Eps2: 2e-5, M: 3, MaxIt: 1000, MaxFC: 2000, Output: io.Discard,
		EvalF: func(x []float64) (float64, int) {
			d.calls.WriteByte('f')
			d.values = append(d.values, d.value(x))
			return d.value(x), d.inform('f')
		},
		EvalG: func(g, x []float64) int {
			d.calls.WriteByte('g')
			for i := range x {
				away := x[i] - d.center[i]
				g[i] = d.weight[i] * away * (2 + 4*away*away)
			}
			return d.inform('g')
		},
		Proj: func(x []float64) int {
			d.projections++
			_ = d.within.Project(x) // the sets are sound
			return d.inform('p')
		},
	}
}

func (d *driver) start() []float64 { return slices.Repeat([]float64{3}, len(d.center)) }

func along(x []float64, t float64, v []float64) []float64 {
	moved := slices.Clone(x)
	for i := range x {
		moved[i] += t * v[i]
	}
	return moved
}

func dot(a, b []float64) (sum float64) {
	for i := range a {
		sum += a[i] * b[i]
	}
	return sum
}

func projectedStep(c *Call, x []float64, length float64, g []float64) []float64 {
	target := along(x, -length, g)
	c.Proj(target)
	return along(target, -1, x)
}

// plainSPG is the paper's algorithm with the published tests, one plain step after another.
func plainSPG(c Call, x []float64) (r Result) {
	limitFlags, slack := [2]int{2, 3}, 1
	if c.Convention != Algorithm813 {
		c.M, c.Eps2, limitFlags, slack = 100, math.NaN(), [2]int{1, 2}, 0
	}
	c.Proj(x)
	f, _ := c.EvalF(x)
	g, history, step := make([]float64, len(x)), []float64{f}, 0.0
	c.EvalG(g, x)
	r.F, r.FCnt, r.GCnt = f, 1, 1
	for {
		residual := projectedStep(&c, x, 1, g)
		r.PGInfN, r.PGTwoN = max(slices.Max(residual), -slices.Min(residual)), dot(residual, residual)
		tests := []bool{r.PGInfN <= c.Eps, r.PGTwoN <= c.Eps2*c.Eps2, r.Iter >= c.MaxIt+slack, r.FCnt >= c.MaxFC+slack}
		if met := slices.Index(tests, true); met >= 0 {
			r.Flag = []int{0, 1, limitFlags[0], limitFlags[1]}[met]
			return r
		}
		if r.Iter++; r.Iter == 1 {
			step = 1 / r.PGInfN
		}
		d, alpha := projectedStep(&c, x, step, g), 1.0
		for slope := dot(g, d); ; {
			trial, _ := c.EvalF(along(x, alpha, d))
			r.FCnt++
			if trial <= slices.Max(history[max(0, len(history)-c.M):])+1e-4*alpha*slope {
				f, history, r.F = trial, append(history, trial), min(r.F, trial)
				break
			}
			if r.FCnt >= c.MaxFC {
				r.Flag = limitFlags[1]
				return r
			}
			guess := -slope * alpha * alpha / (2 * (trial - f - alpha*slope))
			if guess < 0.1 || guess > 0.9*alpha {
				guess = alpha / 2
			}
			alpha = guess
		}
		oldG := slices.Clone(g)
		x = along(x, alpha, d)
		c.EvalG(g, x)
		r.GCnt++
		step = alpha * dot(d, d) / dot(d, along(g, -1, oldG)) // the objective is convex
	}
}

func near(a, b float64) bool { return math.Abs(a-b) <= 1e-7+1e-6*math.Abs(b) }

func TestSameAsThePlainProgram(t *testing.T) {
	flags := map[int]bool{}
	for seed := range uint64(600) {
		ours, theirs := newDriver(seed), newDriver(seed)
		convention := Convention(seed / 2 % 2)
		call, plain := ours.call(convention), theirs.call(convention)
		for _, c := range []*Call{&call, &plain} {
			c.MaxIt, c.MaxFC, c.M, c.Print = int(seed%31)-1, int(seed%37)-1, 1+int(seed%3), seed%5 == 0
			c.Eps2 = 1e-3 * float64(seed%7)
			c.Eps = 1e-3
		}
		x := ours.start()
		got, err := SPG(call, x)
		want := plainSPG(plain, theirs.start())
		flags[want.Flag] = true
		if err != nil || [4]int{got.Flag, got.Iter, got.FCnt, got.GCnt} != [4]int{want.Flag, want.Iter, want.FCnt, want.GCnt} ||
			!near(got.F, want.F) || !near(got.PGInfN, want.PGInfN) || !near(got.PGTwoN, want.PGTwoN) || got.F != ours.value(x) {
			t.Errorf("seed %d: got %+v and %v, want %+v", seed, got, err, want)
		}
		if ours.calls.String() != theirs.calls.String() || ours.projections > theirs.projections {
			t.Errorf("seed %d: calls %v and %d projections, want %v and at most %d", seed, &ours.calls, ours.projections, &theirs.calls, theirs.projections)
		}
	}
	if len(flags) != 4 {
		t.Errorf("only the flags %v came up", flags)
	}
}

// On long vectors, bounds stand in for the sums over the direction until a trial is in doubt.
func TestLongVectorsTakeThePlainProgramsSteps(t *testing.T) {
	const copies = 1 << 13
	rejections := 0
	for seed := range uint64(12) {
		var results [2]Result
		var calls [2]string
		for k := range results {
			d := newDriver(seed)
			d.center, d.weight = slices.Repeat(d.center[:2], copies), slices.Repeat(d.weight[:2], copies)
			d.within = set.Ball(nil, math.Sqrt(copies))
			if seed%2 == 0 {
				d.within = set.Box(slices.Repeat([]float64{-1}, 2*copies), nil)
			}
			for i := range d.weight {
				d.weight[i] *= 1 + float64(i%97)
			}
			call := d.call(Algorithm813)
			call.M, call.MaxIt, call.Eps = 1+int(seed%3), 25, 1e-2
			if k == 0 {
				results[k], _ = SPG(call, d.start())
			} else {
				results[k] = plainSPG(call, d.start())
			}
			calls[k] = d.calls.String()
		}
		got, want := results[0], results[1]
		if calls[0] != calls[1] || got.Flag != want.Flag || !near(got.F, want.F) {
			t.Errorf("seed %d: got %+v after %s, want %+v after %s", seed, got, calls[0], want, calls[1])
		}
		rejections += want.FCnt - want.GCnt
	}
	if rejections == 0 {
		t.Error("no trial was rejected")
	}
}

func TestShortRunsProjectNoMore(t *testing.T) {
	for _, c := range []struct{ start, center, upper float64 }{{0, 1, 5}, {0, 3, 5}, {0, 3, 0.5}, {0, 3, 1.5}, {0, 3, 0}, {60, 0, 50}} {
		projections := 0
		result, _ := SPG(Call{
			M: 10, Eps: 1e-9, MaxIt: 10, MaxFC: 10,
			EvalF: func(x []float64) (float64, int) { return (x[0] - c.center) * (x[0] - c.center), 0 },
			EvalG: func(g, x []float64) int { g[0] = 2 * (x[0] - c.center); return 0 },
			Proj:  func(x []float64) int { x[0] = min(x[0], c.upper); projections++; return 0 },
		}, []float64{c.start})
		if result.Flag != 0 || projections > 2+2*result.Iter {
			t.Errorf("%+v: %d projections for %+v", c, projections, result)
		}
	}
}

func TestFailingRoutines(t *testing.T) {
	for convention, flags := range map[Convention][3]int{Algorithm813: {5, 6, 4}, TangoFortran: {-90, -91, -92}, TangoC: {-90, -91, -92}} {
		for k, routine := range "fgp" {
			for failAt := 1; failAt < 9; failAt++ {
				d := newDriver(2)
				d.failing, d.failAt = int(routine), failAt
				x := d.start()
				got, err := SPG(d.call(convention), x)
				if got.Flag != flags[k] || err != nil || d.failAt != 0 {
					t.Errorf("%c fails at call %d: %+v, %v, %d calls later", routine, failAt, got, err, -d.failAt)
				}
				if routine == 'g' && got.F != slices.Min(d.values) || failAt > 2 && (got.F != d.value(x) || !(got.PGInfN > 0)) {
					t.Errorf("%c fails at call %d: %+v is not the best point with its norms", routine, failAt, got)
				}
			}
		}
	}
}

func TestValuesThatAreNotFiniteNeverConverge(t *testing.T) {
	for _, convention := range []Convention{Algorithm813, TangoC} {
		d := newDriver(1)
		call := d.call(convention)
		call.MaxIt, call.MaxFC = math.MaxInt, math.MaxInt
		call.EvalG = func(g, _ []float64) int { g[0] = math.NaN(); return 0 }
		if got, _ := SPG(call, d.start()); got.Flag != map[Convention]int{Algorithm813: 3, TangoC: 2}[convention] {
			t.Errorf("a NaN gradient gave %+v", got)
		}
	}
	d := newDriver(2)
	call := d.call(TangoC)
	call.MaxIt, call.EvalF = 0, func([]float64) (float64, int) { return math.Inf(-1), 0 }
	if got, _ := SPG(call, d.start()); got.F != 1e99 {
		t.Errorf("TANGO's objective is %v", got.F)
	}
}

func TestOtherMethods(t *testing.T) {
	for seed, options := range map[uint64]string{1: "method=auto", 2: "method = lbfgs", 3: "method spg tol=1d-7 check_derivatives=yes"} {
		d := newDriver(seed)
		call, x := d.call(Algorithm813), d.start()
		want := plainSPG(call, d.start())
		d.calls.Reset()
		call.Options = options
		got, err := SPG(call, x)
		if err != nil || got.Flag > 1 || !near(got.F, want.F) || got.F != d.value(x) || strings.Contains(d.calls.String(), "gg") {
			t.Errorf("%s: got %+v and %v, want f = %v", options, got, err, want.F)
		}
	}
}

func TestRefusals(t *testing.T) {
	for words, spoil := range map[string]func(*Call, []float64){
		"window":         func(c *Call, _ []float64) { c.M = 0 },
		"x(2) is NaN":    func(c *Call, x []float64) { x[1], c.Proj = math.NaN(), func([]float64) int { return 0 } },
		"has no value":   func(c *Call, _ []float64) { c.Options = "maxtime" },
		"other than a b": func(c *Call, _ []float64) { c.Options = "method=lbfgs" },
	} {
		d := newDriver(1)
		call, x := d.call(Algorithm813), d.start()
		spoil(&call, x)
		if got, err := SPG(call, x); got.Flag != 7 || err == nil || !strings.Contains(err.Error(), words) {
			t.Errorf("%s: flag %d, %v", words, got.Flag, err)
		}
	}
}

func TestFortranFormats(t *testing.T) {
	// As gfortran prints them with 1P,D17.10,D7.1.
	for value, want := range map[float64]string{
		math.Inf(1): "         Infinity    Inf", math.Inf(-1): "        -Infinity   -Inf", math.NaN(): "              NaN    NaN",
		1e100: " 1.0000000000+1001.0+100", -1.5e-120: "-1.5000000000-120*******", 9.99: " 9.9900000000D+001.0D+01",
	} {
		if got := fortranD(value, 17, 10) + fortranD(value, 7, 1); got != want {
			t.Errorf("%v prints as %q, want %q", value, got, want)
		}
	}
}
