package modelcmd

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/goopt/goopt/internal/chart"
	"github.com/goopt/goopt/solver"
)

// A request is a command line.
type request struct {
	// answer, if set, is all there is to do.
	answer func(io.Writer)

	stub         string
	ampl, noEcho bool
	json         bool
	plot         string
	wantSol      int
	writeSol     bool
	showVersion  bool

	options solver.Options
	// settings holds the last value of each key, for the echo.
	settings []setting
}

// IsAMPLFlag reports whether a word says that a modelling system is calling.
func IsAMPLFlag(word string) bool { return strings.HasPrefix(word, "-AMPL") }

// parse reads the command line and, before its options, those of the environment.
func parse(args []string, environment string) (*request, error) {
	r := &request{}
	words, err := r.parseFlags(args)
	if err != nil || r.answer != nil {
		return r, err
	}
	if err := r.setOptions(environment); err != nil {
		return nil, fmt.Errorf("in %s: %w", optionsVariable, err)
	}
	return r, r.setOptions(strings.Join(words, " "))
}

// parseFlags takes the stub and the flags, wherever they stand, and returns the words that set options.
func (r *request) parseFlags(args []string) (words []string, err error) {
	flagsEnded := false
	for len(args) > 0 && err == nil && r.answer == nil {
		word := args[0]
		args = args[1:]
		switch {
		case IsAMPLFlag(word):
			r.ampl = true
		case word == "--" && !flagsEnded:
			flagsEnded = true
		case isFlag(word) && !flagsEnded:
			args, words, err = r.parseFlag(word, args, words)
		case r.stub == "":
			r.stub = word
		default:
			words = append(words, word)
		}
	}
	return words, err
}

// isFlag is false of a negative number, which is an option's value.
func isFlag(word string) bool {
	return len(word) > 1 && word[0] == '-' && !strings.ContainsRune("0123456789.", rune(word[1]))
}

func (r *request) parseFlag(flag string, args, words []string) (_, _ []string, err error) {
	switch name := strings.TrimLeft(flag, "-"); name {
	case "v", "version":
		r.answer = printVersion
	case "?", "h", "help":
		r.answer = printUsage
	case "=":
		r.answer = printOptions
	case "s":
		r.writeSol = true
	case "e":
		r.noEcho = true
	case "json":
		r.json = true
	case "check", "check-derivatives":
		words = append(words, "check_derivatives=yes")
	default:
		name, value, hasValue := strings.Cut(name, "=")
		name = strings.ReplaceAll(strings.ToLower(name), "-", "_")
		if name != "plot" && !slices.ContainsFunc(solver.OptionList(), func(o solver.OptionInfo) bool { return o.Name == name }) {
			return nil, nil, fmt.Errorf("unknown flag %s", flag)
		}
		if !hasValue && len(args) == 0 {
			return nil, nil, fmt.Errorf("%s needs a value", flag)
		}
		if !hasValue {
			value, args = args[0], args[1:]
		}
		if name == "plot" {
			r.plot, err = value, checkPlot(value)
		} else {
			words = append(words, name+"="+quote(value))
		}
	}
	return args, words, err
}

// checkPlot finds before the solve what would keep the plot from being saved after it.
func checkPlot(path string) error {
	if info, err := os.Stat(filepath.Dir(path)); err != nil || !info.IsDir() {
		return fmt.Errorf("cannot write %s: there is no folder %s", path, filepath.Dir(path))
	}
	return chart.Check(path)
}
