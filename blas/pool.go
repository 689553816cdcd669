package blas

import (
	"runtime"
	"sync/atomic"
	"time"
)

// lingerTime is how long a helper waits for the next job before it exits. It
// spans the gaps between the passes of one iteration, and is too short for a
// host program to notice.
const lingerTime = 200 * time.Microsecond

// The gate word holds a job number, whether helpers may still join that job,
// and how many are inside it.
const (
	gateInside = 1<<20 - 1
	gateOpen   = 1 << 20
	gateJob    = 1 << 21
)

// A Pool spreads tasks over threads. Its helpers start on demand and exit when
// idle, so it needs no closing. One goroutine at a time may use a Pool.
type Pool struct {
	shares []share
	do     func(worker, task int)
	gate   atomic.Uint64
	panics atomic.Pointer[any]
	pass   pass
}

// A share is the run of tasks that one worker takes first. Giving a worker the
// same run in every job keeps its data in that core's cache.
type share struct {
	left  atomic.Uint64 // the first task not yet taken, and above it the end of the run
	alive atomic.Bool
	help  func() // bound once, so that starting a helper allocates nothing
	_     [104]byte
}

// NewPool returns a pool of at most that many threads, the caller's included.
// Zero or less means every core.
func NewPool(threads int) *Pool {
	if cores := runtime.GOMAXPROCS(0); threads <= 0 || threads > cores {
		threads = cores
	}
	p := &Pool{shares: make([]share, threads)}
	for worker := 1; worker < threads; worker++ {
		p.shares[worker].help = func() { p.help(worker) }
	}
	return p
}

// Threads returns the number of workers. A nil Pool has one.
func (p *Pool) Threads() int {
	if p == nil {
		return 1
	}
	return len(p.shares)
}

// Run calls do once for each task in [0, tasks) and returns when all are done.
// The worker number is below Threads, and no two calls that overlap in time
// share it; the caller is worker 0. A panic in do is raised on the caller.
// Run allocates nothing if do was made beforehand, and do must not use the pool.
func (p *Pool) Run(tasks int, do func(worker, task int)) {
	threads := p.Threads()
	if threads == 1 || tasks <= 1 {
		for task := range tasks {
			do(0, task)
		}
		return
	}
	p.do = do
	for worker := range p.shares {
		p.shares[worker].left.Store(uint64(worker*tasks/threads) | uint64((worker+1)*tasks/threads)<<32)
	}
	p.gate.Add(gateJob | gateOpen)
	for worker := 1; worker < min(threads, tasks); worker++ {
		if s := &p.shares[worker]; !s.alive.Load() {
			s.alive.Store(true)
			go s.help()
		}
	}
	p.work(0)
	p.closeGate()
	p.do = nil
	if value := p.panics.Swap(nil); value != nil {
		panic(*value)
	}
}

// closeGate turns late helpers away and waits for those inside.
func (p *Pool) closeGate() {
	p.gate.And(^uint64(gateOpen))
	var waitingSince time.Time
	for spins := 1; p.gate.Load()&gateInside != 0; spins++ {
		switch {
		case spins%1024 != 0:
		case waitingSince.IsZero():
			waitingSince = time.Now()
		case time.Since(waitingSince) > 5*lingerTime:
			// The helper has a long task or has lost its core: stop competing with it.
			time.Sleep(time.Microsecond)
		}
	}
}

// work empties the worker's own share, and then those of the others.
func (p *Pool) work(worker int) {
	defer p.keepPanic()
	for k := range p.shares {
		s := &p.shares[(worker+k)%len(p.shares)]
		for task, ok := s.take(k == 0); ok; task, ok = s.take(k == 0) {
			p.do(worker, task)
		}
	}
}

// take gives the owner the first task that is left and anyone else the last, so
// that the tasks that change cores are the same few in every job.
func (s *share) take(owner bool) (task int, ok bool) {
	for {
		left := s.left.Load()
		first, end := uint32(left), uint32(left>>32)
		switch {
		case first == end:
			return 0, false
		case owner && s.left.CompareAndSwap(left, left+1):
			return int(first), true
		case !owner && s.left.CompareAndSwap(left, left-1<<32):
			return int(end - 1), true
		}
	}
}

func (p *Pool) keepPanic() {
	if value := recover(); value != nil {
		kept := value
		p.panics.CompareAndSwap(nil, &kept)
	}
}

func (p *Pool) help(worker int) {
	defer p.shares[worker].alive.Store(false)
	var lastJob uint64
	idleSince := time.Now()
	for spins := 1; ; spins++ {
		gate := p.gate.Load()
		if gate&gateOpen != 0 && gate/gateJob != lastJob && p.gate.CompareAndSwap(gate, gate+1) {
			lastJob = gate / gateJob
			p.work(worker)
			p.gate.Add(^uint64(0))
			idleSince = time.Now()
		} else if spins%256 == 0 && time.Since(idleSince) > lingerTime {
			return
		}
	}
}
