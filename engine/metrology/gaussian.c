// The Gaussian filter, at a cost that does not grow with the cut-off.
//
// A wide Gaussian leaves nothing that a coarser lattice cannot hold. So the points are shared out among
// nodes a few to a standard deviation, smoothed there, and interpolated back. Those two linear steps
// smooth a little themselves, and the Gaussian between them is narrowed to match.
#include "metrology/filter.h"
#include "metrology/tolerances.h"

#include <assert.h>
#include <string.h>

#define SIGMA_PER_CUTOFF 0.18739062512927757 // √(ln 2 / 2) / π

enum { NODES_PER_SIGMA = 6, SIGMAS = 4, REACH_LIMIT = 2 * NODES_PER_SIGMA * SIGMAS + 1 };

typedef struct {
    int stride, nodes; // points from node to node, and how many nodes
    int reach;
    float taps[REACH_LIMIT + 1];
} GaussianKernel;

// A row of nodes holds their weighted heights, then their weights.
typedef struct {
    GaussianKernel x, y;
    size_t width;
    float *nodes, *row, *spare;
} Smoother;

static GaussianKernel kernel_for(double cutoff, double pitch, int points) {
    double sigma = SIGMA_PER_CUTOFF * cutoff / pitch;
    GaussianKernel kernel = {.stride = (int)clamp(sigma / NODES_PER_SIGMA, 1, points)};
    kernel.nodes = (points - 1) / kernel.stride + 2;
    double variance = (square(sigma) - (square(kernel.stride) - 1) / 3) / square(kernel.stride);
    kernel.reach = (int)min(SIGMAS * sqrt(variance) + 0.5, min_int(REACH_LIMIT, kernel.nodes - 1));
    for (int k = 0; k <= kernel.reach; k++)
        kernel.taps[k] = (float)exp(-k * k / (2 * variance));
    return kernel;
}

static void add_scaled(float *restrict sum, const float *restrict term, size_t count, float scale) {
    for (size_t i = 0; i < count; i++)
        sum[i] += scale * term[i];
}

static float *node_row(const Smoother *smoother, int row) {
    return smoother->nodes + (size_t)row * smoother->width;
}

static void share_row(const GaussianKernel *x, const float *heights, int count, float *sums) {
    float *weights = sums + x->nodes, step = 1.0F / (float)x->stride;
    if (x->stride == 1) {
        for (int i = 0; i < count; i++) {
            sums[i] = isnan(heights[i]) ? 0 : heights[i];
            weights[i] = isnan(heights[i]) ? 0 : 1;
        }
        return;
    }
    for (int node = 0, i = 0; i < count; node++) {
        double sum = 0, weight = 0, far_sum = 0, far_weight = 0;
        for (int k = 0; k < x->stride && i < count; k++, i++) {
            if (isnan(heights[i]))
                continue;
            sum += heights[i];
            weight += 1;
            far_sum += (double)heights[i] * k;
            far_weight += k;
        }
        sums[node] += (float)(sum - far_sum * step);
        weights[node] += (float)(weight - far_weight * step);
        sums[node + 1] = (float)(far_sum * step);
        weights[node + 1] = (float)(far_weight * step);
    }
}

static void share_out(Smoother *smoother, const Topography *topography) {
    for (int j = 0, stride = smoother->y.stride; j < topography->ny; j++) {
        memset(smoother->row, 0, smoother->width * sizeof *smoother->row);
        share_row(&smoother->x, topography_row(topography, j), topography->nx, smoother->row);
        float far = (float)(j % stride) / (float)stride;
        add_scaled(node_row(smoother, j / stride), smoother->row, smoother->width, 1 - far);
        if (far > 0)
            add_scaled(node_row(smoother, j / stride + 1), smoother->row, smoother->width, far);
    }
}

// The smoothed heights of one row of nodes.
static void smooth_nodes(const Smoother *smoother, int row, float *heights) {
    const GaussianKernel *x = &smoother->x, *y = &smoother->y;
    float *down = smoother->row, *across = smoother->spare;
    memset(down, 0, smoother->width * sizeof *down);
    memset(across, 0, smoother->width * sizeof *across);
    for (int j = max_int(row - y->reach, 0); j <= min_int(row + y->reach, y->nodes - 1); j++)
        add_scaled(down, node_row(smoother, j), smoother->width, y->taps[abs(j - row)]);
    for (int half = 0; half < 2 * x->nodes; half += x->nodes)
        for (int k = -x->reach; k <= x->reach; k++)
            add_scaled(across + half + max_int(-k, 0), down + half + max_int(k, 0),
                       (size_t)(x->nodes - abs(k)), x->taps[abs(k)]);
    for (int i = 0; i < x->nodes; i++)
        heights[i] = across[x->nodes + i] > 0 ? across[i] / across[x->nodes + i] : 0;
}

// Each height becomes `own` times itself and `smooth` times the smoothed one, so a NaN stays.
static void blend_row(const GaussianKernel *x, const float *nodes, float own, float smooth, float *heights,
                      int count) {
    if (x->stride == 1) {
        for (int i = 0; i < count; i++)
            heights[i] = own * heights[i] + smooth * nodes[i];
        return;
    }
    for (int node = 0, i = 0; i < count; node++) {
        float slope = (nodes[node + 1] - nodes[node]) / (float)x->stride;
        for (int k = 0; k < x->stride && i < count; k++, i++)
            heights[i] = own * heights[i] + smooth * (nodes[node] + slope * (float)k);
    }
}

static void interpolate(const Smoother *smoother, Topography *topography, float own, float smooth) {
    int count = smoother->x.nodes, stride = smoother->y.stride;
    float *below = smoother->spare + smoother->width, *above = below + count;
    smooth_nodes(smoother, 0, above);
    for (int j = 0; j < topography->ny; j++) {
        if (j % stride == 0) {
            memcpy(below, above, (size_t)count * sizeof *below);
            smooth_nodes(smoother, j / stride + 1, above);
        }
        float far = (float)(j % stride) / (float)stride;
        for (int i = 0; i < count; i++)
            smoother->row[i] = below[i] + (above[i] - below[i]) * far;
        blend_row(&smoother->x, smoother->row, own, smooth, topography_row(topography, j), topography->nx);
    }
}

static bool filter(Task *task, Topography *topography, double cutoff, bool high) {
    assert(cutoff > 0);
    Smoother smoother = {.x = kernel_for(cutoff, topography->dx, topography->nx),
                         .y = kernel_for(cutoff, topography->dy, topography->ny)};
    smoother.width = 2 * (size_t)smoother.x.nodes;
    // Three more rows are scratch space.
    smoother.nodes = calloc((size_t)smoother.y.nodes + 3, smoother.width * sizeof *smoother.nodes);
    if (!smoother.nodes)
        return fail_memory(task);
    smoother.row = node_row(&smoother, smoother.y.nodes);
    smoother.spare = smoother.row + smoother.width;
    share_out(&smoother, topography);
    interpolate(&smoother, topography, high ? 1 : 0, high ? -1 : 1);
    free(smoother.nodes);
    return task_progress(task, "filter", high ? 1 : 0.5);
}

bool gaussian_low_pass(Task *task, Topography *topography, double cutoff) {
    bool too_short_to_matter =
        SIGMA_PER_CUTOFF * cutoff < GAUSSIAN_LEAST_SIGMA * min(topography->dx, topography->dy);
    return too_short_to_matter || filter(task, topography, cutoff, false);
}

bool gaussian_high_pass(Task *task, Topography *topography, double cutoff) {
    return filter(task, topography, cutoff, true);
}
