// The kernels of BLEST (Elbek and Kaya), for NVRTC and for the stand-in.
// After a change here or in an included file, run `make ptx`.
//
// Each kernel is launched cooperatively, with whole warps, and works with any
// number of blocks. A loop that holds a warp instruction runs equally often in
// all lanes; a lane with nothing to do takes part with zeros.

#include "args.cuh"
#ifdef __CUDACC__
#include "gpu.cuh"
#endif

#include "grid.cuh"
#include "slices.cuh"
#include "pull.cuh"
#include "levels.cuh"
#include "search.cuh"
#include "eager.cuh"
#include "lazy.cuh"
#include "multi.cuh"
#include "elementwise.cuh"
#include "product.cuh"

// The numbers are the threads of a block and the blocks that an SM must hold,
// which bounds the registers: the most with which no architecture spills. Large
// blocks make a grid sync cheaper.
KERNEL(eagerTensor, SearchArgs, 512, 2) { searchEagerly<true>(a); }
KERNEL(eagerInteger, SearchArgs, 512, 2) { searchEagerly<false>(a); }
KERNEL(lazyTensor, SearchArgs, 512, 2) { searchLazily<true>(a); }
KERNEL(lazyInteger, SearchArgs, 512, 3) { searchLazily<false>(a); }
KERNEL(multiTensor, MultiArgs, 256, 2) { searchBatch<true>(a); }
KERNEL(multiInteger, MultiArgs, 256, 3) { searchBatch<false>(a); }
KERNEL(productTensor, ProductArgs, 512, 2) { maskedProduct<true>(a); }
KERNEL(productInteger, ProductArgs, 512, 2) { maskedProduct<false>(a); }
KERNEL(combine, CombineArgs, 256, 4) { combineBits(a); }
KERNEL(count, CountArgs, 256, 4) { countBits(a); }
KERNEL(insert, InsertArgs, 256, 4) { insertBits(a); }
