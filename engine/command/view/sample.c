// Questions about a place: every map over a grid or at a point, and the tooth marks there.
#include "command/view/view.h"

#include "base/memory.h"
#include "report/roughness/texture_report.h"

#include <string.h>

typedef struct {
    Question question;
    double position;
    Grid grid;
} GridQuestion;

// What the move under way has cut has a height, and as yet no other value.
static void cut_so_far(const Job *job, const Moment *moment, const Grid *grid, const Answer *answer) {
    Vec2 start = vec3_xy(moment->stroke.start);
    Box2 swept = box2_grown(box2_with((Box2){start, start}, vec3_xy(stroke_end(&moment->stroke))),
                            surface_tool(job->surface, moment->until)->cutter.radius);
    const NamedArray *rest = answer->arrays.items, *heights = rest + 1 + MAP_HEIGHT;
    for (int j = 0; j < grid->ny; j++)
        for (int i = 0; i < grid->nx; i++) {
            Vec2 spot = grid_point(grid, i, j);
            size_t cell = (size_t)j * (size_t)grid->nx + (size_t)i;
            double z = box2_holds(swept, spot) ? moment_reach(job, moment, spot) : INFINITY;
            if (!(z < heights->values[cell]))
                continue;
            for (size_t k = 0; k < answer->arrays.count; k++)
                answer->arrays.items[k].values[cell] = NAN;
            rest->values[cell] = 0;
            heights->values[cell] = stock_is_pierced(&job->machining.stock, z) ? NAN : (float)z;
        }
}

// Takes a map away from the survey. A depth map that two sheets show is copied for the second.
static float *take_values(Survey *survey, const Sheet *sheet) {
    for (size_t k = 0; k < survey->operation_count; k++)
        if (survey->operations[k].depth_map == sheet->values) {
            float *values = survey->operations[k].depth_map;
            survey->operations[k].depth_map = NULL;
            return values;
        }
    size_t count = grid_count(&survey->map_grid);
    float *values = survey->maps[sheet->map];
    if (sheet->map != MAP_DEPTH) {
        survey->maps[sheet->map] = NULL;
        return values;
    }
    values = memory_block(count, sizeof *values);
    return values ? memcpy(values, sheet->values, count * sizeof *values) : NULL;
}

static bool hand_over_maps(Task *task, Survey *survey, const Sheets *sheets, Answer *answer) {
    size_t count = grid_count(&survey->map_grid);
    float *rest = memory_block(count, sizeof *rest);
    for (size_t i = 0; rest && i < count; i++)
        rest[i] = survey->ground[i] == GROUND_REST;
    bool ok = answer_add_array(task, answer, "rest", rest, count);
    for (size_t k = 0; ok && k < sheets->count; k++) {
        const Sheet *sheet = &sheets->items[k];
        ok = answer_add_array(task, answer, sheet->name, take_values(survey, sheet), count);
    }
    return ok;
}

static bool sample_grid(Task *task, const View *view, const void *asked, Answer *answer) {
    const GridQuestion *question = asked;
    const Grid *grid = &question->grid;
    Box2 region = grid_bounds(grid), world = box2_grown((Box2){{0, 0}, {0, 0}}, COORDINATE_LIMIT);
    if (grid->nx < 1 || grid->ny < 1 || !(grid->cell >= 1e-5) || !box2_holds(world, region.min) ||
        !box2_holds(world, region.max))
        return fail_input(task, NOWHERE,
                          "the grid is empty or out of range; give it cells of 0.00001 mm or more");
    Moment moment = moment_at(view->job, question->position);
    SurveyPlan plan = {.region = region, .cell = grid->cell, .until = moment.until, .map_cells = SIZE_MAX};
    Outcome outcome = {0};
    Sheets sheets = {0};
    bool ok = survey_run(task, view->job->surface, &plan, &outcome.survey) &&
              sheets_list(task, view->job, &outcome, &sheets) &&
              hand_over_maps(task, &outcome.survey, &sheets, answer);
    if (ok && moment.under_way)
        cut_so_far(view->job, &moment, grid, answer);
    answer->json = json_object();
    array_free(&sheets);
    outcome_free(&outcome);
    return ok;
}

cuspmap_result *cuspmap_sample_grid(const cuspmap_result *job, double position, cuspmap_grid grid,
                                    cuspmap_progress *progress, void *user, cuspmap_error *error) {
    GridQuestion question = {
        {job, sample_grid}, position, {{grid.origin[0], grid.origin[1]}, grid.cell, grid.nx, grid.ny}};
    return view_ask(&question.question, progress, user, error);
}

// ---- Points

typedef struct {
    Question question;
    double position;
    Vec2 spot;
} PointQuestion;

static bool check_spot(Task *task, const Job *job, Vec2 spot) {
    return box2_holds(box3_xy(job->machining.stock.box), spot) ||
           fail_input(task, NOWHERE, "the point %g, %g is outside the stock; choose one on it", spot.x,
                      spot.y);
}

// The depth maps follow the operations, while a probe's depth is that of whichever cut the spot last.
static bool probe_depth(Task *task, const Job *job, size_t until, size_t operation, Vec2 spot,
                        double *depth) {
    const Operation *own = &job->machining.operations.items[operation];
    Probe probe = {.spot = spot};
    bool ok = survey_probe(task, job->surface, until < own->end ? until : own->end, &probe, 1);
    *depth = probe.move != NO_MOVE && probe.move >= own->first ? probe.values[MAP_DEPTH] : NAN;
    return ok;
}

static bool sample_point(Task *task, const View *view, const void *asked, Answer *answer) {
    const PointQuestion *question = asked;
    const Job *job = view->job;
    Moment moment = moment_at(job, question->position);
    Probe probe = {.spot = question->spot};
    if (!check_spot(task, job, probe.spot) || !survey_probe(task, job->surface, moment.until, &probe, 1))
        return false;
    double fresh = moment_reach(job, &moment, probe.spot);
    if (fresh < probe.values[MAP_HEIGHT]) {
        for (int map = 0; map < MAP_COUNT; map++)
            probe.values[map] = map == MAP_HEIGHT ? fresh : NAN;
        probe.move = (uint32_t)moment.until;
    }
    json_t *values = json_object();
    size_t earlier = 0;
    bool ok = true;
    for (const Sheet *sheet = view->sheets.items; ok && sheet < view->sheets.items + view->sheets.count;
         sheet++) {
        double value = probe.values[sheet->map];
        if (strcmp(sheet->name, map_infos[sheet->map].name) != 0)
            ok = probe_depth(task, job, moment.until, earlier++, probe.spot, &value);
        json_object_set_new(values, sheet->name, json_measure(value));
    }
    answer->json = json_pack("{so sb}", "values", values, "rest", probe.ground == GROUND_REST);
    if (probe.move != NO_MOVE) {
        const Operation *operation =
            &job->machining.operations.items[machining_operation_of(&job->machining, probe.move)];
        json_object_update_new(answer->json,
                               json_pack("{sI so so sI}", "move", (json_int_t)probe.move, "operation",
                                         json_text(operation->name), "program", json_text(operation->program),
                                         "line", (json_int_t)surface_move(job->surface, probe.move)->line));
    }
    return ok;
}

cuspmap_result *cuspmap_sample_point(const cuspmap_result *job, double position, const double at[2],
                                     cuspmap_error *error) {
    PointQuestion question = {{job, sample_point}, position, {at[0], at[1]}};
    return view_ask(&question.question, NULL, NULL, error);
}

static bool sample_texture(Task *task, const View *view, const void *asked, Answer *answer) {
    const PointQuestion *question = asked;
    TexturePlan plan = TEXTURE_PLAN_AT(question->spot);
    Texture texture;
    bool ok = texture_simulate(task, view->job->surface, &plan, &texture);
    Topography *patch = &texture.heights;
    if (ok) {
        size_t count = topography_count(patch);
        ColourScale scale = scale_fit(&(Samples){patch->z, count}, 1, (ScaleRule){.resolution = 0.01});
        answer->json = texture_json(&view->job->machining, &texture);
        json_object_update_new(answer->json,
                               json_pack("{s[ff] s{s[ii] sf s[ii]}}", "range", scale.low, scale.high, "grid",
                                         "origin", 0, 0, "cell", patch->dx, "size", patch->nx, patch->ny));
        ok = answer_add_array(task, answer, "height", patch->z, count);
        patch->z = NULL;
    }
    texture_free(&texture);
    return ok;
}

cuspmap_result *cuspmap_sample_texture(const cuspmap_result *job, const double at[2],
                                       cuspmap_progress *progress, void *user, cuspmap_error *error) {
    PointQuestion question = {{job, sample_texture}, INFINITY, {at[0], at[1]}};
    return view_ask(&question.question, progress, user, error);
}
