package sites

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// maxTitleLines is how far down a header is looked for.
const maxTitleLines = 200

var (
	xFields   = []string{"x", "xcoord", "xcoordinate", "coordx", "pointx", "easting", "east", "utmx", "longitude", "lon", "long", "lng"}
	yFields   = []string{"y", "ycoord", "ycoordinate", "coordy", "pointy", "northing", "north", "utmy", "latitude", "lat"}
	wktFields = []string{"wkt", "wktgeom", "geometry", "geom", "thegeom"}
	// idleFields are columns that cannot tell a vertex's polygon.
	idleFields = regexp.MustCompile(`^(|z|m|height|elevation|altitude|order|seq|sequence|index|vertex.*|distance|angle|notes?|comments?)$`)
)

// A table is the rows below a header. A column that is absent is −1.
type table struct {
	fields
	delimiter rune
	body      []byte
	headerRow int
	// The rows of units and of totals, or 0.
	unitsRow, totalRow int

	x, y, wkt, name, id, weight, hub int
}

// findTable looks for the first line that names the coordinates, with any delimiter.
func findTable(text []byte) (*table, error) {
	for row, rest := 1, text; row <= maxTitleLines && len(rest) > 0; row++ {
		for _, delimiter := range ",;\t|" {
			if t := tableAt(rest, delimiter); t != nil {
				t.headerRow = row
				return t, nil
			}
		}
		_, rest, _ = bytes.Cut(rest, []byte("\n"))
	}
	first, _, _ := bytes.Cut(bytes.TrimSpace(text), []byte("\n"))
	return nil, fmt.Errorf("this is not GeoJSON, nor a CSV with a header such as name,x,y or name,WKT: its first line is %s",
		quote(string(first[:min(len(first), 200)])))
}

func tableAt(text []byte, delimiter rune) *table {
	const maxHeaderSize = 1 << 16
	reader := newCSVReader(text[:min(len(text), maxHeaderSize)], delimiter)
	header, err := reader.Read()
	if err != nil || text[0] == '\n' {
		return nil
	}
	t := &table{fields: newFields(header), delimiter: delimiter, body: text}
	t.x, t.y, t.wkt = t.find("", xFields), t.find("", yFields), t.find("", wktFields)
	if len(header) == 1 && strings.ContainsAny(header[0], ",;\t|") {
		return nil // the delimiter is another
	}
	if (t.x < 0 || t.y < 0) && t.wkt < 0 {
		return nil
	}
	return t
}

func newCSVReader(text []byte, delimiter rune) *csv.Reader {
	reader := csv.NewReader(bytes.NewReader(text))
	reader.Comma, reader.FieldsPerRecord = delimiter, -1
	reader.LazyQuotes, reader.TrimLeadingSpace = true, delimiter != '\t'
	return reader
}

// chooseColumns finds the columns beside those of the coordinates.
func (t *table) chooseColumns(m *Map, options Options) error {
	t.name, t.weight = t.find(options.Name, nameFields), t.find(options.Weight, weightFields)
	t.id, t.hub = t.find("", idFields), t.find("", hubFields)
	for choice, column := range map[string]int{options.Name: t.name, options.Weight: t.weight} {
		if choice != "" && column < 0 {
			return fmt.Errorf("there is no column %s; the columns are: %v", quote(choice), t.fields)
		}
	}
	for _, column := range []int{t.x, t.y, t.wkt, t.name, t.weight} {
		if column >= 0 && slices.ContainsFunc(t.names[column+1:], func(name string) bool { return strings.EqualFold(name, t.names[column]) }) {
			return fmt.Errorf("two columns are named %s", quote(t.names[column]))
		}
	}
	if t.wkt >= 0 {
		return nil
	}
	m.geographic = strings.HasPrefix(t.keys[t.x], "l")
	if options.Name != "" {
		t.id = -1
	}
	if t.name >= 0 || t.id >= 0 {
		return nil
	}
	for column, key := range t.keys {
		if idleFields.MatchString(key) || slices.Contains([]int{t.x, t.y, t.weight, t.hub}, column) {
			continue
		}
		if t.name >= 0 {
			return fmt.Errorf("no column is called name or id; say with --name which tells a vertex's polygon: %v", t.fields)
		}
		t.name = column
	}
	if t.name >= 0 {
		m.note("rows with the same %s were taken as the vertices of one polygon; --name chooses another column", quote(t.names[t.name]))
	}
	return nil
}
