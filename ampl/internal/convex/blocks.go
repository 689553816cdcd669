package convex

import (
	"errors"
	"slices"

	"github.com/goopt/goopt/solver/set"
)

// maxIntersection bounds rows × variables in a block that is projected on by
// iteration, which keeps a vector for each row.
const maxIntersection = 1 << 22

var (
	errInexact  = errors.New("the rows form no set with an exact projection")
	errTooLarge = errors.New("it is tied to too many other rows and variables to project on")
)

// blockSet returns the set of a block's rows and bounds.
func (r *Region) blockSet(b block, clipper *clipper, exact bool) (set.Set, kind, error) {
	if len(b.rows) == 1 {
		s, kind, whole, err := r.rowSet(b.rows[0], b.vars)
		if whole || err != nil {
			return s, kind, err
		}
	} else if corners := r.polygon(b, clipper); corners != nil {
		if s := set.Polygon(corners); set.Check(s, 2) == nil {
			return s, kindPolygon, nil
		}
	}
	if exact {
		return nil, 0, errInexact
	}
	s, err := r.intersection(b)
	return s, kindIntersection, err
}

// rowSet returns the set of row k over vars, and whether it also keeps their bounds.
func (r *Region) rowSet(k int, vars []int) (s set.Set, kind kind, whole bool, err error) {
	row := &r.rows[k]
	lower, upper := r.bounds(vars)
	if row.curve == nil {
		s, kind = linearSet(row, vars, lower, upper)
		whole = true
	} else {
		s, kind, whole = row.curve.set, row.curve.kind, row.curve.within(lower, upper)
	}
	if row.curve != nil && len(row.vars) < len(vars) {
		block := set.Block{Set: s, Variables: make([]int, len(row.vars))}
		for at, j := range row.vars {
			block.Variables[at] = position(vars, j)
		}
		s = set.Product(block)
	}
	if err := set.Check(s, len(vars)); err != nil {
		return nil, 0, false, &RowError{r.model, k, err}
	}
	return s, kind, whole, nil
}

func linearSet(row *row, vars []int, lower, upper []float64) (set.Set, kind) {
	normal := make([]float64, len(vars))
	for at, j := range row.vars {
		normal[position(vars, j)] = row.coefs[at]
	}
	least, most := row.lower-row.constant, row.upper-row.constant
	total := most / normal[0]
	isSimplex := least == most && total > 0
	for k := 0; isSimplex && k < len(vars); k++ {
		isSimplex = normal[k] == normal[0] && lower[k] == 0 && upper[k] >= total
	}
	if isSimplex {
		return set.Simplex(total), kindSimplex
	}
	return set.Slab(normal, least, most, lower, upper), kindSlab
}

func position(vars []int, j int32) int {
	at, _ := slices.BinarySearch(vars, int(j))
	return at
}

func (r *Region) intersection(b block) (set.Set, error) {
	if len(b.rows)*len(b.vars) > maxIntersection {
		return nil, &RowError{r.model, b.rows[0], errTooLarge}
	}
	var parts []set.Set
	for _, k := range b.rows {
		s, _, _, err := r.rowSet(k, b.vars)
		if err != nil {
			return nil, err
		}
		parts = append(parts, s)
	}
	return set.Intersection(append(parts, set.Box(r.bounds(b.vars)))...), nil
}

// polygon returns the corners of a block of linear rows in two variables, or nil
// if it is no such block, is unbounded or has no interior.
func (r *Region) polygon(b block, c *clipper) [][2]float64 {
	if len(b.vars) != 2 {
		return nil
	}
	c.reset()
	for _, k := range b.rows {
		row := &r.rows[k]
		if row.curve != nil {
			return nil
		}
		c.addRange(row.inPlane(b.vars), row.lower-row.constant, row.upper-row.constant)
	}
	c.addRange([2]float64{1, 0}, r.model.Lower[b.vars[0]], r.model.Upper[b.vars[0]])
	c.addRange([2]float64{0, 1}, r.model.Lower[b.vars[1]], r.model.Upper[b.vars[1]])
	return c.corners()
}

// inPlane returns the row's coefficients for the two variables of its block.
func (row *row) inPlane(vars []int) (normal [2]float64) {
	for at, j := range row.vars {
		if int(j) == vars[0] {
			normal[0] = row.coefs[at]
		} else {
			normal[1] = row.coefs[at]
		}
	}
	return normal
}
