// A section along a line: the heights of the surface, the earlier stock and the part, and each ridge's
// scallop.
#include "api/view/view.h"

#include "base/memory.h"
#include "stock/solid.h"

typedef struct {
    Question question;
    double position;
    Vec2 from, to;
    size_t count;
} LineQuestion;

typedef enum { LINE_HEIGHT, LINE_BEFORE, LINE_SCALLOP, LINE_PART, LINE_DEVIATION, LINE_ARRAYS } LineArray;

typedef struct {
    const Job *job;
    Moment moment;
    size_t operation_start;
    float *arrays[LINE_ARRAYS];
    ARRAY(Probe) ridges;
    ARRAY(size_t) ridge_samples;
} Slicer;

static double standing(const Stock *stock, double z) {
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
static uint32_t take_sample(Slicer *slicer, size_t index, Vec2 spot) {
    const Job *job = slicer->job;
    const Stock *stock = &job->stock;
    Cut cut = top_at(job, slicer->moment.until, spot);
    double z = standing(stock, min(cut.reach.z, moment_reach(job, &slicer->moment, spot)));
    slicer->arrays[LINE_HEIGHT][index] = (float)z;
    slicer->arrays[LINE_BEFORE][index] =
        (float)standing(stock, top_at(job, slicer->operation_start, spot).reach.z);
    slicer->arrays[LINE_SCALLOP][index] = NAN;
    const Part *part = job->part;
    if (!part)
        return cut.move;
    double design = part_height(part, spot);
    bool is_cut = cut.move != NO_MOVE && isfinite(design + z);
    slicer->arrays[LINE_PART][index] = isfinite(design) ? (float)design : NAN;
    slicer->arrays[LINE_DEVIATION][index] =
        is_cut ? (float)(UM_PER_MM * part_nearest(part, vec3_at(spot, z)).distance) : NAN;
    return cut.move;
}

// A ridge lies between two samples. Its scallop is exact, and is given to the later one.
static bool walk_line(Task *task, const LineQuestion *question, Slicer *slicer) {
    uint32_t last = NO_MOVE;
    for (size_t i = 0; i < question->count; i++) {
        Vec2 spot = vec2_lerp(question->from, question->to, (double)i / (double)(question->count - 1));
        uint32_t move = take_sample(slicer, i, spot);
        if (move != NO_MOVE && last != NO_MOVE && move != last &&
            !surface_same_pass(slicer->job->surface, last, move) &&
            !(array_push(&slicer->ridges, (Probe){.spot = spot}) && array_push(&slicer->ridge_samples, i)))
            return fail_memory(task);
        last = move;
        if (i % 256 == 0 && !task_progress(task, "section", (double)i / (double)question->count))
            return false;
    }
    if (slicer->ridges.count > 0 && !probe_points(task, job_specimen(slicer->job), slicer->moment.until,
                                                  slicer->ridges.items, slicer->ridges.count))
        return false;
    for (size_t k = 0; k < slicer->ridge_samples.count; k++)
        slicer->arrays[LINE_SCALLOP][slicer->ridge_samples.items[k]] =
            (float)slicer->ridges.items[k].values[MAP_SCALLOP];
    return true;
}

static bool sample_line(Task *task, const View *view, const void *asked, Answer *answer) {
    static const char *const names[LINE_ARRAYS] = {"height", "before", "scallop", "part", "deviation"};
    const LineQuestion *question = asked;
    const Machining *machining = &view->job->machining;
    double length = vec2_distance(question->from, question->to);
    if (question->count < 2 || !(length + vec2_length(question->from) <= 4 * COORDINATE_LIMIT))
        return fail_input(task, NOWHERE, "the line is out of range or has one sample; give it two or more");
    Slicer slicer = {.job = view->job, .moment = moment_at(view->job, question->position)};
    size_t begun = slicer.moment.until + slicer.moment.under_way;
    if (begun > 0)
        slicer.operation_start =
            machining->operations.items[machining_operation_of(machining, begun - 1)].first;
    for (int k = 0; k < (view->job->part ? LINE_ARRAYS : LINE_PART); k++) {
        slicer.arrays[k] = memory_block(question->count, sizeof(float));
        if (!answer_add_array(task, answer, names[k], slicer.arrays[k], question->count))
            return false;
    }
    answer->json = json_pack("{sf}", "length_mm", length);
    bool ok = walk_line(task, question, &slicer);
    array_free(&slicer.ridges);
    array_free(&slicer.ridge_samples);
    return ok;
}

cuspmap_result *cuspmap_sample_line(const cuspmap_result *job, double position, const double from[2],
                                    const double to[2], size_t count, cuspmap_progress *progress, void *user,
                                    cuspmap_error *error) {
    LineQuestion question = {{job, sample_line}, position, {from[0], from[1]}, {to[0], to[1]}, count};
    return view_ask(&question.question, progress, user, error);
}
