// Package sites reads a user's polygons from GeoJSON or CSV, and writes the chosen points.
package sites

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/goopt/goopt/solver/location"
)

// Options say how to read a file. The zero value detects everything.
type Options struct {
	// Name and Weight are the columns or properties that hold them.
	Name, Weight string
	// Hub is a polygon's name, its id, or its position counted from 1.
	Hub string
	// Hull accepts shapes that are not convex, and takes their hulls.
	Hull bool
	// Encoding is that of a file that does not declare one.
	Encoding string
	// Decimal is "point" or "comma".
	Decimal string
}

// A Map is a problem, with what its file said beside the geometry.
type Map struct {
	location.Problem
	// Notes tell the user what was assumed or left out.
	Notes []string

	sites      []site // nil for a generated problem
	unit       string // of a site's place: "row" or "feature"
	crs        json.RawMessage
	geographic bool // the file suggests longitude and latitude
	skipped    []int
}

// A site is what is known of a polygon.
type site struct {
	name      string
	id        any // a string or a json.Number, or nil
	place     int
	weight    float64
	hasWeight bool
	hub       bool
}

// Read reads GeoJSON or CSV, which it tells apart by their content.
func Read(r io.Reader, options Options) (*Map, error) {
	m := &Map{Problem: location.Problem{Hull: options.Hull}}
	text, err := m.readText(r, options.Encoding)
	if err != nil {
		return nil, err
	}
	switch start := bytes.TrimSpace(text); {
	case len(start) == 0:
		return nil, errors.New("the file is empty")
	case jsonStart.Match(start[:min(len(start), 1024)]):
		m.unit = "feature"
		err = m.readGeoJSON(text, options)
	default:
		m.unit = "row"
		err = m.readTable(text, options)
	}
	if err != nil {
		return nil, err
	}
	if len(m.Polygons) == 0 {
		return nil, errors.New("the file has no polygons")
	}
	if err := m.ChooseHub(options.Hub); err != nil {
		return nil, err
	}
	m.collectWeights()
	if n := len(m.skipped); n > 0 {
		m.note("%s %d has no geometry and was left out%s", m.unit, m.skipped[0], andMore(n-1))
	}
	if m.looksLikeDegrees() {
		m.note("the coordinates look like degrees of longitude and latitude, but distances are planar; " +
			"for true distances, save the layer in a projected system such as UTM")
	}
	return m, nil
}

var jsonStart = regexp.MustCompile(`^(\{|\[\s*[{\]\[])`)

func (m *Map) note(format string, args ...any) {
	m.Notes = append(m.Notes, fmt.Sprintf(format, args...))
}

func andMore(n int) string {
	if n == 0 {
		return ""
	}
	return fmt.Sprintf(" (and %d more)", n)
}

// add appends a site with a shape, or skips one that is empty.
func (m *Map) add(s site, outline shape) error {
	vertices, err := outline.polygon(m.Hull)
	switch {
	case err != nil:
		return fmt.Errorf("%s %w", m.describe(s), err)
	case len(vertices) == 0 && s.hub:
		return fmt.Errorf("%s is marked as the hub, but has no geometry", m.describe(s))
	case len(vertices) == 0:
		m.skipped = append(m.skipped, s.place)
	default:
		m.sites, m.Polygons = append(m.sites, s), append(m.Polygons, vertices)
	}
	return nil
}

// Name returns a polygon's name, or else its id, or else its position counted from 1.
func (m *Map) Name(index int) string {
	if m.sites != nil {
		if label := m.sites[index].label(); label != "" {
			return label
		}
	}
	return strconv.Itoa(index + 1)
}

func (s site) label() string {
	if s.name == "" && s.id != nil {
		return fmt.Sprint(s.id)
	}
	return s.name
}

// Describe names a polygon in a message.
func (m *Map) Describe(index int) string {
	if m.sites == nil {
		return fmt.Sprintf("polygon %d", index+1)
	}
	return m.describe(m.sites[index])
}

func (m *Map) describe(s site) string {
	if s.label() == "" {
		return fmt.Sprintf("%s %d", m.unit, s.place)
	}
	return fmt.Sprintf("%s (%s %d)", quote(s.label()), m.unit, s.place)
}

// quote shows a user's text in a message.
func quote(text string) string {
	if runes := []rune(text); len(runes) > 60 {
		text = string(runes[:57]) + "..."
	}
	return strconv.Quote(text)
}

// ChooseHub sets the hub by name, id or position. With no choice it is the
// polygon that the file marks, or else the first.
func (m *Map) ChooseHub(choice string) error {
	choice = tidy(choice)
	tests := []func(site) bool{
		func(s site) bool { return s.name == choice },
		func(s site) bool { return strings.EqualFold(s.name, choice) },
		func(s site) bool { return s.id != nil && strings.EqualFold(fmt.Sprint(s.id), choice) },
	}
	if choice == "" {
		tests = []func(site) bool{func(s site) bool { return s.hub }}
	}
	for _, matches := range tests {
		first := slices.IndexFunc(m.sites, matches)
		if first < 0 {
			continue
		}
		if second := first + 1 + slices.IndexFunc(m.sites[first+1:], matches); second > first {
			return fmt.Errorf("both %s and %s could be the hub; choose one with --hub '#%d' or --hub '#%d'",
				m.Describe(first), m.Describe(second), first+1, second+1)
		}
		m.Hub = first
		return nil
	}
	if choice == "" {
		m.noteUnusedHubName()
		return nil
	}
	position, err := strconv.Atoi(strings.TrimPrefix(choice, "#"))
	if err != nil || position < 1 || position > len(m.Polygons) {
		return fmt.Errorf("the hub %s is not the name or id of a polygon, nor a position from 1 to %d", quote(choice), len(m.Polygons))
	}
	m.Hub = position - 1
	return nil
}

func (m *Map) noteUnusedHubName() {
	if i := slices.IndexFunc(m.sites, func(s site) bool { return strings.EqualFold(s.name, "hub") }); i > 0 {
		m.note("the hub is the first polygon, and not %s; --hub chooses another", m.Describe(i))
	}
}

func (m *Map) collectWeights() {
	if !slices.ContainsFunc(m.sites, func(s site) bool { return s.hasWeight }) {
		return
	}
	m.Weights = make([]float64, len(m.sites))
	var missing []int
	for i, s := range m.sites {
		m.Weights[i] = s.weight
		if !s.hasWeight && i != m.Hub {
			m.Weights[i], missing = 1, append(missing, i)
		}
	}
	if len(missing) > 0 {
		m.note("%s has no weight and was given 1%s", m.Describe(missing[0]), andMore(len(missing)-1))
	}
}

// The geographic systems of the EPSG have codes in the four thousands.
var geographicSystem = regexp.MustCompile(`(?i)CRS:?(84|83|27)|\b4\d\d\d\b`)

// looksLikeDegrees wants coordinates in range, and a file that either suggests
// degrees or has numbers too fine to have been typed as an example.
func (m *Map) looksLikeDegrees() bool {
	if m.crs != nil && !geographicSystem.Match(m.crs) {
		return false
	}
	fine := false
	for _, polygon := range m.Polygons {
		for _, p := range polygon {
			if x, y := math.Abs(p.X), math.Abs(p.Y); max(x, y) > 180 || min(x, y) > 90 {
				return false
			}
			fine = fine || math.Mod(p.X, 0.25) != 0 || math.Mod(p.Y, 0.25) != 0
		}
	}
	return fine || m.geographic || m.crs != nil
}
