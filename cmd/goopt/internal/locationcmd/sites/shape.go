package sites

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/goopt/goopt/solver/location"
)

// A shape is a geometry of GeoJSON or WKT.
type shape struct {
	parts [][]location.Point // without their holes
	holes int
}

// nested is a position, or a list of such lists.
type nested struct {
	position []float64
	items    []nested
}

// checkKind takes the name of a type of geometry in lower case.
func checkKind(kind string) error {
	switch strings.TrimPrefix(kind, "multi") {
	case "point", "linestring", "polygon":
		return nil
	}
	return fmt.Errorf("has a geometry of type %s, which is not a polygon, a line or a point", quote(kind))
}

// add appends a geometry of a kind that passed checkKind.
func (s *shape) add(kind string, coordinates nested) error {
	if coordinates.position == nil && len(coordinates.items) == 0 {
		return nil
	}
	if single, multiple := strings.CutPrefix(kind, "multi"); multiple && coordinates.position == nil {
		for _, part := range coordinates.items {
			if err := s.add(single, part); err != nil {
				return err
			}
		}
		return nil
	}
	switch {
	case kind == "point" && coordinates.position != nil:
		coordinates = nested{items: []nested{coordinates}}
	case coordinates.position != nil:
		return errNesting
	case kind == "polygon":
		for _, hole := range coordinates.items[1:] {
			s.holes += min(len(hole.items), 1)
		}
		if coordinates = coordinates.items[0]; coordinates.position != nil {
			return errNesting
		}
	}
	path := make([]location.Point, len(coordinates.items))
	for i, item := range coordinates.items {
		if len(item.position) < 2 || kind == "point" && i > 0 {
			return errNesting
		}
		path[i] = location.Point{X: item.position[0], Y: item.position[1]}
	}
	if n := len(path); kind == "linestring" && n > 2 && path[0] != path[n-1] {
		// There and back, an open line is a ring that is convex only if it is straight.
		path = append(path, path[1:n-1]...)
		slices.Reverse(path[n:])
	}
	if len(path) > 0 {
		s.parts = append(s.parts, path)
	}
	return nil
}

var errNesting = errors.New("has coordinates that do not fit its type: a position needs x and y, and a polygon is a list of rings")

// polygon returns the shape as one ring without its closing vertex.
func (s shape) polygon(hull bool) ([]location.Point, error) {
	switch {
	case len(s.parts) == 0:
		return nil, nil
	case len(s.parts) > 1 && !hull:
		return nil, fmt.Errorf("has %d parts, so it %w", len(s.parts), location.ErrNotConvex)
	case s.holes > 0 && !hull:
		return nil, fmt.Errorf("has a hole, so it %w", location.ErrNotConvex)
	case len(s.parts) > 1:
		return location.Hull(slices.Concat(s.parts...)), nil
	}
	return withoutClosingVertex(s.parts[0]), nil
}

func withoutClosingVertex(ring []location.Point) []location.Point {
	if last := len(ring) - 1; last > 0 && ring[0] == ring[last] {
		return ring[:last]
	}
	return ring
}
