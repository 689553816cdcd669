package nl

import (
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"
)

func TestNumbersAreCorrectlyRounded(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	words := []string{
		".5", "+16.", "1E+2", "1e5", "1e+020", "inf", "-Infinity", "1e999", "1e-999", "-0", "0.000", "5e-324",
		"9007199254740993", "900719925474099.25", "4503599627370497.5", "123456789012345678901234567890", "0.00000000000000000000000012",
		"0.123456", "0.1234567", "0.12345678", "0.12345678901234", "0.123456789012345", "0.1234567890123456", "0.1234567e-07", "0.1234567e-08",
	}
	for range 100_000 {
		value := random.NormFloat64() * math.Pow10(random.IntN(40)-20)
		words = append(words, strconv.FormatFloat(value, "gef"[random.IntN(3)], random.IntN(21)-1, 64))
	}
	var m memo
	for _, word := range words {
		want, _ := strconv.ParseFloat(word, 64) // a range error comes with the right value
		for _, rest := range []string{"", "\n" + strings.Repeat("1", 30), "\n" + strings.Repeat("2", 30), " 7\r\n"} {
			got, end, ok := m.parseReal([]byte("n"+word+rest), 1)
			if !ok || end != 1+len(word) || math.Float64bits(got) != math.Float64bits(want) {
				t.Fatalf("%q gives %v, %d, %v", word+rest, got, end, ok)
			}
		}
	}
}

func TestOddNumbers(t *testing.T) {
	for _, word := range []string{"nan", "-nan", "NaN"} {
		if value, _, ok := parseReal([]byte(word+"\n"), 0); !ok || !math.IsNaN(value) {
			t.Errorf("%s gives %v, %v", word, value, ok)
		}
	}
	for _, word := range []string{"", "-", ".", "1D2", "1e", "1e+", "1.2.3", "1_000", "0x_1p2", "1,5", "--1", "12345678.9x"} {
		if value, _, ok := parseReal([]byte(word+"\nv1\nv2\n"), 0); ok {
			t.Errorf("%q gives %v", word, value)
		}
	}
}
