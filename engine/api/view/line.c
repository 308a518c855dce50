// A section along a line: the heights of the surface, the earlier stock and the part, and each ridge's
// scallop.
#include "api/tolerances.h"
#include "api/view/view.h"

#include "base/memory.h"
#include "stock/solid.h"

typedef struct {
    ViewQuery base;
    double position;
    Vec2 from, to;
    size_t count;
} LineQuery;

typedef enum { LINE_HEIGHT, LINE_BEFORE, LINE_SCALLOP, LINE_PART, LINE_DEVIATION, LINE_ARRAYS } LineArray;

typedef struct {
    const Job *job;
    Moment moment;
    size_t operation_start;
    float *arrays[LINE_ARRAYS];
    ARRAY(Probe) ridges;
    ARRAY(size_t) ridge_samples;
} SectionSampler;

static double height_or_hole(const Stock *stock, double z) {
    return stock_is_pierced(stock, z) ? NAN : z;
}

// The top of the material, which a tilted cutter may have cut from the side.
static Cut top_at(const Job *job, size_t until, Vec2 spot) {
    if (!job->voxel)
        return surface_at(job->surface, until, spot);
    Ray ray = {vec3_at(spot, job->stock.box.max.z + 1), {0, 0, -1}};
    Hit hit = solid_cast(job->surface, until, &ray, INFINITY);
    return (Cut){hit.move, {.z = ray.from.z - hit.t}};
}

// Returns the move that cut it.
static uint32_t take_sample(SectionSampler *sampler, size_t index, Vec2 spot) {
    const Job *job = sampler->job;
    const Stock *stock = &job->stock;
    Cut cut = top_at(job, sampler->moment.until, spot);
    double z = height_or_hole(stock, min(cut.reach.z, moment_reach(job, &sampler->moment, spot)));
    sampler->arrays[LINE_HEIGHT][index] = (float)z;
    sampler->arrays[LINE_BEFORE][index] =
        (float)height_or_hole(stock, top_at(job, sampler->operation_start, spot).reach.z);
    sampler->arrays[LINE_SCALLOP][index] = NAN;
    const Part *part = job->part;
    if (!part)
        return cut.move;
    double design = part_height(part, spot);
    bool is_cut = cut.move != NO_MOVE && isfinite(design + z);
    sampler->arrays[LINE_PART][index] = isfinite(design) ? (float)design : NAN;
    sampler->arrays[LINE_DEVIATION][index] =
        is_cut ? (float)(UM_PER_MM * part_nearest(part, vec3_at(spot, z)).distance) : NAN;
    return cut.move;
}

// A ridge lies between two samples. Its scallop is exact, and is given to the later one.
static bool walk_line(Task *task, const LineQuery *query, SectionSampler *sampler) {
    uint32_t last = NO_MOVE;
    for (size_t i = 0; i < query->count; i++) {
        Vec2 spot = vec2_lerp(query->from, query->to, (double)i / (double)(query->count - 1));
        uint32_t move = take_sample(sampler, i, spot);
        if (move != NO_MOVE && last != NO_MOVE && move != last &&
            !surface_same_pass(sampler->job->surface, last, move) &&
            !(array_push(&sampler->ridges, (Probe){.spot = spot}) && array_push(&sampler->ridge_samples, i)))
            return fail_memory(task);
        last = move;
        if (i % 256 == 0 && !task_progress(task, "section", (double)i / (double)query->count))
            return false;
    }
    if (sampler->ridges.count > 0 && !probe_points(task, job_specimen(sampler->job), sampler->moment.until,
                                                   sampler->ridges.items, sampler->ridges.count))
        return false;
    for (size_t k = 0; k < sampler->ridge_samples.count; k++)
        sampler->arrays[LINE_SCALLOP][sampler->ridge_samples.items[k]] =
            (float)sampler->ridges.items[k].values[MAP_SCALLOP];
    return true;
}

static bool sample_line(Task *task, const OpenJob *view, const void *asked, Answer *answer) {
    static const char *const names[LINE_ARRAYS] = {"height", "before", "scallop", "part", "deviation"};
    const LineQuery *query = asked;
    const Machining *machining = &view->job->machining;
    double length = vec2_distance(query->from, query->to);
    if (query->count < 2 || !(length + vec2_length(query->from) <= VIEW_LINE_REACH))
        return fail_input(task, NOWHERE, "the line is out of range or has one sample; give it two or more");
    SectionSampler sampler = {.job = view->job, .moment = moment_at(view->job, query->position)};
    size_t begun = sampler.moment.until + sampler.moment.under_way;
    if (begun > 0)
        sampler.operation_start = machining_operation(machining, begun - 1)->first;
    for (int k = 0; k < (view->job->part ? LINE_ARRAYS : LINE_PART); k++) {
        sampler.arrays[k] = memory_block(query->count, sizeof(float));
        if (!answer_add_array(task, answer, names[k], sampler.arrays[k], query->count))
            return false;
    }
    answer->json = json_object();
    bool ok = walk_line(task, query, &sampler);
    array_free(&sampler.ridges);
    array_free(&sampler.ridge_samples);
    return ok;
}

cuspmap_result *cuspmap_sample_line(const cuspmap_result *job, double position, const double from[2],
                                    const double to[2], size_t count, cuspmap_progress *progress, void *user,
                                    cuspmap_error *error) {
    LineQuery query = {{job, sample_line}, position, {from[0], from[1]}, {to[0], to[1]}, count};
    return view_ask(&query.base, progress, user, error);
}
