// Holds a list of candidates against a batch of points, a register of points at a time.
#include "finish/scallop/ridge_index.h"

#include "math/simd.h"

static float offer(NearestPoints *points, const float (*candidates)[3], int count) {
    Simd furthest = simd(0);
    // Two registers at once, so that neither waits on its own last comparison.
    for (int i = 0; i < BATCH_POINTS; i += 2 * LANES) {
        Simd at[2][3], least[2], nearest[2];
        for (int half = 0; half < 2; half++) {
            for (int axis = 0; axis < 3; axis++)
                at[half][axis] = simd_load(&points->at[axis][i + half * LANES]);
            least[half] = simd_load(&points->distance_squared[i + half * LANES]);
            nearest[half] = (Simd)simd_int(-1);
        }
        for (int k = 0; k < count; k++)
            for (int half = 0; half < 2; half++) {
                Simd x = at[half][0] - candidates[k][0], y = at[half][1] - candidates[k][1];
                Simd z = at[half][2] - candidates[k][2], distance = x * x + y * y + z * z;
                nearest[half] =
                    simd_select(simd_less(distance, least[half]), (Simd)simd_int(k), nearest[half]);
                least[half] = simd_min(distance, least[half]);
            }
        for (int half = 0; half < 2; half++) {
            simd_store(&points->distance_squared[i + half * LANES], least[half]);
            simd_store(&points->nearest[i + half * LANES], nearest[half]);
            furthest = simd_max(least[half], furthest);
        }
    }
    return -simd_least(-furthest);
}

const NearestKernel SIMD_NAME(nearest_kernel) = {offer};
