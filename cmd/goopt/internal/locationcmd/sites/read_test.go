package sites

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/goopt/goopt/solver/location"
)

// digest spells out what was read.
func digest(m *Map) string {
	var text strings.Builder
	for i, polygon := range m.Polygons {
		if i == m.Hub {
			text.WriteString("*")
		}
		fmt.Fprint(&text, m.Name(i), polygon)
		if m.Weights != nil && i != m.Hub {
			fmt.Fprint(&text, m.Weights[i])
		}
		text.WriteString(" ")
	}
	return strings.TrimSpace(text.String())
}

func encode(t *testing.T, e encoding.Encoding, text string) string {
	t.Helper()
	encoded, err := e.NewEncoder().String(text)
	if err != nil {
		t.Fatal(err)
	}
	return encoded
}

func collection(features ...string) string {
	return `{"type":"FeatureCollection","features":[` + strings.Join(features, ",\n") + `]}`
}

func feature(properties, kind, coordinates string) string {
	return fmt.Sprintf(`{"type":"Feature","properties":{%s},"geometry":{"type":%q,"coordinates":%s}}`, properties, kind, coordinates)
}

func TestEveryFormOfOneMap(t *testing.T) {
	const (
		clean = "name,x,y,weight\nSüd,0,0,\nSüd,1250.5,0,\nSüd,0,-2,\nB,3,4.125,2.5\n"
		want  = "*Süd[{0 0} {1250.5 0} {0 -2}] B[{3 4.125}]2.5"
	)
	german := strings.NewReplacer(",", ";", ".", ",", "\n", "\r\n").Replace(clean)
	tabs := strings.ReplaceAll(clean, ",", "\t")
	for name, text := range map[string]string{
		"clean":           clean,
		"semicolons":      german,
		"a BOM":           "\ufeff" + german,
		"a sep line":      "sep=;\n" + german,
		"thousands":       strings.Replace(german, "1250,5", "1.250,50", 1),
		"spaced digits":   strings.NewReplacer("1250,5", "1\u202f250,5", "-2", "−2").Replace(german),
		"quoted commas":   strings.NewReplacer("1250.5", `"1250,5"`, "4.125", `"4,125"`, "2.5", `"2,5"`).Replace(clean),
		"UTF-16":          encode(t, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), tabs),
		"bare UTF-16":     encode(t, unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), german),
		"a code page":     encode(t, charmap.Windows1252, german),
		"an old Mac":      strings.ReplaceAll(clean, "\n", "\r"),
		"a title":         "Sites, \"May\" 2024;;;\n\n;;;\n" + strings.ReplaceAll(german, "\nB", "\n;;;\n\nB") + ";;;\n",
		"units and total": "name,x,y,weight\n,m,m,\n" + strings.SplitN(clean, "\n", 2)[1] + "Total,1253.5,2.125,2.5\n",
		"letter case":     " NAME , Easting (m) ,NORTHING,Weight\nSüd,0,0\n SÜD ,1250.5,0\nsu\u0308d,0,-2\nB,3,4.125,2.5",
		"merged cells":    ",y,x,polygon,weight\n,0,0,Süd\n,0,1250.5,\n,-2,0,\n,0,0,\n,4.125,3,B,2.5",
		"ids of rows":     "fid,name,x,y,weight\n1,Süd,0,0\n2,B,3,4.125,2.5\n3,Süd,1250.5,0\n4,Süd,0,-2\n",
		"another column":  strings.Replace(clean, "name", "Parzelle", 1),
		"WKT":             "WKT;name;weight\nMultiPolygonZ(((0 0 7,1250.5 0 7, 0 -2 7,0 0 7)));Süd;\n;none;\nPOINT EMPTY;\nPOINT (3 4.125);B;2,5",
		"GeoJSON": collection(feature(`"Name":"Süd"`, "MultiPolygon", "[[[[0,0,9],[1250.5,0,9],[0,-2,9],[0,0,9]]]]"),
			`{"type":"Feature","properties":null,"geometry":null}`, feature(`"id":"B","WEIGHT":"2.5"`, "Point", "[3, 4.125]")),
		"GeoJSON lines": feature(`"name":"Süd"`, "LineString", "[[0,0],[1250.5,0],[0,-2],[0,0]]") + "\n" +
			feature(`"name":"B","weight":2.500`, "MultiPoint", "[[3,4.125]]"),
	} {
		m, err := Read(strings.NewReader(text), Options{})
		if err != nil {
			t.Errorf("%s: %v", name, err)
		} else if got := digest(m); got != want {
			t.Errorf("%s: got %s, want %s", name, got, want)
		}
	}
}

func TestChoicesAndNotes(t *testing.T) {
	const three = "id,name,x,y,people,hub\n7,A,0,0,1\n7,A,0,1,1\n8,A,5,5,2,TRUE\n9,C,6,6,3\n"
	for _, c := range []struct {
		text       string
		options    Options
		want, note string
	}{
		{three, Options{}, "A[{0 0} {0 1}] *A[{5 5}] C[{6 6}]", ""},
		{three, Options{Hub: "c", Weight: "People"}, "A[{0 0} {0 1}]1 A[{5 5}]2 *C[{6 6}]", ""},
		{three, Options{Hub: "7"}, "*A[{0 0} {0 1}] A[{5 5}] C[{6 6}]", ""},
		{three, Options{Hub: "#2", Name: "name"}, "A[{0 0} {0 1} {5 5}] *C[{6 6}]", ""},
		{"x,y\n0,0\n1,1", Options{}, "*1[{0 0}] 2[{1 1}]", "a point of its own"},
		{"name;x;y\nA;1,250;0", Options{}, "*A[{1.25 0}]", ""},
		{"name;x;y\nA;1.250;0", Options{Decimal: "comma"}, "*A[{1250 0}]", ""},
		{"name,lon,lat\nA,9,48", Options{}, "*A[{9 48}]", "degrees"},
		{"name,x,y\nA,9.1834,48.7758", Options{}, "*A[{9.1834 48.7758}]", "degrees"},
		{"name,wkt\nA,SRID=3857;POINT(9.1 48.7)", Options{}, "*A[{9.1 48.7}]", ""},
		{"name,x,y\n\xa3\xf3d\x9f,0,0", Options{Encoding: "windows-1250"}, "*Łódź[{0 0}]", ""},
		{"wkt,w\nPOINT(0 0)\nPOINT(1 0)\nPOINT(2 0),4", Options{}, "*1[{0 0}] 2[{1 0}]1 3[{2 0}]4", "row 3 has no weight"},
		{`{"type":"MultiPoint","coordinates":[[0,0],[900,0],[1,1],[0,900]]}`, Options{Hull: true}, "*1[{0 0} {900 0} {0 900}]", ""},
		{`{"type":"LineString","coordinates":[[0,0],[900,0],[0,1]]}`, Options{}, "*1[{0 0} {900 0} {0 1} {900 0}]", ""},
	} {
		m, err := Read(strings.NewReader(c.text), c.options)
		if err != nil {
			t.Errorf("%q: %v", c.text, err)
			continue
		}
		if notes := strings.Join(m.Notes, "\n"); digest(m) != c.want || !strings.Contains(notes, c.note) || c.note == "" && notes != "" {
			t.Errorf("%q: got %s with the notes %q, want %s and %q", c.text, digest(m), notes, c.want, c.note)
		}
	}
}

func TestErrorsNameTheCauseAndThePlace(t *testing.T) {
	ring := "[[0,0],[9,0],[0,9],[0,0]]"
	for _, c := range []struct {
		text    string
		options Options
		want    string
	}{
		{" \n", Options{}, "empty"},
		{"name,x,y\n", Options{}, "no polygons"},
		{"A,0,0\n", Options{}, "a header such as name,x,y"},
		{"PK\x03\x04", Options{}, "workbook"},
		{"title\n\nname,x,y\nA,0,0\nA,1,n/a", Options{}, `row 5, column "y": "n/a"`},
		{"name,x,y\nA,1.2.3,0", Options{}, `"1.2.3" is not`},
		{"name,x,y\nA,1 2,0", Options{}, `"1 2" is not`},
		{"name,x,y\nA,1,\n", Options{}, `row 2 has nothing in column "y"`},
		{"name,x,y\nA,1,5,2,5", Options{}, "row 2 has 5 cells"},
		{"name;x;y\nA;1.250;0", Options{}, "--decimal"},
		{"name,x,y,x\nA,1,2,3", Options{}, `two columns are named "x"`},
		{"a,b,x,y\n1,2,3,4", Options{}, "--name"},
		{"name,x,y,weight\nA,0,0,1\nA,1,0,2", Options{}, "row 3 gives it 2"},
		{"name,x,y\nA,0,0", Options{Weight: "mass"}, `no column "mass"`},
		{"name,x,y\nA,0,0", Options{Hub: "B"}, `the hub "B"`},
		{"name,wkt\nA,POINT(0 0)\nA,POINT(1 0)", Options{Hub: "A"}, "--hub '#2'"},
		{"name;wkt\nA;POLYGON((0 0,1 1", Options{}, `"A" (row 2) has coordinates whose brackets`},
		{"name;wkt\nA;CURVEPOLYGON((0 0))", Options{}, `type "curvepolygon"`},
		{"wkt\nPOINT" + strings.Repeat("(", 1e6), Options{}, "do not fit"},
		{"{\"type\":\n\"Point\",,}", Options{}, "line 2, column 9"},
		{`{"type":"Feature"`, Options{}, "cut short"},
		{`{"type":"Topology"}`, Options{}, "not GeoJSON"},
		{`{"type":"FeatureCollection","features":7}`, Options{}, "not GeoJSON"},
		{collection(feature("", "Polygon", ring)), Options{}, "feature 1 has coordinates that do not fit"},
		{collection(feature("", "Point", "[1]")), Options{}, "do not fit"},
		{collection(feature("", "Point", "[1,null]")), Options{}, `the coordinate "null"`},
		{collection(feature(`"name":"A"`, "Polygon", "["+ring+","+ring+"]")), Options{}, `"A" (feature 1) has a hole`},
		{collection(feature("", "MultiPolygon", "[["+ring+"],["+ring+"]]")), Options{}, "has 2 parts"},
		{collection(feature(`"weight":"big"`, "Point", "[1,1]")), Options{}, `the weight of feature 1: "big"`},
		{collection(feature(`"people":1`, "Point", "[1,1]")), Options{Weight: "mass"}, `the properties are: "people"`},
	} {
		if _, err := Read(strings.NewReader(c.text), c.options); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%.80q: got the error %v, want %q in it", c.text, err, c.want)
		}
	}
}

func TestOutputsReadBackAndKeepNamesAsText(t *testing.T) {
	const crs = `{"type":"name","properties":{"name":"EPSG:32632"}}`
	text := collection(feature(`"name":"=1+1"`, "Point", "[0.1,1e-9]"), feature(`"name":"<b>\"a\",\nb","weight":3`, "Point", "[-5e6,1e30]"))
	m, err := Read(strings.NewReader(`{"crs":`+crs+","+text[1:]), Options{})
	if err != nil {
		t.Fatal(err)
	}
	for name, want := range map[string]string{"out.csv": "\n'=1+1,", "out.geojson": crs} {
		path := filepath.Join(t.TempDir(), name)
		if err := m.Save(path, []location.Point{m.Polygons[0][0], m.Polygons[1][0]}); err != nil {
			t.Fatal(err)
		}
		saved, err := os.ReadFile(path)
		if err != nil || !strings.Contains(string(saved), want) {
			t.Fatalf("%s lacks %q (%v):\n%s", name, want, err, saved)
		}
		if again, err := Read(strings.NewReader(string(saved)), Options{}); err != nil || digest(again) != digest(m) {
			t.Errorf("%s does not read back (%v):\n%s", name, err, saved)
		}
	}
}

func FuzzRead(f *testing.F) {
	f.Add("name;x;y;weight\nA;1,5;2;3\nB;1.000,5;2;3")
	f.Add("WKT,id\n\"MULTIPOLYGON Z (((0 0 1,1 0 1,0 1 1)))\",1\nPOINT(3 3),2")
	f.Add(collection(feature(`"id":1`, "Polygon", "[[[0,0],[2,0],[1,1],[2,2],[0,2]]]"), feature("", "LineString", "[[0,0],[1,1]]")))
	f.Fuzz(func(t *testing.T, text string) {
		m, err := Read(strings.NewReader(text), Options{Hull: len(text)%2 == 0})
		if err != nil {
			return
		}
		if result, err := location.Solve(t.Context(), m.Problem, nil); err == nil && !(result.Objective >= 0) {
			t.Errorf("the objective is %v", result.Objective)
		}
	})
}
