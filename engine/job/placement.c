// Warnings of a part that is not where the path is: in other units, or about another origin.
#include "job/stages.h"

#include "job/tolerances.h"

#include <stdio.h>

static double diagonal(Box3 box) {
    return vec2_length(box2_size(box3_xy(box)));
}

static bool sizes_fit(double ratio) {
    return ratio > 1 / FITTING_SIZE_SPREAD && ratio < FITTING_SIZE_SPREAD;
}

// Of the programs' cutting length, seen from above; 0 if there is none.
static double missing_share(const JobStages *stages, Box3 model) {
    Box2 everywhere = {{-INFINITY, -INFINITY}, {INFINITY, INFINITY}};
    double all = 0, over = 0;
    for (size_t i = 0; i < stages->step_count; i++) {
        const Program *program = &stages->steps[i].program;
        for (const ToolRun *run = program->runs.items; run < program->runs.items + program->runs.count;
             run++) {
            const Move *moves = program->path.items + run->first;
            double reach =
                min(run->tool.cutter.radius + LIKELY_ALLOWANCE, FURTHEST_PART_SIZES * diagonal(model));
            all += feed_length_over(moves, run->end - run->first, everywhere).full;
            over += feed_length_over(moves, run->end - run->first, box2_grown(box3_xy(model), reach)).full;
        }
    }
    return all > 0 ? 1 - over / all : 0;
}

// ---- Units

// The mesh's box if its file's numbers meant `factor` times as much.
static Box3 rescaled(const Job *job, double factor) {
    Box3 box = part_bounds(job->part);
    Vec3 origin = job->scene->part.mesh.translate;
    return (Box3){vec3_lerp(origin, box.min, factor), vec3_lerp(origin, box.max, factor)};
}

static double factor_of(const Job *job, MeshUnits units) {
    MeshUnits stated = job->scene->part.mesh.units;
    return mesh_unit_mm[units] / mesh_unit_mm[stated == UNITS_UNSTATED ? UNITS_MM : stated];
}

// Those in which the mesh comes nearest to being `size` across, and to lying under the path.
static MeshUnits fitting_units(const Job *job, double size) {
    MeshUnits best = UNITS_MM;
    double least = INFINITY;
    for (MeshUnits units = UNITS_MM; units <= UNITS_M; units++) {
        Box3 box = rescaled(job, factor_of(job, units));
        double misfit = fabs(log(size / diagonal(box))) + 2 * missing_share(job->stages, box);
        best = misfit < least ? units : best;
        least = min(misfit, least);
    }
    return best;
}

// A path may work on a small piece of a large part. So the part is too large only if a smaller one fits well.
static bool fits_shrunk(const Job *job, double size, double factor) {
    Box3 box = rescaled(job, factor);
    return factor < 1 && sizes_fit(size / diagonal(box)) &&
           missing_share(job->stages, box) < 1 - MOST_MISSING_SHARE;
}

// Each of these is true if it has warned.
static bool warn_of_scale(Task *task, const Job *job, Box3 tips, double missing) {
    double size = diagonal(tips), across = diagonal(part_bounds(job->part));
    if (!(size > 0 && across > 0))
        return false;
    MeshUnits units = fitting_units(job, size);
    double factor = factor_of(job, units);
    bool too_small = factor > 1 && missing > MOST_MISSING_SHARE &&
                     size / across > mesh_unit_mm[UNITS_CM] / FITTING_SIZE_SPREAD;
    if (too_small || fits_shrunk(job, size, factor))
        task_warn(
            task, job->scene->part.where,
            "the part is %.3g mm across and the path %.4g mm, so the part's units look wrong; add --set "
            "part.units=%s",
            across, size, mesh_unit_names[units]);
    else if (fits_shrunk(job, size, 1 / MM_PER_INCH))
        task_warn(task, job->scene->part.where,
                  "the part is %.0f times as large as the program, which looks like inches read as mm; check "
                  "the program's G20 and the part's units",
                  across / size);
    else
        return false;
    return true;
}

// A generated path fits any part, so only its cutter tells of the scale.
static void warn_of_scale_by_cutter(Task *task, const Job *job) {
    const Tool *tool = scene_tool(job->scene, scene_last_spec(job->scene));
    double across = diagonal(part_bounds(job->part));
    if (!tool || !(across > 0 && across < LEAST_PART_DIAMETERS * tool->diameter))
        return;
    MeshUnits units = fitting_units(job, USUAL_PART_DIAMETERS * tool->diameter);
    if (factor_of(job, units) > 1)
        task_warn(
            task, job->scene->part.where,
            "the part is %.3g mm across and its cutter %g mm, so the part's units look wrong; add --set "
            "part.units=%s",
            across, tool->diameter, mesh_unit_names[units]);
}

// ---- Place

static void warn_of_place(Task *task, Where where, const char *fault, Box3 tips, Box3 model) {
    task_warn(
        task, where,
        "%s: it cuts from (%.4g, %.4g, %.4g) to (%.4g, %.4g, %.4g), and the part lies from (%.4g, %.4g, "
        "%.4g) to (%.4g, %.4g, %.4g); move the part with --set part.translate=X,Y,Z",
        fault, tips.min.x, tips.min.y, tips.min.z, tips.max.x, tips.max.y, tips.max.z, model.min.x,
        model.min.y, model.min.z, model.max.x, model.max.y, model.max.z);
}

static bool warn_of_programs_apart(Task *task, const Job *job) {
    Box3 model = part_bounds(job->part);
    double slack = MISPLACED_MM + MISPLACED_SHARE * (model.max.z - model.min.z);
    bool warned = false;
    for (size_t i = 0; i < job->stages->step_count; i++) {
        const Program *program = &job->stages->steps[i].program;
        Box3 cuts = program_feed_bounds(program, true);
        if (box3_is_empty(cuts) || (box2_meets(box3_xy(model), box3_xy(cuts)) &&
                                    cuts.min.z <= model.max.z + slack && cuts.max.z >= model.min.z - slack))
            continue;
        warn_of_place(task, (Where){scene_operation(job->scene, i)->program, 0},
                      "the program and the part do not overlap", program_feed_bounds(program, false), model);
        warned = true;
    }
    return warned;
}

// It runs before any path is generated, so the steps hold only programs.
void job_warn_of_placement(Task *task, const Job *job) {
    Box3 model = part_bounds(job->part), tips = job_feed_bounds(job->stages, false);
    bool is_mesh = part_is_mesh(job->part);
    if (box3_is_empty(tips)) {
        if (is_mesh)
            warn_of_scale_by_cutter(task, job);
        return;
    }
    // An analytic shape goes on as far as the stock does.
    double missing = missing_share(job->stages, is_mesh ? model : job->stock.box);
    if ((is_mesh && warn_of_scale(task, job, tips, missing)) || warn_of_programs_apart(task, job) ||
        missing <= MOST_MISSING_SHARE)
        return;
    char fault[64];
    snprintf(fault, sizeof fault, "%.0f %% of the cutting path misses the part", 100 * missing);
    warn_of_place(task, job->scene->part.where, fault, tips, model);
}
