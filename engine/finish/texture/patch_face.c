// Leaves out the parts of a patch that do not belong to the machined face at its centre, and takes the part's
// form off the rest.
#include "finish/measurement.h"
#include "finish/texture/patch.h"
#include "metrology/filter.h"

// Cells across the coarse subgrid, where the maps are probed, and samples across a cell of the fine one.
enum { PROBE_CELLS = 16, STOCK_STRIDE = 8 };

// Samples whose indices are multiples of `stride`, and the last ones.
typedef struct {
    int stride, side;
} Subgrid;

static Subgrid subgrid_of(const Topography *heights, int stride) {
    return (Subgrid){stride, (heights->nx - 2) / stride + 2};
}

static int sample_index(const Topography *heights, Subgrid subgrid, int node) {
    return min_int(node * subgrid.stride, heights->nx - 1);
}

// Its z is NaN where the sample is missing.
static Vec3 node_point(const TexturePatch *patch, const Topography *heights, Subgrid subgrid, int node) {
    int i = sample_index(heights, subgrid, node % subgrid.side),
        j = sample_index(heights, subgrid, node / subgrid.side);
    double middle = (heights->nx - 1) / 2.0, z = topography_row(heights, j)[i] / UM_PER_MM;
    Vec3 offset = {(i - middle) * patch->pitch, (j - middle) * patch->pitch, isnan(z) ? 0 : z};
    Vec3 point = texture_patch_point(patch, offset);
    return vec3_at(vec3_xy(point), isnan(z) ? NAN : point.z);
}

// Drops the four cells round each node that is not kept.
static void drop_cells(Topography *heights, Subgrid subgrid, const bool *kept) {
    for (int node = 0; node < subgrid.side * subgrid.side; node++) {
        if (kept[node])
            continue;
        int column = node % subgrid.side, row = node / subgrid.side;
        int left = sample_index(heights, subgrid, max_int(column - 1, 0));
        int low = sample_index(heights, subgrid, max_int(row - 1, 0));
        for (int j = low; j <= sample_index(heights, subgrid, row + 1); j++)
            for (int i = left; i <= sample_index(heights, subgrid, column + 1); i++)
                topography_row(heights, j)[i] = NAN;
    }
}

static bool probe_nodes(Task *task, Specimen specimen, const TexturePatch *patch, const Topography *heights,
                        Subgrid subgrid, bool *kept) {
    int count = subgrid.side * subgrid.side;
    Probe *probes = calloc((size_t)count, sizeof *probes);
    if (!probes)
        return fail_memory(task);
    for (int node = 0; node < count; node++)
        probes[node].spot = vec3_xy(node_point(patch, heights, subgrid, node));
    bool ok = probe_points(task, specimen, SIZE_MAX, probes, (size_t)count);
    // Uncut stock is found on the finer subgrid.
    for (int node = 0; node < count; node++)
        kept[node] = probes[node].state == STATE_UNCUT ||
                     (probes[node].state == STATE_CUT &&
                      vec3_dot(probes[node].normal, patch->frame.z) > PATCH_LEAST_FACING);
    free(probes);
    return ok;
}

// Run-out may take an edge a little below a floor that is the stock's very bottom.
static void test_stock(const Stock *stock, const TexturePatch *patch, const Topography *heights,
                       Subgrid subgrid, bool *kept) {
    for (int node = 0; node < subgrid.side * subgrid.side; node++) {
        Vec3 point = node_point(patch, heights, subgrid, node);
        kept[node] =
            !isnan(point.z) && stock_holds(stock, vec3_at(vec3_xy(point), max(point.z, stock->box.min.z)));
    }
}

// The nearest node before a sample, and how far the sample is toward the next.
static int node_before(const Topography *heights, Subgrid subgrid, int sample, double *share) {
    int node = min_int(sample / subgrid.stride, subgrid.side - 2), first = node * subgrid.stride;
    *share = (double)(sample - first) / (sample_index(heights, subgrid, node + 1) - first);
    return node;
}

// The part's own height over the plane, in µm, at each node. NULL when memory runs out.
static double *sample_part(const Part *part, const TexturePatch *patch, const Topography *heights,
                           Subgrid subgrid) {
    double *nodes = calloc((size_t)subgrid.side * (size_t)subgrid.side, sizeof *nodes);
    for (int node = 0; nodes && node < subgrid.side * subgrid.side; node++) {
        Vec3 point = node_point(patch, heights, subgrid, node);
        double height = vec3_dot(vec3_sub(point, patch->centre), patch->frame.z);
        nodes[node] = isnan(height) ? NAN : (height - part_nearest(part, point).distance) * UM_PER_MM;
    }
    return nodes;
}

// The form is a polynomial fitted to the part. One fitted to the heights would follow wide scallops, and
// the part itself would print a mesh's facets where the cutter left none.
static bool remove_form(Task *task, const double *nodes, Subgrid subgrid, Topography *heights) {
    Topography form;
    if (!topography_copy(task, heights, &form))
        return false;
    for (int j = 0; j < form.ny; j++) {
        double up = 0, right = 0;
        const double *below = nodes + node_before(heights, subgrid, j, &up) * subgrid.side;
        float *row = topography_row(heights, j), *part = topography_row(&form, j);
        for (int i = 0; i < form.nx; i++) {
            const double *low = below + node_before(heights, subgrid, i, &right), *high = low + subgrid.side;
            part[i] = isnan(row[i])
                          ? NAN
                          : (float)lerp(lerp(low[0], low[1], right), lerp(high[0], high[1], right), up);
            row[i] -= part[i];
        }
    }
    form_remove(&form, FORM_DEGREE_LIMIT, FORM_DEGREE_LIMIT);
    for (size_t i = 0; i < topography_count(heights); i++)
        heights->z[i] += form.z[i];
    topography_free(&form);
    return true;
}

bool patch_keep_face(Task *task, Specimen specimen, const TexturePatch *patch, Topography *heights) {
    Subgrid fine = subgrid_of(heights, STOCK_STRIDE);
    Subgrid coarse = subgrid_of(heights, (heights->nx - 2) / PROBE_CELLS + 1);
    bool on_face[(PROBE_CELLS + 1) * (PROBE_CELLS + 1)] = {0};
    bool *in_stock = calloc((size_t)fine.side * (size_t)fine.side, sizeof *in_stock);
    double *part = specimen.part ? sample_part(specimen.part, patch, heights, fine) : NULL;
    bool ok = in_stock && (part || !specimen.part)
                  ? probe_nodes(task, specimen, patch, heights, coarse, on_face)
                  : fail_memory(task);
    if (ok) {
        test_stock(&specimen.surface->stock, patch, heights, fine, in_stock);
        drop_cells(heights, coarse, on_face);
        drop_cells(heights, fine, in_stock);
        ok = !part || remove_form(task, part, fine, heights);
    }
    free(in_stock);
    free(part);
    return ok;
}
