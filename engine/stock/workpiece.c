#include "stock/workpiece.h"

#include <assert.h>

Workpiece workpiece_of(const Surface *surface, size_t until) {
    until = min_size(until, surface->machining->path.count);
    return (Workpiece){surface, until, .operations = surface_operations_begun(surface, until)};
}

void stock_scratch_free(StockScratch *scratch) {
    sweep_scratch_free(&scratch->sweep);
    carve_scratch_free(&scratch->carve);
}

static bool open_volume(Window *window, double width, int samples, CarveScratch *scratch) {
    Lattice lattice = {window->origin, width / (samples - 1), {{samples, samples, samples}}};
    window->workpiece.volume = &window->volume;
    return volume_init(&window->volume, window->workpiece.surface, window->workpiece.until, lattice) &&
           carve_chunk(&window->volume, 0, scratch) && volume_settle(&window->volume, 0);
}

static bool open_heightfield(Window *window, double width, int samples, SweepScratch *scratch) {
    assert(samples >= 2 && samples <= TILE_SIDE);
    Workpiece *workpiece = &window->workpiece;
    Grid grid = {vec3_xy(window->origin), width / (samples - 1), samples, samples};
    workpiece->field = &window->field;
    if (!heightfield_init(&window->field, workpiece->surface, workpiece->until, grid, 1))
        return false;
    heightfield_show(&window->field, 0, 1);
    return heightfield_cut_tile(&window->field, 0, scratch);
}

bool window_open(Window *window, Workpiece workpiece, Vec3 centre, double width, int samples,
                 StockScratch *scratch) {
    *window = (Window){.workpiece = workpiece_of(workpiece.surface, workpiece.until),
                       .origin = vec3_step(centre, (Vec3){1, 1, 1}, -width / 2)};
    return workpiece.surface->bodies
               ? open_volume(window, width, min_int(samples, CHUNK_SIDE), &scratch->carve)
               : open_heightfield(window, width, samples, &scratch->sweep);
}

void window_free(Window *window) {
    heightfield_free(&window->field);
    volume_free(&window->volume);
}
