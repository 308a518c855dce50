// The skin of a volume, and its view from the top.
//
// On each face of a cell the surface runs from one ray's end to another. Those runs join into loops round the
// cell, and the two cells that share a face see the same runs the opposite way, so the mesh is closed.
#include "finish/maps/measure_volume.h"

#include "base/memory.h"
#include "base/parallel.h"

typedef ARRAY(SkinTriangle) Triangles;

typedef struct {
    VolumeRun *measurement;
    Triangles *triangles; // for each chunk that has detail
} Stitcher;

bool volume_run_open_skin(VolumeRun *measurement) {
    Measurement *kept = measurement->accumulator->measurement;
    measurement->first_vertex =
        calloc(volume_chunks(&measurement->volume), sizeof *measurement->first_vertex);
    size_t count = 0;
    for (size_t k = 0; measurement->first_vertex && k < measurement->chunks.count; k++) {
        measurement->first_vertex[measurement->chunks.items[k]] = count;
        count += measurement->volume.chunks[measurement->chunks.items[k]].detail->ends.count;
    }
    bool ok = measurement->first_vertex && count < UINT32_MAX &&
              (kept->skin.vertices.items = memory_block(count, sizeof(SkinVertex)));
    kept->skin.vertices.count = kept->skin.vertices.capacity = ok ? count : 0;
    for (int map = 0; map < MAP_COUNT; map++)
        ok = ok && (!kept->maps[map] || (kept->skin_maps[map] = memory_block(count, sizeof(float))));
    return ok;
}

typedef struct {
    uint32_t from, to;
    int face;
} SurfaceRun;

static uint32_t vertex_of(const VolumeRun *measurement, const RayEndRef *end) {
    return (uint32_t)(measurement->first_vertex[end->slot.chunk] +
                      (size_t)(end->end - end->slot.detail->ends.items));
}

static int runs_round_cell(const VolumeRun *measurement, const PaddedBrick *padded, Node3 cell,
                           SurfaceRun runs[12]) {
    int count = 0;
    for (int face = 0; face < 6; face++) {
        SquareSegment segments[2];
        bool far = face % 2;
        for (int k = march_square(padded, node_step(cell, face / 2, far), face / 2, segments); k-- > 0;) {
            uint32_t from = vertex_of(measurement, segments[k].from),
                     to = vertex_of(measurement, segments[k].to);
            runs[count++] = far ? (SurfaceRun){to, from, face} : (SurfaceRun){from, to, face};
        }
    }
    return count;
}

// A fan's spoke must not lie in a face, where the next cell might lay the same one. That can only happen from
// a corner of a face that the loop crosses twice, so the fan starts elsewhere if it can.
static int fan_centre(const SurfaceRun *loop, int count) {
    int crossings[6] = {0};
    for (int k = 0; k < count; k++)
        crossings[loop[k].face]++;
    for (int k = 0; k < count; k++)
        if (crossings[loop[k].face] == 1 && crossings[loop[(k + count - 1) % count].face] == 1)
            return k;
    return 0;
}

// Puts the loop that starts with the first run in order, and returns its length.
static int chain_loop(SurfaceRun *runs, int count) {
    int length = 1;
    for (int k = 1; k < count && runs[length - 1].to != runs[0].from; k++)
        if (runs[k].from == runs[length - 1].to) {
            SurfaceRun next = runs[k];
            runs[k] = runs[length];
            runs[length] = next;
            k = length++;
        }
    return length;
}

static bool stitch_cell(const VolumeRun *measurement, const PaddedBrick *padded, Node3 cell,
                        Triangles *triangles) {
    SurfaceRun runs[12];
    int count = runs_round_cell(measurement, padded, cell, runs);
    for (int first = 0, length = 0; first < count; first += length) {
        SurfaceRun *loop = &runs[first];
        length = chain_loop(loop, count - first);
        int centre = fan_centre(loop, length);
        for (int k = 1; k + 1 < length; k++) {
            const SurfaceRun *run = &loop[(centre + k) % length];
            if (!array_push(triangles, (SkinTriangle){{loop[centre].from, run->from, run->to}}))
                return false;
        }
    }
    return true;
}

static bool stitch_chunk(void *context, size_t index, int thread) {
    (void)thread;
    const Stitcher *stitcher = context;
    const Volume *volume = &stitcher->measurement->volume;
    const ChunkDetail *detail = volume->chunks[stitcher->measurement->chunks.items[index]].detail;
    PaddedBrick padded;
    for (size_t k = 0; k < detail->bricks.count; k++) {
        bool crossed = volume_padded_brick(volume, detail->bricks.items[k].corner, &padded);
        for (int cell = 0; crossed && cell < BRICK_SIDE * BRICK_SIDE * BRICK_SIDE; cell++)
            if (!stitch_cell(stitcher->measurement, &padded, (Node3){{cell & 3, cell >> 2 & 3, cell >> 4}},
                             &stitcher->triangles[index]))
                return false;
    }
    return true;
}

static bool join_triangles(const Stitcher *stitcher, Skin *skin) {
    size_t total = 0, chunks = stitcher->measurement->chunks.count;
    for (size_t k = 0; k < chunks; k++)
        total += stitcher->triangles[k].count;
    if (!(skin->triangles.items = memory_block(total, sizeof(SkinTriangle))))
        return false;
    skin->triangles.capacity = total;
    for (size_t k = 0; k < chunks; k++)
        for (size_t n = 0; n < stitcher->triangles[k].count; n++)
            skin->triangles.items[skin->triangles.count++] = stitcher->triangles[k].items[n];
    return true;
}

// ---- The view from the top

// A map that is coarser than the grid shows the ray through the middle of each of its cells.
static int map_place(int sample, int samples, int stride) {
    bool shown = sample >= 0 && sample < samples &&
                 sample == min_int(sample / stride * stride + stride / 2, samples - 1);
    return shown ? sample / stride : -1;
}

static void show_chunk(const VolumeRun *measurement, size_t chunk, Measurement *kept) {
    const ChunkDetail *detail = measurement->volume.chunks[chunk].detail;
    for (const Brick *brick = detail->bricks.items;
         brick && brick < detail->bricks.items + detail->bricks.count; brick++)
        for (uint32_t k = brick->first_end; k < brick->first_end + brick->end_count; k++) {
            const RayEnd *end = &detail->ends.items[k];
            if (end->axis != 2 || !end->faces_up)
                continue;
            Node3 node = brick_node(brick, end);
            int i = map_place(node.at[0] - measurement->first.at[0], kept->grid.nx, kept->stride);
            int j = map_place(node.at[1] - measurement->first.at[1], kept->grid.ny, kept->stride);
            size_t vertex = measurement->first_vertex[chunk] + k,
                   cell = (size_t)j * (size_t)kept->map_grid.nx + (size_t)i;
            if (i < 0 || j < 0 || kept->maps[MAP_HEIGHT][cell] > kept->skin.vertices.items[vertex].at[2])
                continue;
            kept->state[cell] = kept->skin.vertices.items[vertex].state;
            kept->doubts[cell] = kept->skin.vertices.items[vertex].doubts;
            for (int map = 0; map < MAP_COUNT; map++)
                if (kept->maps[map])
                    kept->maps[map][cell] = kept->skin_maps[map][vertex];
        }
}

static void show_from_above(const VolumeRun *measurement, Measurement *kept) {
    size_t count = grid_count(&kept->map_grid);
    memset(kept->state, STATE_VOID, count);
    memset(kept->doubts, 0, count);
    for (int map = 0; map < MAP_COUNT; map++)
        for (size_t cell = 0; kept->maps[map] && cell < count; cell++)
            kept->maps[map][cell] = NAN;
    for (size_t k = 0; k < measurement->chunks.count; k++)
        show_chunk(measurement, measurement->chunks.items[k], kept);
}

bool volume_run_close_skin(VolumeRun *measurement) {
    Measurement *kept = measurement->accumulator->measurement;
    Stitcher stitcher = {measurement, calloc(measurement->chunks.count + 1, sizeof(Triangles))};
    bool ok =
        (stitcher.triangles || fail_memory(measurement->task)) &&
        parallel_for(measurement->task, "measure", measurement->chunks.count, stitch_chunk, &stitcher) &&
        (join_triangles(&stitcher, &kept->skin) || fail_memory(measurement->task));
    for (size_t k = 0; stitcher.triangles && k < measurement->chunks.count; k++)
        array_free(&stitcher.triangles[k]);
    free(stitcher.triangles);
    show_from_above(measurement, kept);
    return ok;
}
