// LeanPath paths against closed forms, and against samples of the cutter between the poses.
#include "paths.h"

static OperationSpec passes(Strategy strategy, double stepover, double lead, double tilt) {
    OperationSpec spec = test_spec(strategy, stepover);
    spec.lean.lead = lead;
    spec.lean.tilt = tilt;
    return spec;
}

Test(lean, on_a_plane_the_axis_has_its_angles_and_the_cutter_touches) {
    Part *part = test_shape(SHAPE_PLANE, 20, 8);
    Vec3 normal = {-sin(radians(20)), 0, cos(radians(20))};
    for (int corner = 0; corner <= 3; corner++) {
        Cutter cutter = cutter_round(3, corner);
        OperationSpec spec = passes(STRATEGY_ONE_WAY, 2, 15, 10);
        Toolpath path = test_path(part, &cutter, &spec, 1);
        double cosine = cos(radians(15)) * cos(radians(10));
        int cuts = 0;
        for (const Move *move = path.items; move < path.items + path.count; move++) {
            if (move->flags & MOVE_LINK)
                continue;
            Vec3 ahead = vec3_unit(vec3_sub(move->to, move->from)), axis = move_axis(move);
            assert_near(vec3_dot(axis, ahead), sin(radians(15)) * cos(radians(10)), 1e-6);
            assert_near(vec3_dot(axis, vec3_cross(normal, ahead)), sin(radians(10)), 1e-6);
            assert_near(vec3_dot(move->to, normal),
                        (3 - corner) * sqrt(1 - square(cosine)) + corner * (1 - cosine), 1e-9);
            cuts++;
        }
        cr_assert_geq(cuts, 5);
        array_free(&path);
    }
    part_free(part);
}

// The deepest that the cutter's end, or its side for four diameters up, lies in the part.
static double gouge_at(const Part *part, const Cutter *cutter, Vec3 tip, Vec3 axis) {
    Vec3 x = vec3_unit(vec3_cross(axis, (Vec3){0, 1, 0})), y = vec3_cross(axis, x);
    double gouge = -INFINITY;
    for (int i = 0; i < 120; i++) {
        double angle = i * PI * (3 - sqrt(5)), radius = cutter->flat * min(i / 15.0, 1);
        Vec3 core = vec3_step(vec3_step(tip, x, radius * cos(angle)), y, radius * sin(angle));
        core = vec3_step(core, axis, cutter->corner + max(i - 70, 0) * cutter->radius / 6);
        gouge = max(gouge, cutter->corner - part_nearest(part, core).distance);
    }
    return gouge;
}

static void check_no_gouge(const Part *part, Cutter cutter, OperationSpec spec) {
    Random random = {1};
    spec.tolerance = 0.01;
    Toolpath path = test_path(part, &cutter, &spec, 1);
    int touching = 0;
    for (int sample = 0; sample < 500; sample++) {
        size_t i = (size_t)random_below(&random, (int)path.count);
        double share = random_between(&random, 0, 1);
        Vec3 axis = vec3_unit(vec3_lerp(move_start_axis(path.items, i), move_axis(&path.items[i]), share));
        double gouge = gouge_at(part, &cutter, vec3_lerp(path.items[i].from, path.items[i].to, share), axis);
        cr_assert(gouge <= spec.tolerance, "corner %g, move %zu of %zu: gouge of %g", cutter.corner, i,
                  path.count, gouge);
        touching += gouge > -0.05;
    }
    cr_assert_gt(touching, 100);
    array_free(&path);
}

Test(lean, neither_heel_nor_side_gouges_a_mould) {
    PartSpec spec = part_defaults;
    spec.mesh.file = SOURCE_DIR "/scenes/mould.stl";
    Task task = {0};
    Part *part = part_open(&task, &spec);
    OperationSpec fixed = passes(STRATEGY_ZIGZAG, 8, 0, 0);
    fixed.lean.axis = (Vec3){1, 0.5, 2};
    check_no_gouge(part, cutter_round(4, 4), passes(STRATEGY_ZIGZAG, 8, 25, 10));
    check_no_gouge(part, cutter_round(4, 0), passes(STRATEGY_ONE_WAY, 8, 5, 0));
    check_no_gouge(part, cutter_round(4, 1), fixed);
    part_free(part);
    task_free(&task);
}

Test(lean, the_heel_clears_a_hollow_shape) {
    Part *part = test_shape(SHAPE_CONCAVE_SPHERE, 20, 12);
    check_no_gouge(part, cutter_round(3, 0.5), passes(STRATEGY_ZIGZAG, 4, 3, 0));
    part_free(part);
}

Test(lean, is_written_as_apt_that_reads_back_and_never_as_g_code, .init = scratch_enter,
     .fini = scratch_leave) {
    write_text("s.yaml", "part: {shape: convex-cylinder, radius: 30, size: [10, 10]}\ntools: {t: {shape: "
                         "bull, diameter: 6, corner_radius: 1}}\n"
                         "operations: [{tool: t, stepover: 3, lead: 12}]\n");
    Ran refused = run_cuspmap("path s.yaml -o p.nc");
    cr_assert_eq(refused.status, 2);
    assert_contains(refused.err, ".apt");
    double length = number_at(printed_json(run_cuspmap("path s.yaml -o p.apt --json")), "cut_length_mm");
    json_t *read = printed_json(run_cuspmap("inspect p.apt --json"));
    assert_near(number_at(read, "cut_length_mm"), length, 1e-3);
    assert_near(number_at(read, "tools.0.corner_radius"), 1, 0);
}
