package eval

import "github.com/goopt/goopt/ampl/internal/nl"

// LinearRows holds the rows of a model that are linear or constant.
type LinearRows struct {
	model *nl.Model
	// kind says of each row that it is nonlinear, or plain, or else which of the compiled rows it is.
	kind      []int32
	compiled  matrix
	constants []float64
}

const (
	nonlinearRow = -1
	// A plain row is a number and a linear part that can be handed out as it stands.
	plainRow = -2
)

// FindLinearRows sorts out the rows of m, cheaply and without compiling the nonlinear ones.
func FindLinearRows(m *nl.Model) (*LinearRows, error) {
	l := &LinearRows{model: m, kind: make([]int32, len(m.Rows))}
	if len(m.Rows) == 0 {
		return l, nil
	}
	n := m.Header.Variables
	var finder degreeFinder
	defined := make([]Degree, len(m.Defined))
	degreeOf := func(f nl.Function) Degree {
		degree := finder.find(expressionOf(m, f), n, defined, Linear)
		vars, _ := m.Linear(f)
		for _, v := range vars {
			if degree = max(degree, Linear); int(v) >= n {
				degree = max(degree, defined[int(v)-n])
			}
		}
		return degree
	}
	for k, f := range m.Defined {
		defined[k] = degreeOf(f)
	}
	var toCompile []int
	seenIn := make([]int32, n)
	for i, f := range m.Rows {
		switch {
		case isPlain(m, f, seenIn, int32(i+1)):
			l.kind[i] = plainRow
		case degreeOf(f) > Linear:
			l.kind[i] = nonlinearRow
		default:
			l.kind[i], toCompile = int32(len(toCompile)), append(toCompile, i)
		}
	}
	if len(toCompile) == 0 {
		return l, nil
	}
	return l, l.compile(toCompile)
}

func expressionOf(m *nl.Model, f nl.Function) nl.Code {
	return nl.Code{
		Ops:     m.Code.Ops[f.From.Op:f.To.Op],
		Vars:    m.Code.Vars[f.From.Var:f.To.Var],
		Numbers: m.Code.Numbers[f.From.Number:f.To.Number],
	}
}

func isPlain(m *nl.Model, f nl.Function, seenIn []int32, stamp int32) bool {
	if nl.Op(m.Code.Ops[f.From.Op]) != nl.Number {
		return false
	}
	vars, coefs := m.Linear(f)
	for k, v := range vars {
		if coefs[k] == 0 || seenIn[v] == stamp {
			return false
		}
		seenIn[v] = stamp
	}
	return true
}

// compile reads off the constants and coefficients at the origin.
func (l *LinearRows) compile(rows []int) error {
	e, err := Compile(l.model, Selection{Objective: -1, Rows: rows, Threads: 1})
	if err != nil {
		return err
	}
	origin := make([]float64, e.variables)
	rowOf, cols := e.JacobianPattern()
	values := make([]float64, len(cols))
	l.constants = make([]float64, len(rows))
	e.Rows(l.constants, origin)
	e.Jacobian(values, origin)

	a, k := &l.compiled, 0
	a.start = make([]int32, len(rows)+1)
	for i := range rows {
		for ; k < len(cols) && rowOf[k] == i; k++ {
			if values[k] != 0 {
				a.index, a.values = append(a.index, int32(cols[k])), append(a.values, values[k])
			}
		}
		a.start[i+1] = int32(len(a.index))
	}
	return nil
}

// Row returns row i as constant + Σ coefs[k]·x[vars[k]], if it is linear. The
// variables are distinct and no coefficient is zero. The slices must not be changed.
func (l *LinearRows) Row(i int) (vars []int32, coefs []float64, constant float64, linear bool) {
	switch kind := l.kind[i]; kind {
	case nonlinearRow:
		return nil, nil, 0, false
	case plainRow:
		f := l.model.Rows[i]
		vars, coefs = l.model.Linear(f)
		return vars, coefs, l.model.Code.Numbers[f.From.Number], true
	default:
		vars, coefs = l.compiled.line(int(kind))
		return vars, coefs, l.constants[kind], true
	}
}
