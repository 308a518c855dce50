// Leaves out the parts of a patch that do not belong to the machined face at its centre.
#include "measure/survey.h"
#include "measure/texture/patch.h"

#define LEAST_FACING 0.82 // the cosine of 35°

enum { PROBE_CELLS = 16, STOCK_STRIDE = 8 };

// Samples whose indices are multiples of `stride`, and the last ones.
typedef struct {
    int stride, side;
} Lattice;

static Lattice lattice_of(const Topography *heights, int stride) {
    return (Lattice){stride, (heights->nx - 2) / stride + 2};
}

static int sample_index(const Topography *heights, Lattice lattice, int node) {
    return lesser_int(node * lattice.stride, heights->nx - 1);
}

// Its z is NaN where the sample is missing.
static Vec3 node_point(const TexturePatch *patch, const Topography *heights, Lattice lattice, int node) {
    int i = sample_index(heights, lattice, node % lattice.side),
        j = sample_index(heights, lattice, node / lattice.side);
    double middle = (heights->nx - 1) / 2.0, z = topography_row(heights, j)[i] / UM_PER_MM;
    Vec3 offset = {(i - middle) * patch->pitch, (j - middle) * patch->pitch, isnan(z) ? 0 : z};
    Vec3 point = vec3_add(patch->centre, frame_out_of(&patch->frame, offset));
    return vec3_at(vec3_xy(point), isnan(z) ? NAN : point.z);
}

// Drops the four cells round each node that is not kept.
static void drop_cells(Topography *heights, Lattice lattice, const bool *kept) {
    for (int node = 0; node < lattice.side * lattice.side; node++) {
        if (kept[node])
            continue;
        int column = node % lattice.side, row = node / lattice.side;
        int left = sample_index(heights, lattice, greater_int(column - 1, 0));
        int low = sample_index(heights, lattice, greater_int(row - 1, 0));
        for (int j = low; j <= sample_index(heights, lattice, row + 1); j++)
            for (int i = left; i <= sample_index(heights, lattice, column + 1); i++)
                topography_row(heights, j)[i] = NAN;
    }
}

static bool probe_nodes(Task *task, const Surface *surface, const TexturePatch *patch,
                        const Topography *heights, Lattice lattice, bool *kept) {
    int count = lattice.side * lattice.side;
    Probe *probes = calloc((size_t)count, sizeof *probes);
    if (!probes)
        return fail_memory(task);
    for (int node = 0; node < count; node++)
        probes[node].spot = vec3_xy(node_point(patch, heights, lattice, node));
    bool ok = survey_probe(task, surface, SIZE_MAX, probes, (size_t)count);
    // Uncut stock is found on the finer lattice.
    for (int node = 0; node < count; node++)
        kept[node] = probes[node].ground == GROUND_UNCUT ||
                     (probes[node].ground == GROUND_CUT &&
                      vec3_dot(probes[node].normal, patch->frame.z) > LEAST_FACING);
    free(probes);
    return ok;
}

// Run-out may take an edge a little below a floor that is the stock's very bottom.
static void test_stock(const Stock *stock, const TexturePatch *patch, const Topography *heights,
                       Lattice lattice, bool *kept) {
    PartHint hint = {0};
    for (int node = 0; node < lattice.side * lattice.side; node++) {
        Vec3 point = node_point(patch, heights, lattice, node);
        kept[node] = !isnan(point.z) &&
                     stock_holds(stock, vec3_at(vec3_xy(point), greater(point.z, stock->box.min.z)), &hint);
    }
}

bool patch_keep_face(Task *task, const Surface *surface, const TexturePatch *patch, Topography *heights) {
    Lattice fine = lattice_of(heights, STOCK_STRIDE);
    Lattice coarse = lattice_of(heights, (heights->nx - 2) / PROBE_CELLS + 1);
    bool on_face[(PROBE_CELLS + 1) * (PROBE_CELLS + 1)] = {0};
    bool *in_stock = calloc((size_t)fine.side * (size_t)fine.side, sizeof *in_stock);
    bool ok = in_stock ? probe_nodes(task, surface, patch, heights, coarse, on_face) : fail_memory(task);
    if (ok) {
        test_stock(&surface_machining(surface)->stock, patch, heights, fine, in_stock);
        drop_cells(heights, coarse, on_face);
        drop_cells(heights, fine, in_stock);
    }
    free(in_stock);
    return ok;
}
