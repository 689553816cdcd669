package modelcmd

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/goopt/goopt/solver"
)

const optionsVariable = "goopt_options"

// The bits of the option wantsol.
const (
	wantFile = 1 << iota
	wantVariables
	wantDuals
	wantNoSummary
)

type setting struct{ key, value string }

// setOptions reads settings written as key=value, key = value or key value.
func (r *request) setOptions(text string) error {
	for text = trimSpace(text); text != ""; text = trimSpace(text) {
		var s setting
		s.key, text = cutBefore(text, func(c rune) bool { return c == '=' || unicode.IsSpace(c) })
		if s.key = strings.ToLower(s.key); s.key == "version" {
			r.showVersion = true
			continue
		}
		var err error
		if s.value, text, err = cutValue(trimSpace(strings.TrimPrefix(trimSpace(text), "="))); err != nil {
			return fmt.Errorf("option %s: %w", s.key, err)
		}
		if err := r.set(s); err != nil {
			return err
		}
	}
	return nil
}

func (r *request) set(s setting) (err error) {
	if s.key != "wantsol" {
		err = r.options.Set(s.key, s.value)
	} else if r.wantSol, err = strconv.Atoi(s.value); err != nil || r.wantSol < 0 || r.wantSol >= 2*wantNoSummary {
		err = fmt.Errorf("option wantsol: it must be a whole number from 0 to 15, not %q", s.value)
	}
	r.settings = append(slices.DeleteFunc(r.settings, func(old setting) bool { return old.key == s.key }), s)
	return err
}

func (r *request) isSet(key string) bool {
	return slices.ContainsFunc(r.settings, func(s setting) bool { return s.key == key })
}

// solveOptions returns the options with the defaults that depend on who is calling.
func (r *request) solveOptions() solver.Options {
	options := r.options
	if !r.isSet("outlev") && !r.ampl && !r.json && r.wantSol&wantNoSummary == 0 {
		options.OutLev = 1
	}
	return options
}

func trimSpace(text string) string { return strings.TrimLeftFunc(text, unicode.IsSpace) }

func cutBefore(text string, ends func(rune) bool) (before, rest string) {
	if at := strings.IndexFunc(text, ends); at >= 0 {
		return text[:at], text[at:]
	}
	return text, ""
}

// cutValue takes a word, or a string in either quote, within which that quote is doubled.
func cutValue(text string) (value, rest string, err error) {
	if text == "" || text[0] != '"' && text[0] != '\'' {
		value, rest = cutBefore(text, unicode.IsSpace)
		return value, rest, nil
	}
	mark := text[:1]
	for rest = text[1:]; ; rest = rest[1:] {
		part, after, closed := strings.Cut(rest, mark)
		if !closed {
			return "", "", errors.New("its value has no closing quote")
		}
		if value, rest = value+part, after; !strings.HasPrefix(rest, mark) {
			return value, rest, nil
		}
		value += mark
	}
}

func quote(value string) string { return `"` + strings.ReplaceAll(value, `"`, `""`) + `"` }
