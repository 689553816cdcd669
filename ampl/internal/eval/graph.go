package eval

import (
	"github.com/goopt/goopt/ampl/internal/flat"
	"github.com/goopt/goopt/ampl/internal/nl"
)

// A graph is a compiled selection. Its slots are the variables, followed by the
// nodes: those that the objective needs, those that only rows need, and the
// rows. A node is a constant, plus a linear part, plus terms, all over earlier
// slots. The objective is the same, but has no slot.
type graph struct {
	variables int
	// Node k has slot variables + k. The objective needs the first objectiveNodes,
	// and the rows start at node innerNodes.
	nodes, objectiveNodes, innerNodes int
	constants                         []float64
	linear                            matrix
	rowDegrees                        []Degree
	// branches marks the nodes that may pass over a node. It is nil unless one does, or the objective.
	branches []bool
	// shared is set if a row needs one of the objective's nodes.
	shared bool

	// Stage k has the nodes from stages[k].node and the groups from stages[k].group, up
	// to those of stage k + 1. It reads only earlier stages. After the objectiveStages
	// come the other inner stages, the rows' stage, the objective's own, and an end mark.
	stages          []stage
	objectiveStages int
	groups          []group
	// The groups' columns. inputs and owners hold slots.
	inputs, owners []int32
	params         []float64

	objective objective
}

type stage struct{ node, group int32 }

// A group is the terms of one shape in one stage.
type group struct {
	shape        *shape
	stage, count int32
	// Where the group's columns begin, each of count entries.
	// Those for the pairs of inputs in its Hessian are laid out with W.
	inputs, owners, params, pairs int
}

type objective struct {
	constant float64
	degree   Degree
	// dense is the linear part in the variables, or nil; nodes and coefs are that in the nodes.
	dense []float64
	nodes []int32
	coefs []float64
}

func (g *graph) slots() int { return g.variables + g.nodes }

func (g *graph) rowStage() int { return len(g.stages) - 3 }

// groupsOf returns the groups of the stages [from, to).
func (g *graph) groupsOf(from, to int) []group {
	return g.groups[g.stages[from].group:g.stages[to].group]
}

func (g *graph) nodeGroups() []group { return g.groupsOf(0, g.rowStage()+1) }

func (g *graph) objectiveGroups() []group { return g.groupsOf(g.rowStage()+1, g.rowStage()+2) }

// input returns one column of a group's inputs.
func (g *graph) input(gr *group, column int32) []int32 {
	return g.inputs[gr.inputs+int(column)*int(gr.count):][:gr.count]
}

// A layout sorts what a builder found into a graph.
type layout struct {
	*builder
	*graph
	slotOf []int32
}

func newGraph(m *nl.Model, s Selection, arena *flat.Arena) graph {
	b := newBuilder(m, len(s.Rows), arena)
	objectiveStages, shared := b.build(s)
	g := graph{variables: m.Header.Variables, objectiveStages: int(objectiveStages), shared: shared}
	g.stages = make([]stage, b.lastStage+3)
	l := layout{builder: b, graph: &g}
	objective := &b.nodes[len(m.Defined)+len(s.Rows)]
	l.placeNodes(l.sortNodes(), objective)
	l.placeObjective(objective, s.Negate)
	l.placeTerms(l.sortGroups())
	return g
}

// stageIndex turns a builder's stage into a graph's.
func (l *layout) stageIndex(stage int32) int32 {
	if stage > 0 {
		return stage - 1
	}
	return l.lastStage - 1 - stage
}

func (l *layout) slot(variable int32) int32 {
	if variable < l.n {
		return variable
	}
	return l.slotOf[variable-l.n]
}

// sortNodes gives each needed node its slot, and returns the drafts in that order.
func (l *layout) sortNodes() (order []int32) {
	g, drafts := l.graph, l.builder.nodes
	isNode := func(d *draft) bool { return d.stage != 0 && d.stage != objectiveStage }
	next := make([]int32, len(g.stages))
	for k := range drafts {
		if d := &drafts[k]; isNode(d) {
			next[l.stageIndex(d.stage)+1]++
		}
	}
	accumulate(next)
	for k, first := range next {
		g.stages[k].node = first
	}
	g.nodes, g.objectiveNodes, g.innerNodes = int(next[len(next)-1]), int(next[g.objectiveStages]), int(next[g.rowStage()])
	order, l.slotOf = flat.Make[int32](l.arena, g.nodes), flat.Make[int32](l.arena, len(drafts))
	for k := range drafts {
		if d := &drafts[k]; isNode(d) {
			at := &next[l.stageIndex(d.stage)]
			order[*at], l.slotOf[k] = int32(k), l.n+*at
			*at++
		}
	}
	return order
}

func (l *layout) placeNodes(order []int32, objective *draft) {
	g, drafts := l.graph, l.builder.nodes
	most, branches := 0, objective.branches
	for _, k := range order {
		d := &drafts[k]
		most, branches = most+int(d.modelTo-d.modelFrom+d.to-d.from), branches || d.branches
	}
	if branches {
		g.branches = make([]bool, g.nodes)
	}
	g.constants, g.rowDegrees = flat.Make[float64](l.arena, g.nodes), make([]Degree, g.nodes-g.innerNodes)
	a := matrix{start: flat.Make[int32](l.arena, g.nodes+1)}
	a.index, a.values = flat.Make[int32](l.arena, most)[:0], flat.Make[float64](l.arena, most)[:0]
	for node, k := range order {
		d := &drafts[k]
		if g.constants[node] = d.constant; node >= g.innerNodes {
			g.rowDegrees[node-g.innerNodes] = d.degree
		}
		if d.branches {
			g.branches[node] = true
		}
		a.index, a.values = l.appendLinear(a.index, a.values, d)
		a.start[node+1] = int32(len(a.index))
	}
	g.linear = a
}

func (l *layout) appendLinear(slots []int32, values []float64, d *draft) ([]int32, []float64) {
	vars, coefs := l.model.Linear(nl.Function{LinearFrom: d.modelFrom, LinearTo: d.modelTo})
	for k, v := range vars {
		if coefs[k] != 0 {
			slots, values = append(slots, l.slot(v)), append(values, coefs[k])
		}
	}
	for _, e := range l.builder.linear[d.from:d.to] {
		slots, values = append(slots, l.slot(e.variable)), append(values, e.value)
	}
	return slots, values
}

func (l *layout) placeObjective(d *draft, negate bool) {
	o := &l.objective
	o.constant, o.degree = d.constant, d.degree
	add := func(variable int32, value float64) {
		switch {
		case value == 0:
		case variable >= l.n:
			o.nodes, o.coefs = append(o.nodes, l.slot(variable)), append(o.coefs, value)
		default:
			if o.dense == nil {
				o.dense = flat.Make[float64](l.arena, l.variables)
			}
			o.dense[variable] += value
		}
	}
	vars, coefs := l.model.Linear(nl.Function{LinearFrom: d.modelFrom, LinearTo: d.modelTo})
	for k, v := range vars {
		if negate {
			add(v, -coefs[k])
		} else {
			add(v, coefs[k])
		}
	}
	for _, e := range l.builder.linear[d.from:d.to] {
		add(e.variable, e.value)
	}
}

// sortGroups orders the groups by stage, makes room for their columns, and returns where each went.
func (l *layout) sortGroups() (placeOf []int32) {
	g, found := l.graph, l.builder.groups
	next := make([]int32, len(g.stages))
	for k := range found {
		next[l.stageIndex(found[k].stage)+1]++
	}
	accumulate(next)
	for k, first := range next {
		g.stages[k].group = first
	}
	g.groups, placeOf = make([]group, len(found)), make([]int32, len(found))
	for k := range found {
		at := &next[l.stageIndex(found[k].stage)]
		g.groups[*at], placeOf[k] = found[k], *at
		*at++
	}
	var inputs, owners, params int
	for k := range g.groups {
		gr := &g.groups[k]
		gr.inputs, gr.owners, gr.params = inputs, owners, params
		inputs, params = inputs+int(gr.count)*gr.shape.Width, params+int(gr.count)*gr.shape.columns()
		if gr.stage != objectiveStage {
			owners += int(gr.count)
		}
	}
	g.inputs, g.owners = flat.Make[int32](l.arena, inputs), flat.Make[int32](l.arena, owners)
	g.params = flat.Make[float64](l.arena, params)
	return placeOf
}

// placeTerms copies each term's variables and numbers into its group's columns.
func (l *layout) placeTerms(placeOf []int32) {
	g, code := l.graph, &l.model.Code
	filled := make([]int32, len(placeOf))
	for k := range l.terms {
		t := &l.terms[k]
		gr, lane := &g.groups[placeOf[t.group]], int(filled[t.group])
		filled[t.group]++
		s, stride := gr.shape, int(gr.count)
		source, vars, numbers := code, t.vars, t.numbers
		if vars < 0 {
			source, vars, numbers = &l.loose, ^vars, ^numbers
		}
		for column, leaf := range s.leaves {
			g.inputs[gr.inputs+column*stride+lane] = l.slot(source.Vars[vars+leaf])
		}
		for _, leaf := range s.params {
			g.params[gr.params+s.Numbers[leaf].Column*stride+lane] = source.Numbers[numbers+leaf]
		}
		if column := s.Coefficient.Column; column >= 0 {
			g.params[gr.params+column*stride+lane] = t.coefficient
		}
		if gr.stage != objectiveStage {
			g.owners[gr.owners+lane] = l.slotOf[t.owner]
		}
	}
}
