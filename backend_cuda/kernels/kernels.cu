// The kernels of BLEST (Elbek and Kaya), for NVRTC. After a change here or in an
// included file, run `make ptx`: the PTX is what runs, in the tests too.
//
// Each kernel is launched cooperatively, with whole warps, and works with any
// number of blocks. A loop that holds a warp instruction runs equally often in
// all lanes; a lane with nothing to do takes part with zeros.

// Each file builds on those before it.
#include "args.cuh"
#include "gpu.cuh"
#include "grid.cuh"
#include "slices.cuh"
#include "pull.cuh"
#include "levels.cuh"

#include "search.cuh"
#include "eager.cuh"
#include "lazy.cuh"
#include "meet.cuh"

#include "multi_layout.cuh"
#include "multi_sums.cuh"
#include "multi_levels.cuh"
#include "multi.cuh"

#include "bits.cuh"
#include "arithmetic.cuh"
#include "numbers.cuh"
#include "product.cuh"
#include "steps.cuh"

// The numbers are the threads of a block and the blocks that an SM must hold,
// which bounds the registers: the most with which a kernel does not spill where it
// is the default. Large blocks make a grid sync cheaper.
KERNEL(eagerTensor, SearchArgs, 512, 2) { searchEagerly<true>(a); }
KERNEL(eagerInteger, SearchArgs, 512, 2) { searchEagerly<false>(a); }
KERNEL(lazyTensor, SearchArgs, 512, 3) { searchLazily<true>(a); }
KERNEL(lazyInteger, SearchArgs, 512, 3) { searchLazily<false>(a); }
KERNEL(meet, MeetArgs, 256, 3) { searchFromBothEnds(a); }
KERNEL(multiTensor, MultiArgs, 256, 3) { searchBatch<true>(a); }
KERNEL(multiInteger, MultiArgs, 256, 3) { searchBatch<false>(a); }
KERNEL(pack, PackArgs, 256, 3) { packBatchLevels(a); }
KERNEL(plainStepsTensor, StepsArgs, 512, 3) { runSteps<true, true>(a); }
KERNEL(plainStepsInteger, StepsArgs, 512, 3) { runSteps<false, true>(a); }
KERNEL(stepsTensor, StepsArgs, 512, 2) { runSteps<true, false>(a); }
KERNEL(stepsInteger, StepsArgs, 512, 2) { runSteps<false, false>(a); }
