package sites

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/goopt/goopt/solver/location"
)

// A row is the cells of one line of a table.
type row struct {
	number int
	cells  []string
}

func (r row) cell(column int) string {
	if column < 0 || column >= len(r.cells) {
		return ""
	}
	return r.cells[column]
}

// eachRow visits the rows that hold data.
func (t *table) eachRow(visit func(row) error) error {
	reader := newCSVReader(t.body, t.delimiter)
	for {
		cells, err := reader.Read()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		filled := 0
		for i, cell := range cells {
			if cells[i] = strings.TrimFunc(cell, isBlank); cells[i] != "" {
				filled = i + 1
			}
		}
		line, _ := reader.FieldPos(0)
		r := row{t.headerRow + line - 1, cells[:filled]}
		if filled == 0 || line == 1 || r.number == t.unitsRow || r.number == t.totalRow || t.repeatsHeader(r) || filled == 1 && cells[0][0] == '#' {
			continue
		}
		if filled > len(t.names) {
			return fmt.Errorf("row %d has %d cells, but the header has %d; a cell that holds %q must be in double quotes",
				r.number, filled, len(t.names), t.delimiter)
		}
		if err := visit(r); err != nil {
			return err
		}
	}
}

func (t *table) repeatsHeader(r row) bool {
	column := max(t.x, t.wkt)
	return strings.EqualFold(r.cell(column), tidy(t.names[column]))
}

// tableReader turns rows into sites.
type tableReader struct {
	*Map
	*table
	numbers numbers

	// For a row per vertex:
	idsRepeat bool // so they are those of polygons, and not of rows
	index     map[[2]string]int
	current   int // the polygon of the last row, or −1
	respelled bool
}

// readTable reads a CSV with a row for each vertex, or with a WKT column.
func (m *Map) readTable(text []byte, options Options) error {
	t, err := findTable(text)
	if err != nil {
		return err
	}
	if err := t.chooseColumns(m, options); err != nil {
		return err
	}
	r := tableReader{Map: m, table: t, numbers: newNumbers(options.Decimal, '.'), index: map[[2]string]int{}, current: -1}
	if t.delimiter == ';' {
		r.numbers.usual = ','
	}
	if t.wkt >= 0 {
		t.x, t.y = -1, -1
	}
	if err := r.survey(); err != nil {
		return err
	}
	if t.wkt >= 0 {
		return t.eachRow(r.readShape)
	}
	if err := t.eachRow(r.readVertex); err != nil {
		return err
	}
	for i, ring := range m.Polygons {
		m.Polygons[i] = withoutClosingVertex(ring)
	}
	if len(m.Polygons) > 1 && !slices.ContainsFunc(m.Polygons, func(ring []location.Point) bool { return len(ring) > 1 }) {
		m.note("every row was read as a point of its own; the vertices of a polygon must share a name")
	}
	return nil
}

var (
	unitCell  = regexp.MustCompile(`(?i)^[\[(]?(|-|k?m|ft|feet|met(er|re)s?|°|deg(rees?)?)[\])]?$`)
	totalCell = regexp.MustCompile(`(?i)^((grand )?totals?|sum|summe|gesamt|somme):?$`)
)

// survey learns the decimal mark, what the ids are of, and which rows and columns hold no data.
func (r *tableReader) survey() error {
	var first, previous, last row
	var hasNames, hasIDs bool
	err := r.eachRow(func(row row) error {
		for _, column := range [...]int{r.x, r.y, r.weight} {
			r.numbers.observe(row.cell(column))
		}
		hasNames, hasIDs = hasNames || row.cell(r.name) != "", hasIDs || row.cell(r.id) != ""
		r.idsRepeat = r.idsRepeat || last.number > 0 && row.cell(r.id) == last.cell(r.id)
		if previous, last = last, row; first.number == 0 {
			first = row
		}
		return nil
	})
	if !hasNames {
		r.name = -1
	}
	if !hasIDs {
		r.id = -1
	}
	if cell := first.cell(max(r.x, r.wkt)); cell != "" && unitCell.MatchString(cell) && unitCell.MatchString(first.cell(r.y)) {
		r.unitsRow = first.number
	}
	if totalCell.MatchString(last.cell(0)) && last.cell(0) != previous.cell(0) && !wktHead.MatchString(last.cell(r.wkt)) {
		r.totalRow = last.number
		r.note("row %d was taken for a total and left out", last.number)
	}
	return err
}

func (r *tableReader) number(row row, column int) (float64, error) {
	if row.cell(column) == "" {
		return 0, fmt.Errorf("row %d has nothing in column %s", row.number, quote(r.names[column]))
	}
	value, err := r.numbers.parse(row.cell(column))
	if err != nil {
		err = fmt.Errorf("row %d, column %s: %w", row.number, quote(r.names[column]), err)
	}
	return value, err
}

func (r *tableReader) siteOf(row row) (s site, err error) {
	s = site{name: tidy(unescapeCell(row.cell(r.name))), place: row.number, hub: isYes(row.cell(r.hub))}
	if id := row.cell(r.id); id != "" && (r.wkt >= 0 || r.idsRepeat || r.name < 0) {
		s.id = tidy(unescapeCell(id))
	}
	if s.hasWeight = row.cell(r.weight) != ""; s.hasWeight {
		s.weight, err = r.number(row, r.weight)
	}
	return s, err
}

func (r *tableReader) readShape(row row) error {
	s, err := r.siteOf(row)
	if err != nil {
		return err
	}
	var outline shape
	if text := row.cell(r.wkt); text != "" {
		var code string
		if outline, code, err = parseWKT(text); err != nil {
			return fmt.Errorf("%s %w", r.describe(s), err)
		}
		if code != "" && r.crs == nil {
			r.crs = fmt.Appendf(nil, `{"type":"name","properties":{"name":"urn:ogc:def:crs:EPSG::%s"}}`, code)
		}
	}
	return r.add(s, outline)
}

func (r *tableReader) readVertex(row row) error {
	if row.cell(r.x) == "" && row.cell(r.y) == "" {
		r.skipped = append(r.skipped, row.number)
		return nil
	}
	s, siteErr := r.siteOf(row)
	x, xErr := r.number(row, r.x)
	y, yErr := r.number(row, r.y)
	if err := cmp.Or(xErr, yErr, siteErr); err != nil {
		return err
	}
	r.choosePolygon(s)
	r.Polygons[r.current] = append(r.Polygons[r.current], location.Point{X: x, Y: y})
	known := &r.sites[r.current]
	if s.hasWeight {
		if known.hasWeight && known.weight != s.weight {
			return fmt.Errorf("%s has the weight %v, but row %d gives it %v", r.describe(*known), known.weight, row.number, s.weight)
		}
		known.weight, known.hasWeight = s.weight, true
	}
	known.hub = known.hub || s.hub
	return nil
}

// choosePolygon finds or starts the polygon of a row. A row with no name
// continues the last polygon, as it does below a merged cell.
func (r *tableReader) choosePolygon(s site) {
	named := r.name >= 0 || r.id >= 0
	if named && r.current >= 0 {
		last := r.sites[r.current]
		if (s.name == "" || s.name == last.name) && (s.id == nil || s.id == last.id) {
			return
		}
	}
	key := [2]string{strings.ToLower(norm.NFKC.String(s.name)), strings.ToLower(textOf(s.id))}
	var seen bool
	if r.current, seen = r.index[key]; !seen || !named {
		r.current, r.index[key] = len(r.sites), len(r.sites)
		r.sites, r.Polygons = append(r.sites, s), append(r.Polygons, nil)
	} else if first := r.sites[r.current]; first.label() != s.label() && s.name != "" && !r.respelled {
		r.respelled = true
		r.note("%s was taken as a vertex of %s, since letter case is ignored", r.describe(s), r.describe(first))
	}
}
