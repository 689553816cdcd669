package ampl

import (
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"unicode"

	textunicode "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/goopt/goopt/ampl/internal/nl"
)

// names holds a model's name files, each read when a name is first wanted.
type names struct{ columns, rows func() []string }

func newNames(stub string, h *nl.Header) names {
	list := func(extension string, count int) func() []string {
		return sync.OnceValue(func() []string {
			if stub == "" {
				return nil
			}
			return readNames(stub+extension, count)
		})
	}
	return names{list(".col", h.Variables), list(".row", h.Rows+h.LogicalRows+h.Objectives)}
}

// readNames returns the lines of a name file. Names only serve messages, so a
// file that cannot be read gives none. Nor does one with more than count, which
// is left from another model.
func readNames(path string, count int) []string {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return nil
	}
	file, err := os.Open(path)
	if err != nil {
		return nil
	}
	defer func() { _ = file.Close() }()
	data, err := io.ReadAll(transform.NewReader(file, textunicode.BOMOverride(textunicode.UTF8.NewDecoder())))
	if err != nil {
		return nil
	}
	text := strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(string(data))
	lines := strings.SplitN(strings.TrimRight(text, "\n \t\x1a"), "\n", count+1)
	if len(lines) > count {
		return nil
	}
	for i, line := range lines {
		lines[i] = strings.Map(printable, strings.TrimSpace(line))
	}
	return lines
}

// printable keeps a name from steering a terminal.
func printable(r rune) rune {
	if unicode.IsControl(r) {
		return ' '
	}
	return r
}

func nameOr(list []string, line int, generic string, index int) string {
	if line >= 0 && line < len(list) && list[line] != "" {
		return list[line]
	}
	return fmt.Sprintf("%s[%d]", generic, index+1)
}

// VariableName returns the name of variable i. Without a name file it is AMPL's
// _svar[i+1].
func (m *Model) VariableName(i int) string { return nameOr(m.names.columns(), i, "_svar", i) }

// RowName returns the name of row i. Without a name file it is AMPL's _scon[i+1].
func (m *Model) RowName(i int) string { return nameOr(m.names.rows(), i, "_scon", i) }

// ObjectiveName returns the name of the objective. Without a name file it is AMPL's _sobj[1].
func (m *Model) ObjectiveName() string {
	return nameOr(m.names.rows(), m.source.Header.Rows+m.source.Header.LogicalRows, "_sobj", 0)
}
