package eval

import (
	"math"

	"github.com/goopt/goopt/ampl/internal/flat"
	"github.com/goopt/goopt/ampl/internal/symbolic"
	"github.com/goopt/goopt/ampl/internal/vm"
)

// local holds the derivatives of each node by the slots that it reads itself.
type local struct {
	matrix
	// base holds the share of the linear parts. It is nil if that is all there is.
	base []float64
	// backward has, for the stages that are worth it, a way to sweep back on several threads.
	backward map[int]*backSweep
}

func (e *Evaluator) prepareLocal() {
	groups := e.nodeGroups()
	if len(groups) == 0 && isSorted(&e.linear) {
		e.local.matrix = e.linear
	} else {
		e.assembleLocal(groups)
	}
	for k := range e.objectiveStages {
		e.prepareBackSweep(k)
	}
}

func isSorted(a *matrix) bool {
	for i := range a.lines() {
		previous := int32(-1)
		for _, index := range a.indices(i) {
			if index <= previous {
				return false
			}
			previous = index
		}
	}
	return true
}

func (e *Evaluator) assembleLocal(groups []group) {
	termEntries := len(e.inputs)
	if rest := e.objectiveGroups(); len(rest) > 0 {
		termEntries = rest[0].inputs
	}
	places := flat.Make[int32](e.arena, termEntries+len(e.linear.index))
	linearOwners := flat.Make[int32](e.arena, len(e.linear.index))
	for node := range e.nodes {
		for k := e.linear.start[node]; k < e.linear.start[node+1]; k++ {
			linearOwners[k] = int32(e.variables + node)
		}
	}
	a := assemble(e.arena, e.slots(), e.slots(), false, places, func(visit func(lines, indices, places []int32)) {
		visit(linearOwners, e.linear.index, places[termEntries:])
		for k := range groups {
			gr := &groups[k]
			for column := range int32(gr.shape.Width) {
				visit(e.owners[gr.owners:][:gr.count], e.input(gr, column), places[gr.inputs+int(column)*int(gr.count):])
			}
		}
	})
	a.start, a.values = a.start[e.variables:], flat.Make[float64](e.arena, len(a.index))
	e.local = local{matrix: a, base: flat.Make[float64](e.arena, len(a.index))}
	vm.Scatter(e.local.base, 0, places[termEntries:], 1, e.linear.values)
	copy(a.values, e.local.base)
	for _, p := range []*phase{&e.objectivePhase, &e.rowPhase} {
		p.partials = e.newJob(e.groupsOf(p.from, p.to), symbolic.Gradient, func(gr *group) ([]int32, bool) {
			return places[gr.inputs:][:int(gr.count)*gr.shape.Width], true
		})
	}
}

// needPartials brings a phase's rows of the local matrix to the latest point.
func (e *Evaluator) needPartials(p *phase) {
	if p.hasPartials {
		return
	}
	if e.branches != nil {
		e.computePartials(&e.objectivePhase)
		e.computePartials(&e.rowPhase)
		e.muteUnusedNodes()
		return
	}
	if p == &e.rowPhase && e.shared {
		e.needPartials(&e.objectivePhase)
	}
	e.computePartials(p)
}

func (e *Evaluator) computePartials(p *phase) {
	p.hasPartials = true
	from, to := e.local.start[e.stages[p.from].node], e.local.start[e.stages[p.to].node]
	if e.local.base == nil || len(p.partials.runs) == 0 && e.branches == nil {
		return
	}
	if e.innerNodes > 0 {
		e.needValues(p)
	}
	copy(e.local.values[from:to], e.local.base[from:to])
	e.runJob(&p.partials, e.values, e.local.values)
}

// muteUnusedNodes zeroes the derivatives of the nodes that serve only branches
// not taken. They may be NaN, which no zero factor would undo.
func (e *Evaluator) muteUnusedNodes() {
	e.needObjectivePartials()
	used := e.adjoints[e.variables:]
	clear(used[copy(used, e.objectivePartials):])
	for node := e.nodes - 1; node >= 0; node-- {
		slots, partials := e.local.line(node)
		isUsed := node >= e.innerNodes || used[node] != 0
		for k, slot := range slots {
			switch {
			case !isUsed && !isFinite(partials[k]):
				partials[k] = 0
			case isUsed && (partials[k] != 0 || !e.branches[node]):
				e.adjoints[slot] = 1
			}
		}
	}
}

func isFinite(value float64) bool { return math.Abs(value) <= math.MaxFloat64 }

// Gradient sets grad to the gradient of f, and returns f(x).
func (e *Evaluator) Gradient(grad, x []float64) float64 {
	grad, x = grad[:e.variables], x[:e.variables]
	if e.objectiveNodes == 0 {
		return e.ownDerivatives(grad, x)
	}
	e.moveTo(x)
	e.needPartials(&e.objectivePhase)
	value := e.differentiateObjective()
	e.sweepBack(e.objectiveStages, e.adjoints)
	copy(grad, e.adjoints)
	return value
}

// ownDerivatives returns f, and sets target to its derivatives by the slots that it reads itself.
func (e *Evaluator) ownDerivatives(target, source []float64) float64 {
	o := &e.objective
	clear(target[copy(target, o.dense):])
	vm.Scatter(target, 0, o.nodes, 1, o.coefs)
	return e.runJob(&e.objectiveGradient, source, target) + e.objectiveLinearPart(source)
}

// differentiateObjective leaves the objective's own derivatives in adjoints.
func (e *Evaluator) differentiateObjective() float64 {
	e.needValues(&e.objectivePhase)
	value := e.ownDerivatives(e.adjoints[:e.variables+e.objectiveNodes], e.values)
	copy(e.objectivePartials, e.adjoints[e.variables:])
	e.hasObjectivePartials = true
	return value
}

func (e *Evaluator) needObjectivePartials() {
	if !e.hasObjectivePartials && e.objectiveNodes > 0 {
		e.differentiateObjective()
	}
}

// sweepBack passes the adjoints of the nodes in the first stages on to what they read.
func (e *Evaluator) sweepBack(stages int, adjoints []float64) {
	for k := stages - 1; k >= 0; k-- {
		from, to := int(e.stages[k].node), int(e.stages[k+1].node)
		if s := e.local.backward[k]; s != nil {
			s.adjoints = adjoints
			e.run(s, s.split, adjoints)
		} else {
			e.passBack(from, to, adjoints, adjoints, 0)
		}
	}
}

func (e *Evaluator) passBack(from, to int, adjoints, target []float64, first int) {
	vm.AddColumns(target, first, e.local.start[from:to+1], e.local.index, e.local.values, adjoints[e.variables+from:])
}

// A backSweep is the task of sweeping back through one stage.
type backSweep struct {
	from, to int
	split    *split
	adjoints []float64
}

func (e *Evaluator) prepareBackSweep(stage int) {
	first, last := int(e.stages[stage].node), int(e.stages[stage+1].node)
	start := e.local.start[first : last+1]
	s := newSplit(e.arena, workPerEntry*int(start[last-first]-start[0]), func(w *window, part, parts int) {
		from, to := share(last-first, part, parts)
		w.cover(e.local.index[start[from]:start[to]])
	})
	if s == nil {
		return
	}
	if e.local.backward == nil {
		e.local.backward = map[int]*backSweep{}
	}
	e.local.backward[stage] = &backSweep{from: first, to: last, split: s}
}

func (s *backSweep) runPart(e *Evaluator, _, part, parts int, target []float64, first int) float64 {
	from, to := share(s.to-s.from, part, parts)
	e.passBack(s.from+from, s.from+to, s.adjoints, target, first)
	return 0
}
