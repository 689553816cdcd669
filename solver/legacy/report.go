package legacy

import (
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
)

// citation is the body of the banner that TANGO's programs print.
var citation = []string{
	"This is the SPECTRAL PROJECTED GRADIENT (SPG) for convex-constrained",
	"optimization. If you use this code, please, cite:",
	"",
	"E. G. Birgin, J. M. Martinez and M. Raydan, Nonmonotone spectral projected",
	"gradient methods on convex sets, SIAM Journal on Optimization 10, pp.",
	"1196-1211, 2000, and",
	"",
	"E. G. Birgin, J. M. Martinez and M. Raydan, Algorithm 813: SPG - software",
	"for convex-constrained optimization, ACM Transactions on Mathematical",
	"Software 27, pp. 340-349, 2001.",
}

var verdicts = [...]string{
	supNormMet:         "Solution was found.",
	tooManyIterations:  "Maximum of iterations reached.",
	tooManyEvaluations: "Maximum of functional evaluations reached.",
}

var routineNames = [...]string{projFailed: "PROJ", evalFFailed: "EVALF", evalGFailed: "EVALG"}

// A report prints what the published programs print, to the character.
type report struct {
	convention Convention
	output     io.Writer
	lastF      float64
}

func (r *report) begin(n int) {
	switch r.convention {
	case TangoFortran:
		rule := strings.Repeat("=", 78)
		text := strings.Replace(banner("%s"), "for convex", "for for convex", 1) // as the original has it
		fmt.Fprintf(r.output, "\n %s\n%s %s\n\n Entry to SPG.\n Number of variables: %s\n", rule, text, rule, fortranI(n, 7))
	case TangoC:
		rule := strings.Repeat("=", 76)
		fmt.Fprintf(r.output, "%s\n%s%s\n\n Entry to SPG.\n Number of Variables: %d\n", rule, banner("%-75s"), rule, n)
	}
}

func banner(lineFormat string) string {
	var text strings.Builder
	for _, line := range citation {
		if line != "" {
			fmt.Fprintf(&text, " "+lineFormat, line)
		}
		text.WriteByte('\n')
	}
	return text.String()
}

func (r *report) iterate(iteration int, f, supNorm float64) {
	r.lastF = f
	var heading, line string
	switch r.convention {
	case Algorithm813:
		line = fmt.Sprintf("ITER= %s F= %s PGINFNORM= %s", fortranI(iteration, 10), fortranD(f, 17, 10), fortranD(supNorm, 17, 10))
	case TangoFortran:
		heading = "\n    ITER          F        GPSUPN\n"
		line = fmt.Sprintf(" %s %s %s", fortranI(iteration, 7), fortranD(f, 16, 8), fortranD(supNorm, 7, 1))
	case TangoC:
		heading = "\n ITER\t F\t\t GPSUPNORM\n"
		line = fmt.Sprintf(" %d\t %s\t %s", iteration, printfE(f), printfE(supNorm))
	}
	if iteration%10 != 0 {
		heading = ""
	}
	fmt.Fprintln(r.output, heading+line)
}

func (r *report) end(end ending, result *Result) {
	const summary = "\n Number of iterations               : %[2]*[3]s\n Number of functional evaluations   : %[2]*[4]s" +
		"\n Objective function value           : %[2]*[5]s\n Sup-norm of the projected gradient : %[2]*[6]s\n"
	const verdict = "\n Flag of SPG: %[1]s\n"
	switch r.convention {
	case TangoFortran:
		fmt.Fprintf(r.output, verdict+summary, verdicts[end], 16,
			fortranI(result.Iter, 7), fortranI(result.FCnt, 7), fortranD(r.lastF, 16, 8), fortranD(result.PGInfN, 7, 1))
	case TangoC:
		fmt.Fprintf(r.output, summary+verdict, verdicts[end], 0,
			strconv.Itoa(result.Iter), strconv.Itoa(result.FCnt), printfE(result.F), printfE(result.PGInfN))
	}
}

func (r *report) failure(failure ending) {
	const opening = "*** There was an error in the user supplied"
	switch r.convention {
	case TangoFortran:
		fmt.Fprintf(r.output, "\n %s subroutine      %-5s ***\n\n", opening, routineNames[failure])
	case TangoC:
		fmt.Fprintf(r.output, "\n\n%s %s subroutine ***\n\n", opening, routineNames[failure])
	}
}

// fortranI is the edit descriptor Iw.
func fortranI(value, width int) string { return fortranField(strconv.Itoa(value), width) }

// fortranD is the edit descriptor 1P,Dw.d.
func fortranD(value float64, width, decimals int) string {
	text := strings.TrimPrefix(strconv.FormatFloat(value, 'E', decimals, 64), "+")
	digits, exponent, finite := strings.Cut(text, "E")
	switch {
	case math.IsInf(value, 0) && width > len("Infinity"):
		text += "inity"
	case finite && len(exponent) > len("+99"):
		text = digits + exponent
	case finite:
		text = digits + "D" + exponent
	}
	return fortranField(text, width)
}

func fortranField(text string, width int) string {
	if len(text) > width {
		return strings.Repeat("*", width)
	}
	return strings.Repeat(" ", width-len(text)) + text
}

// printfE is C's %e.
func printfE(value float64) string {
	return strings.TrimPrefix(strings.ToLower(strconv.FormatFloat(value, 'e', 6, 64)), "+")
}
