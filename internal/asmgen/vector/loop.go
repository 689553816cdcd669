package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const (
	sliceBytes = 24
	// The totals are three sums and one maximum; norms use the last two.
	squaresTotal = 2
	maximumTotal = 3
	// Two sets of totals hide the latency of the additions.
	unroll = 2
	// prefetchBytes is how far ahead each input is asked for. Arithmetic that
	// waits on memory would otherwise keep too few loads in flight.
	prefetchBytes = 384
)

// lanes is four adjacent elements of each of a kernel's vectors.
type lanes struct {
	vectors   []reg.Register
	index     reg.Register
	offset    int
	bypass    bool
	alpha     reg.VecVirtual
	magnitude reg.VecVirtual
	totals    [4]reg.VecVirtual
}

func (l lanes) at(vector int) operand.Mem {
	return operand.Mem{Base: l.vectors[vector], Index: l.index, Scale: 8, Disp: l.offset}
}

func (l lanes) load(vector int) reg.VecVirtual {
	value := build.YMM()
	build.VMOVUPD(l.at(vector), value)
	return value
}

// store writes to the first vector.
func (l lanes) store(value reg.VecVirtual) {
	if l.bypass {
		build.VMOVNTPD(value, l.at(0))
	} else {
		build.VMOVUPD(value, l.at(0))
	}
}

func (l lanes) addProduct(total int, a, b reg.VecVirtual) {
	build.VFMADD231PD(a, b, l.totals[total])
}

func (l lanes) addNorms(value reg.VecVirtual) {
	l.addProduct(squaresTotal, value, value)
	size := build.YMM()
	build.VANDPD(l.magnitude, value, size)
	build.VMAXPD(l.totals[maximumTotal], size, l.totals[maximumTotal])
}

// kernel emits a kernel that reads all its vectors.
func kernel(name string, vectors int, body func(lanes)) { emit(name, vectors, false, body) }

// writingKernel emits a kernel that only writes its first vector, and a variant
// that writes past the cache, for which that vector must be aligned to 32 bytes.
func writingKernel(name string, vectors int, body func(lanes)) {
	emit(name, vectors, false, body)
	emit(name+"Bypass", vectors, true, body)
}

// emit makes a function that runs body over [from, to), a nonempty multiple of
// eight, and sets out to the totals.
func emit(name string, vectors int, bypass bool, body func(lanes)) {
	build.TEXT(name+"AVX2", build.NOSPLIT, "func(v *[5][]float64, alpha float64, from, to int, out *[4]float64)")
	build.Pragma("noescape")
	shared := lanes{index: build.Load(build.Param("from"), build.GP64()), bypass: bypass, alpha: build.YMM(), magnitude: build.YMM()}
	end := build.Load(build.Param("to"), build.GP64())
	table := build.Load(build.Param("v"), build.GP64())
	for k := range vectors {
		base := build.GP64()
		build.MOVQ(operand.Mem{Base: table, Disp: k * sliceBytes}, base)
		shared.vectors = append(shared.vectors, base)
	}
	alpha, err := build.Param("alpha").Resolve()
	if err != nil {
		panic(err)
	}
	build.VBROADCASTSD(alpha.Addr, shared.alpha)
	build.VPCMPEQQ(shared.alpha, shared.alpha, shared.magnitude)
	build.VPSRLQ(operand.Imm(1), shared.magnitude, shared.magnitude)

	var copies [unroll]lanes
	for c := range copies {
		copies[c] = shared
		copies[c].offset = 32 * c
		for t := range copies[c].totals {
			zero := build.YMM()
			build.VXORPD(zero, zero, zero)
			copies[c].totals[t] = zero
		}
	}
	build.Label("loop")
	for k := range vectors {
		if k > 0 || !bypass {
			build.PREFETCHT0(shared.at(k).Offset(prefetchBytes))
		}
	}
	for _, l := range copies {
		body(l)
	}
	build.ADDQ(operand.Imm(4*unroll), shared.index)
	build.CMPQ(shared.index, end)
	build.JLT(operand.LabelRef("loop"))

	if bypass {
		build.SFENCE()
	}
	storeTotals(copies[0], copies[1])
	build.VZEROUPPER()
	build.RET()
}

func storeTotals(a, b lanes) {
	out := build.Load(build.Param("out"), build.GP64())
	for t, total := range a.totals {
		combine := build.VADDPD
		if t == maximumTotal {
			combine = build.VMAXPD
		}
		other := build.XMM()
		combine(b.totals[t], total, total)
		build.VEXTRACTF128(operand.Imm(1), total, other)
		combine(other, total.AsX(), total.AsX())
		build.VUNPCKHPD(total.AsX(), total.AsX(), other)
		combine(other, total.AsX(), total.AsX())
		build.VMOVSD(total.AsX(), operand.Mem{Base: out, Disp: 8 * t})
	}
}
