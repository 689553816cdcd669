package sites

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
)

// maxDepth is that of the positions of a multipolygon.
const maxDepth = 4

// A scanner reads the nested lists of coordinates of GeoJSON or WKT. In GeoJSON
// a position has brackets of its own; in WKT it is numbers with spaces between them.
type scanner struct {
	rest          string
	opens, closes byte
}

func scanJSON(text string) (nested, error) { return (&scanner{text, '[', ']'}).all() }

func (s *scanner) all() (nested, error) {
	if !s.take(s.opens) {
		return nested{}, errNesting
	}
	list, err := s.list(1)
	if s.peek(); err == nil && s.rest != "" {
		err = fmt.Errorf("has %s after its coordinates", quote(s.rest))
	}
	return list, err
}

// peek skips spaces and returns the next byte, or 0 at the end.
func (s *scanner) peek() byte {
	for ; s.rest != ""; s.rest = s.rest[1:] {
		if s.rest[0] > ' ' {
			return s.rest[0]
		}
	}
	return 0
}

func (s *scanner) take(b byte) bool {
	if s.peek() != b {
		return false
	}
	s.rest = s.rest[1:]
	return true
}

// list reads what follows an opening bracket.
func (s *scanner) list(depth int) (list nested, err error) {
	if s.take(s.closes) {
		return list, nil
	}
	if depth > maxDepth {
		return list, errNesting
	}
	if s.opens == '[' && s.peek() != '[' {
		list.position, err = s.position()
	} else {
		list.items, err = s.items(depth)
	}
	if err == nil && !s.take(s.closes) {
		err = errors.New("has coordinates whose brackets do not close")
	}
	return list, err
}

func (s *scanner) items(depth int) (items []nested, err error) {
	for more := true; more && err == nil; more = s.take(',') {
		var item nested
		if s.take(s.opens) {
			item, err = s.list(depth + 1)
		} else {
			item.position, err = s.position()
		}
		items = append(items, item)
	}
	return items, err
}

// position reads x and y, and passes over a height or a measure.
func (s *scanner) position() ([]float64, error) {
	position := make([]float64, 0, 2)
	for count := 1; ; count++ {
		s.peek()
		end := strings.IndexAny(s.rest, " \t\n,()[]")
		if end < 0 {
			end = len(s.rest)
		}
		word := s.rest[:end]
		if s.rest = s.rest[end:]; word == "" || count > 4 {
			return nil, errNesting
		}
		if count <= 2 {
			value, err := strconv.ParseFloat(strings.Trim(word, `"`), 64)
			if err != nil || math.IsNaN(value) || math.IsInf(value, 0) {
				return nil, fmt.Errorf("has the coordinate %s, which is not a finite number", quote(word))
			}
			position = append(position, value)
		}
		if next := s.peek(); next == s.closes || next == 0 || next == ',' && (s.opens == '(' || !s.take(',')) {
			return position, nil
		}
	}
}

var wktHead = regexp.MustCompile(`(?i)^(?:SRID=(\d+);)?\s*([a-z]+?)\s*(?:zm|z|m)?\s*(\(|EMPTY$)`)

// parseWKT reads well-known text, and returns the EPSG code that it may start with.
func parseWKT(text string) (outline shape, code string, err error) {
	head := wktHead.FindStringSubmatch(text)
	if head == nil {
		return outline, "", fmt.Errorf("has the geometry %s, which is not WKT such as POLYGON ((0 0, 1 0, 0 1, 0 0))", quote(text))
	}
	if head[3] != "(" {
		return outline, head[1], nil
	}
	kind := strings.ToLower(head[2])
	if err := checkKind(kind); err != nil {
		return outline, "", err
	}
	coordinates, err := (&scanner{text[len(head[0])-1:], '(', ')'}).all()
	if err == nil {
		err = outline.add(kind, coordinates)
	}
	return outline, head[1], err
}
