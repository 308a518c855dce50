// Queries about a place: every map over a grid or at a point, and the tooth marks there.
#include "api/tolerances.h"
#include "api/view/view.h"

#include "base/memory.h"
#include "report/roughness/texture_report.h"

#include <assert.h>
#include <string.h>

typedef struct {
    ViewQuery base;
    double position;
    Grid grid;
} GridQuery;

// What the move under way has cut has a height, and as yet no other value.
static void cut_so_far(const Job *job, const Moment *moment, const Grid *grid, const Answer *answer) {
    Vec2 start = vec3_xy(moment->envelope.start);
    Box2 swept = box2_grown(box2_with((Box2){start, start}, vec3_xy(envelope_end(&moment->envelope))),
                            surface_tool(job->surface, moment->until)->cutter.radius);
    const NamedArray *rest = answer->arrays.items, *heights = rest + 1 + MAP_HEIGHT;
    assert(strcmp(rest->name, "rest") == 0 && strcmp(heights->name, "height") == 0);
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
            heights->values[cell] = stock_is_pierced(&job->stock, z) ? NAN : (float)z;
        }
}

// Takes a map away from the measurement. A depth map that is listed twice is copied for the second.
static float *take_values(Measurement *measurement, const ReportMap *entry) {
    for (size_t k = 0; k < measurement->operation_count; k++)
        if (measurement->operations[k].depth_map == entry->values) {
            float *values = measurement->operations[k].depth_map;
            measurement->operations[k].depth_map = NULL;
            return values;
        }
    if (entry->id == MAP_DEPTH)
        return memory_copy(entry->values, grid_count(&measurement->map_grid), sizeof(float));
    float *values = measurement->maps[entry->id];
    measurement->maps[entry->id] = NULL;
    return values;
}

static bool hand_over_maps(Task *task, Measurement *measurement, const ReportMaps *maps, Answer *answer) {
    size_t count = grid_count(&measurement->map_grid);
    float *rest = memory_block(count, sizeof *rest);
    for (size_t i = 0; rest && i < count; i++)
        rest[i] = measurement->state[i] == STATE_REST;
    bool ok = answer_add_array(task, answer, "rest", rest, count);
    for (const ReportMap *entry = maps->items; ok && entry < maps->items + maps->count; entry++)
        ok = answer_add_array(task, answer, entry->name, take_values(measurement, entry), count);
    return ok;
}

// Floats hold the vertices' numbers exactly up to 2^24.
static bool hand_over_skin(Task *task, const Skin *skin, const ReportMaps *maps, Answer *answer) {
    size_t count = skin->vertices.count, corners = 3 * skin->triangles.count;
    if (corners == 0)
        return true;
    if (count > 1 << 24)
        return fail_input(task, NOWHERE, "the skin has too many vertices; ask for a coarser grid");
    float *vertices = memory_block(6 * count, sizeof *vertices), *rest = memory_block(count, sizeof *rest);
    for (size_t i = 0; vertices && rest && i < count; i++) {
        rest[i] = skin->vertices.items[i].state == STATE_REST;
        memcpy(vertices + 6 * i, skin->vertices.items[i].at, 3 * sizeof *vertices);
        memcpy(vertices + 6 * i + 3, skin->vertices.items[i].normal, 3 * sizeof *vertices);
    }
    bool ok = answer_add_array(task, answer, "skin.vertices", vertices, 6 * count);
    float *triangles = memory_block(corners, sizeof *triangles);
    for (size_t i = 0; triangles && i < skin->triangles.count; i++)
        for (size_t k = 0; k < 3; k++)
            triangles[3 * i + k] = (float)skin->triangles.items[i].corners[k];

    ok = answer_add_array(task, answer, "skin.triangles", triangles, corners) && ok;
    ok = answer_add_array(task, answer, "skin.rest", rest, count) && ok;
    for (const ReportMap *entry = maps->items; ok && entry < maps->items + maps->count; entry++)
        ok = !entry->skin_values ||
             answer_add_array(task, answer, textf("skin.%s", entry->name).text,
                              memory_copy(entry->skin_values, count, sizeof(float)), count);
    return ok;
}

static bool sample_grid(Task *task, const OpenJob *view, const void *asked, Answer *answer) {
    const GridQuery *query = asked;
    const Grid *grid = &query->grid;
    Box2 region = grid_bounds(grid), world = box2_grown((Box2){{0, 0}, {0, 0}}, COORDINATE_LIMIT);
    if (grid->nx < 1 || grid->ny < 1 || !(grid->cell >= VIEW_LEAST_CELL) || !box2_holds(world, region.min) ||
        !box2_holds(world, region.max))
        return fail_input(task, NOWHERE,
                          "the grid is empty or out of range; give it cells of 0.00001 mm or more");
    Moment moment = moment_at(view->job, query->position);
    MeasurePlan plan = {.region = region,
                        .cell = grid->cell,
                        .until = moment.until,
                        .map_cells = SIZE_MAX,
                        .maps_only = true};
    Outcome outcome = {0};
    ReportMaps maps = {0};
    bool ok = measure_surface(task, job_specimen(view->job), &plan, &outcome.measurement) &&
              report_maps_list(task, view->job, &outcome, &maps) &&
              hand_over_skin(task, &outcome.measurement.skin, &maps, answer) &&
              hand_over_maps(task, &outcome.measurement, &maps, answer);
    if (ok && moment.under_way)
        cut_so_far(view->job, &moment, grid, answer);
    answer->json = json_object();
    array_free(&maps);
    outcome_free(&outcome);
    return ok;
}

cuspmap_result *cuspmap_sample_grid(const cuspmap_result *job, double position, cuspmap_grid grid,
                                    cuspmap_progress *progress, void *user, cuspmap_error *error) {
    GridQuery query = {
        {job, sample_grid}, position, {{grid.origin[0], grid.origin[1]}, grid.cell, grid.nx, grid.ny}};
    return view_ask(&query.base, progress, user, error);
}

// ---- Points

typedef struct {
    ViewQuery base;
    double position;
    Ray ray;
} PointQuery;

// Straight down from above the stock, it is the query that `probe` asks.
static bool probe_along(Task *task, const Job *job, size_t until, const Ray *ray, Probe *probe) {
    const Box3 *stock = &job->stock.box;
    *probe = (Probe){.spot = vec3_xy(ray->from)};
    if (ray->way.x == 0 && ray->way.y == 0 && ray->way.z < 0 && ray->from.z >= stock->max.z &&
        box2_holds(box3_xy(*stock), probe->spot))
        return probe_points(task, job_specimen(job), until, probe, 1);
    return probe_ray(task, job_specimen(job), until, ray, probe);
}

// A probe's depth is that of whichever operation cut the spot last, but each depth map is one operation's.
static bool add_values(Task *task, const OpenJob *view, const PointQuery *query, const Probe *probe,
                       json_t **values) {
    const Machining *machining = &view->job->machining;
    size_t until = moment_at(view->job, query->position).until;
    const Operation *earlier = machining->operations.items;
    EACH_ITEM(const ReportMap, entry, &view->maps) {
        double value = probe->values[entry->id];
        if (strcmp(entry->name, map_infos[entry->id].name) != 0) {
            Probe then;
            if (!probe_along(task, view->job, until < earlier->end ? until : earlier->end, &query->ray,
                             &then))
                return false;
            value = then.move != NO_MOVE && then.move >= earlier->first ? then.values[MAP_DEPTH] : NAN;
            earlier++;
        }
        json_put(values, entry->name, json_measure(value));
    }
    return true;
}

static bool sample_ray(Task *task, const OpenJob *view, const void *asked, Answer *answer) {
    const PointQuery *query = asked;
    const Job *job = view->job;
    if (!(vec3_length(query->ray.way) > 0.5 && vec3_length(query->ray.from) <= VIEW_RAY_REACH))
        return fail_input(task, NOWHERE, "the ray has no direction, or is out of range; check its numbers");
    Moment moment = moment_at(job, query->position);
    Probe probe;
    if (!probe_along(task, job, moment.until, &query->ray, &probe))
        return false;
    double fresh = moment_reach(job, &moment, probe.spot);
    if (fresh < probe.values[MAP_HEIGHT]) {
        for (int map = 0; map < MAP_COUNT; map++)
            probe.values[map] = map == MAP_HEIGHT ? fresh : NAN;
        probe.move = (uint32_t)moment.until;
    }
    answer->json = json_pack("{so s{} sb}", "at", json_point(vec3_at(probe.spot, probe.values[MAP_HEIGHT])),
                             "values", "rest", probe.state == STATE_REST);
    if (probe.move != NO_MOVE) {
        const Operation *operation = machining_operation(&job->machining, probe.move);
        json_merge(&answer->json,
                   json_pack("{sI so so sI}", "move", (json_int_t)probe.move, "operation",
                             json_text(operation->name), "program", json_text(operation->program), "line",
                             (json_int_t)surface_move(job->surface, probe.move)->line));
    }
    json_t *values = json_object();
    bool ok = add_values(task, view, query, &probe, &values);
    json_put(&answer->json, "values", values);
    return ok;
}

cuspmap_result *cuspmap_sample_ray(const cuspmap_result *job, double position, const double from[3],
                                   const double direction[3], cuspmap_error *error) {
    Ray ray = {vec3_of(from), vec3_unit(vec3_of(direction))};
    PointQuery query = {{job, sample_ray}, position, ray};
    return view_ask(&query.base, NULL, NULL, error);
}

static bool sample_texture(Task *task, const OpenJob *view, const void *asked, Answer *answer) {
    const PointQuery *query = asked;
    TexturePlan plan = TEXTURE_PLAN_AT(vec3_xy(query->ray.from));
    Texture texture;
    bool ok = texture_simulate(task, job_specimen(view->job), &plan, &texture);
    Topography *patch = &texture.heights;
    if (ok) {
        size_t count = topography_count(patch);
        ColourScale scale =
            scale_fit(&(SampleSet){patch->z, count}, 1, (ScaleRule){.resolution = VIEW_TEXTURE_RESOLUTION});
        answer->json = texture_json(&view->job->machining, &texture);
        json_merge(&answer->json, json_pack("{s[ff] sf s[ii]}", "range", scale.low, scale.high, "grid_cell",
                                            patch->dx, "grid_size", patch->nx, patch->ny));
        ok = answer_add_array(task, answer, "height", patch->z, count);
        patch->z = NULL;
    }
    texture_free(&texture);
    return ok;
}

cuspmap_result *cuspmap_sample_texture(const cuspmap_result *job, const double at[2],
                                       cuspmap_progress *progress, void *user, cuspmap_error *error) {
    PointQuery query = {{job, sample_texture}, INFINITY, {.from = {at[0], at[1], 0}}};
    return view_ask(&query.base, progress, user, error);
}
