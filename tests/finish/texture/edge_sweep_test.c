// The edge sweep against a slow reference, which marches through time for one sample and knows no bounds.
#include "finish/texture/patch.h"
#include "support/support.h"

#define DEPTH 0.25

static Vec3 in_cutter(const MotionSegment *motion, int flute, double angle, Vec3 point) {
    Vec3 at = frame_into(&motion->spindle, vec3_sub(point, motion_tip(motion, angle)));
    double turned = motion->phase + angle, runout = motion->edges.runout;
    return vec3_sub(at,
                    (Vec3){runout * cos(turned), runout * sin(turned), edges_lift(&motion->edges, flute)});
}

static bool is_inside(const Tool *tool, Vec3 at) {
    const Cutter *cutter = &tool->cutter;
    double reach = vec2_length(vec3_xy(at)), dish = cutter->flat > 0 ? radians(tool->dish) : 0;
    double dished = cutter->flat - cutter->corner * sin(dish), c = cutter->corner;
    double underside = reach < dished         ? c * (1 - cos(dish)) + (dished - reach) * tan(dish)
                       : reach < cutter->flat ? c - sqrt(c * c - square(cutter->flat - reach))
                                              : cutter_height(cutter, min(reach, cutter->radius));
    return reach <= cutter->radius && at.z >= underside;
}

typedef struct {
    double height; // where the normal enters the cutter, or else `ceiling`
    double miss;   // the edge's angle from there
} CutterEntry;

static CutterEntry entry_at(const Tool *tool, const MotionSegment *motion, int flute, double angle, Vec2 spot,
                            double ceiling) {
    Vec3 base = in_cutter(motion, flute, angle, vec3_at(spot, 0)), up = frame_into(&motion->spindle, VEC3_UP);
    double low = -DEPTH, high = ceiling;
    for (int k = 0, halvings = is_inside(tool, vec3_step(base, up, high)) ? 24 : 0; k < halvings; k++)
        *(is_inside(tool, vec3_step(base, up, (low + high) / 2)) ? &high : &low) = (low + high) / 2;
    Vec3 at = vec3_step(base, up, high);
    double edge = motion->phase + angle + 2 * PI * flute / tool->flutes -
                  at.z * tan(radians(tool->helix)) / tool->cutter.radius;
    return (CutterEntry){high, remainder(atan2(at.y, at.x) - edge, 2 * PI)};
}

static double cut_by_flute(const Tool *tool, const MotionSegment *motion, int flute, Vec2 spot,
                           double lowest) {
    int steps = (int)ceil(motion->turn / 0.2);
    CutterEntry before = entry_at(tool, motion, flute, 0, spot, lowest);
    for (int k = 0; k < steps; k++) {
        double early = motion->turn * k / steps, late = motion->turn * (k + 1) / steps, ceiling = lowest;
        CutterEntry after = entry_at(tool, motion, flute, late, spot, ceiling), found = {INFINITY, 0};
        for (int halving = 0;
             halving < 16 && before.miss * after.miss <= 0 && fabs(before.miss - after.miss) < 4; halving++) {
            found = entry_at(tool, motion, flute, (early + late) / 2, spot, ceiling);
            *(found.miss * before.miss > 0 ? &early : &late) = (early + late) / 2;
        }
        lowest = fabs(found.miss) < 0.01 ? min(found.height, lowest) : lowest;
        before = lowest < ceiling
                     ? entry_at(tool, motion, flute, motion->turn * (k + 1) / steps, spot, lowest)
                     : after;
    }
    return lowest;
}

static double plain_height_um(const Tool *tool, const MotionSegments *path, Vec2 spot) {
    double lowest = DEPTH;
    for (size_t i = 0; i < path->count; i++)
        for (int flute = 0; flute < tool->flutes; flute++)
            lowest = cut_by_flute(tool, &path->items[i], flute, spot, lowest);
    return lowest * UM_PER_MM;
}

// A sharp corner leaves cliffs, and a sample within 0.1 µm of one may fall on either side.
static bool is_on_cliff(const Tool *tool, const MotionSegments *path, Vec2 spot, double height_um) {
    double behind = plain_height_um(tool, path, vec2_add(spot, (Vec2){0, -1e-4}));
    double ahead = plain_height_um(tool, path, vec2_add(spot, (Vec2){0, 1e-4}));
    return tool->cutter.corner == 0 && min(fabs(behind - height_um), fabs(ahead - height_um)) < 0.01;
}

// Three passes, to and fro, of a cutter that leans by `lean` and touches the plane. Each speeds up.
static MotionSegments passes(const Tool *tool, double lean, Random *random) {
    double bearing = random_between(random, 0, 2 * PI), spin = random_below(random, 2) ? 1 : -1;
    Vec3 axis = {sin(lean) * cos(bearing), sin(lean) * sin(bearing), cos(lean)};
    Vec3 x = vec3_unit(vec3_cross((Vec3){0, 1, 0}, axis));
    Frame spindle = {x, vec3_scale(vec3_cross(axis, x), spin), axis};
    Vec3 contact = frame_out_of(&spindle, cutter_contact(&tool->cutter, frame_into(&spindle, VEC3_UP)));
    MotionSegments path = {0};
    for (int pass = -1; pass <= 1; pass++) {
        Vec3 heading = {0, pass ? -1 : 1, 0};
        Vec3 start = vec3_step(vec3_sub((Vec3){0.2 * pass + 0.0013, 0, 0}, contact), heading, -2);
        double advance = random_between(random, 0.02, 0.05), phase = random_between(random, 0, 6);
        MotionSegment motion = {edges_of(tool), spindle, start, heading, advance, 1e-4, phase, 0};
        for (motion.turn = 9; vec3_dot(vec3_add(motion.start, contact), heading) < 2;
             motion.phase += motion.turn) {
            cr_assert(array_push(&path, motion));
            motion.start = motion_tip(&motion, motion.turn);
            motion.advance += 2 * motion.gain * motion.turn;
        }
    }
    return path;
}

static Topography swept(const MotionSegments *path, Isa isa, int threads) {
    Task task = {.threads = threads};
    Topography heights;
    cr_assert(topography_new(&task, 151, 151, 0.003, 0.003, &heights) &&
              edge_sweep(&task, path, DEPTH, isa, &heights));
    return heights;
}

static Tool random_tool(const char *spec, Random *random) {
    Tool tool;
    cr_assert(tool_parse(&(Task){0}, spec, &tool));
    tool.flutes = 1 + random_below(random, 4);
    tool.helix = random_between(random, -10, 50);
    tool.dish = random_between(random, 0, 3);
    tool.runout_um = random_below(random, 2) * random_between(random, 0, 12);
    tool.axial_runout_um = random_below(random, 2) * random_between(random, 0, 6);
    return tool;
}

static const char *const specs[] = {"ball:3", "bull:3:0.5", "flat:3", "tapered-ball:4:1:20"};

Test(edge_sweep, agrees_with_marching_through_time) {
    Random random = {4};
    for (size_t trial = 0; trial < 6 * COUNT_OF(specs); trial++) {
        Tool tool = random_tool(specs[trial % COUNT_OF(specs)], &random);
        MotionSegments path =
            passes(&tool, trial < 2 * COUNT_OF(specs) ? 0 : random_between(&random, 0, 1.2), &random);
        Topography heights = swept(&path, isa_best(), 1);
        for (int k = 0; k < 30; k++) {
            // A third of the samples lie by the middle pass's axis, where the edges loop.
            int i = k % 3 ? random_below(&random, 151) : 60 + random_below(&random, 31),
                j = random_below(&random, 151);
            Vec2 spot = {(i - 75) * 0.003, (j - 75) * 0.003};
            double want = plain_height_um(&tool, &path, spot);
            double got = fmin(topography_row(&heights, j)[i], DEPTH * UM_PER_MM);
            cr_expect(fabs(got - want) < 0.005 || is_on_cliff(&tool, &path, spot, got),
                      "trial %zu at %d, %d: %g µm, not %g", trial, i, j, got, want);
        }
        topography_free(&heights);
        array_free(&path);
    }
}

Test(edge_sweep, same_bytes_on_any_threads_and_instruction_set) {
    Random random = {5};
    for (size_t trial = 0; trial < COUNT_OF(specs); trial++) {
        Tool tool = random_tool(specs[trial], &random);
        MotionSegments path = passes(&tool, 0.2 * (double)trial, &random);
        Topography first = swept(&path, ISA_BASELINE, 1);
        for (Isa isa = ISA_BASELINE; isa <= isa_best(); isa++) {
            Topography other = swept(&path, isa, 2 + (int)isa);
            cr_assert_arr_eq(first.z, other.z, topography_count(&first) * sizeof *first.z);
            topography_free(&other);
        }
        topography_free(&first);
        array_free(&path);
    }
}
