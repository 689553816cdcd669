package blas

var simdKernels = [kernelCount]kernel{
	dotKernel:         dotAVX2,
	normsKernel:       normsAVX2,
	addScaledKernel:   addScaledAVX2,
	betweenKernel:     betweenAVX2,
	clampKernel:       clampAVX2,
	stepSumsKernel:    stepSumsAVX2,
	secantKernel:      secantAVX2,
	boxResidualKernel: boxResidualAVX2,
	freeStepKernel:    freeStepAVX2,
	boxStepKernel:     boxStepAVX2,
}

var bypassKernels = [kernelCount]kernel{
	addScaledKernel: addScaledBypassAVX2,
	betweenKernel:   betweenBypassAVX2,
	freeStepKernel:  freeStepBypassAVX2,
	boxStepKernel:   boxStepBypassAVX2,
}
