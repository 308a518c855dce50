// The floor under a sweep: the time that every core takes to write each cell of the grids once.
#include "base/memory.h"
#include "base/parallel.h"
#include "stock/heightfield/tile.h"

#include <stdio.h>
#include <string.h>

enum { MOST_TILES = 2048 }; // a larger grid is taken in strips, which reuse their memory

static bool write_tile(void *tiles, size_t index, int thread) {
    memset((TileCells *)tiles + index % MOST_TILES, thread + 1, sizeof(TileCells));
    return true;
}

int main(int count, char **arguments) {
    size_t tiles = (count > 1 ? strtoull(arguments[1], NULL, 10) : 4000000) / TILE_CELLS + 1;
    Task task = {0};
    double start = clock_seconds();
    TileCells *memory = memory_block(tiles < MOST_TILES ? tiles : MOST_TILES, sizeof *memory);
    bool ok = memory && parallel_for(&task, "floor", tiles, write_tile, memory);
    printf("write the grids once\t%.4f\ts\n", clock_seconds() - start);
    free(memory);
    return !ok;
}
