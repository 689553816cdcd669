package eval

import "github.com/goopt/goopt/ampl/internal/flat"

// byEntries works a product out for one entry of W after another, and stores
// where each multiplication goes. With short gradients that takes little memory,
// and reads it in order.
type byEntries struct {
	*product
	places, diagonal []int32
}

// productsPerEntry bounds the places stored for each entry of W and G.
const productsPerEntry = 6

var unitGradient = []float64{1}

// newByEntries returns nil if the gradients are too long for it.
func newByEntries(p *product) *byEntries {
	b := &byEntries{product: p}
	most, products := min(productsPerEntry*(len(p.w.index)+len(p.chain.gradients.index)), p.e.entryLimit()), 0
	b.eachEntry(func(left, right []int32, same bool) {
		if same {
			products += len(left) * (len(left) + 1) / 2
		} else {
			products += len(left) * len(right)
		}
		products = min(products, most+1)
	})
	if products > most {
		return nil
	}
	b.places = flat.Make[int32](p.e.arena, products)
	p.matrix = assemble(p.e.arena, p.w.lines(), p.w.lines(), true, b.places, b.listProducts)
	b.diagonal = p.diagonalPlaces(p.e.arena)
	return b
}

// eachEntry visits the patterns of the two gradients that each entry of W joins.
func (b *byEntries) eachEntry(visit func(left, right []int32, same bool)) {
	pattern := func(own []int32) []int32 {
		if b.expands(own[0]) {
			return b.chain.gradients.indices(int(own[0]) - b.e.variables)
		}
		return own
	}
	column := make([]int32, 1)
	for ; int(column[0]) < b.w.lines(); column[0]++ {
		rows := b.w.indices(int(column[0]))
		for k, row := range rows {
			visit(pattern(column), pattern(rows[k:k+1]), row == column[0])
		}
	}
}

func (b *byEntries) listProducts(visit func(lines, indices, places []int32)) {
	const batch = 1024
	var lines, indices []int32
	places := b.places
	flush := func() {
		visit(lines, indices, places)
		lines, indices, places = lines[:0], indices[:0], places[len(lines):]
	}
	b.eachEntry(func(left, right []int32, same bool) {
		for k, line := range left {
			if same {
				right = left[:k+1]
			}
			for _, index := range right {
				lines, indices = append(lines, line), append(indices, index)
			}
			if len(lines) >= batch {
				flush()
			}
		}
	})
	flush()
}

func (b *byEntries) gradient(slot int32) []float64 {
	if !b.expands(slot) {
		return unitGradient
	}
	_, values := b.chain.gradients.line(int(slot) - b.e.variables)
	return values
}

// multiply adds up a T with T + Tᵀ the product, as the programs do for W.
func (b *byEntries) multiply() {
	values, places := b.values, b.places
	clear(values)
	for column := range int32(b.w.lines()) {
		rows, weights := b.w.line(int(column))
		if len(rows) == 0 {
			continue
		}
		left := b.gradient(column)
		for k, row := range rows {
			right := b.gradient(row)
			for i, along := range left {
				factor := weights[k] * along
				if row == column {
					right = left[:i]
					values[places[i]] += factor * along / 2
				}
				for j, place := range places[:len(right)] {
					values[place] += factor * right[j]
				}
				if places = places[len(right):]; row == column {
					places = places[1:]
				}
			}
		}
	}
	double(values, b.diagonal)
}
