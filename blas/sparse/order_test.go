package sparse

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func never() bool { return false }

// eliminateDensely counts the entries under each diagonal by carrying out the elimination.
func eliminateDensely(g *graph, order []int32) (below []int32) {
	position, linked := inverse(order), make([][]bool, g.n)
	for k, v := range order {
		linked[k] = make([]bool, g.n)
		for _, w := range g.neighbors(v) {
			linked[k][position[w]] = true
		}
	}
	for j := range linked {
		var rows []int
		for i := j + 1; i < g.n; i++ {
			if linked[j][i] {
				rows = append(rows, i)
			}
		}
		for _, i := range rows {
			linked[rows[0]][i] = true
		}
		below = append(below, int32(len(rows)))
	}
	return below
}

func TestOrdersArePermutationsAndCountsAreExact(t *testing.T) {
	rng := rand.New(rand.NewPCG(8, 8))
	for trial := range 200 {
		n := 1 + rng.IntN(150)
		g := newGraph(scattered(rng, n, rng.IntN(n<<(trial%5))).definite(rng))
		for _, order := range [][]int32{identity(n), orderByDegree(g, never), orderByDissection(g, nil, never)} {
			if !slices.Equal(slices.Sorted(slices.Values(order)), identity(n)) {
				t.Fatalf("trial %d: %v is no permutation", trial, order)
			}
			tree := newTree(g, order)
			if want := eliminateDensely(g, tree.order); !slices.Equal(tree.below, want) {
				t.Fatalf("trial %d: counts %v, want %v", trial, tree.below, want)
			}
		}
	}
}

func TestOrdersAvoidNeedlessFill(t *testing.T) {
	rng := rand.New(rand.NewPCG(9, 9))
	randomTree := &pattern{n: 3000}
	for i := 1; i < randomTree.n; i++ {
		randomTree.add(i, rng.IntN(i))
	}
	for name, p := range map[string]*pattern{
		"band": band(2000, 7), "arrow": arrow(2000), "tree": randomTree, "two dense rows": bordered(rng, 5000, 2, 1),
	} {
		a := p.definite(rng)
		if got := analyze(t, a, 1).Entries(); got > len(a.Rows)+1 {
			t.Errorf("%s: %d entries for a matrix of %d", name, got, len(a.Rows))
		}
	}
}

// George's dissection of a square mesh has 31/4·n·log₂√n entries, and fewer terms of lower order.
func TestGridsFillNoMoreThanTheTextbookDissection(t *testing.T) {
	rng := rand.New(rand.NewPCG(10, 10))
	for _, stencil := range [][][3]int{fivePoint, sevenPoint, ninePoint} {
		for _, sides := range [][2]int{{100, 100}, {200, 50}} {
			p := grid(sides[0], sides[1], 1, stencil)
			label := rng.Perm(p.n)
			for k := range p.rows {
				p.rows[k], p.cols[k] = label[p.rows[k]], label[p.cols[k]]
			}
			n := float64(p.n)
			if got, limit := analyze(t, p.definite(rng), 2).Entries(), 31.0/8*n*math.Log2(n)-17*n; float64(got) > limit {
				t.Errorf("%v grid with %d neighbors: %d entries, want at most %.0f", sides, 2*len(stencil), got, limit)
			}
		}
	}
}

func TestNewSymmetricMergesRepeatsFromBothTriangles(t *testing.T) {
	a, places := NewSymmetric(3, []int{2, 0, 1, 2}, []int{0, 2, 1, 1})
	if !slices.Equal(a.Start, []int{0, 2, 4, 5}) || !slices.Equal(a.Rows, []int32{0, 2, 1, 2, 2}) || !slices.Equal(places, []int32{1, 1, 2, 3}) {
		t.Errorf("got %+v with the places %v", a, places)
	}
}
