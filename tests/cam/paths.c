#include "paths.h"

static void add_face(TriangleList *triangles, Vec3 a, Vec3 b, Vec3 c, Vec3 d) {
    cr_assert(array_push(triangles, (Triangle){{a, b, c}}) && array_push(triangles, (Triangle){{a, c, d}}));
}

static void add_frustum(TriangleList *triangles, Vec2 centre, double foot, double head, double height) {
    const Vec2 corners[] = {{-1, -1}, {1, -1}, {1, 1}, {-1, 1}};
    Vec3 low[4], high[4];
    for (int k = 0; k < 4; k++) {
        low[k] = vec3_at(vec2_step(centre, corners[k], foot), 0);
        high[k] = vec3_at(vec2_step(centre, corners[k], head), height);
    }
    for (int k = 0; k < 4; k++)
        add_face(triangles, low[k], low[(k + 1) % 4], high[(k + 1) % 4], high[k]);
    add_face(triangles, high[0], high[1], high[2], high[3]);
}

Part *test_block(void) {
    TriangleList triangles = {0};
    add_face(&triangles, (Vec3){-6, -5, 0}, (Vec3){6, -5, 0}, (Vec3){6, 5, 0}, (Vec3){-6, 5, 0});
    add_frustum(&triangles, (Vec2){-3, -2}, 1, 1, 1.7);
    add_frustum(&triangles, (Vec2){3, 2}, 1.5, 0.1, 1.2);
    add_frustum(&triangles, (Vec2){3.1, -2.7}, 0.005, 0.005, 1);
    add_face(&triangles, (Vec3){-4, 2, 1}, (Vec3){-2, 2.3, 1.5}, (Vec3){-2.2, 3.5, 1.5}, (Vec3){-4, 3, 1});
    Task task = {0};
    Part *part = part_of_triangles(&task, &triangles, isa_best());
    cr_assert(part);
    return part;
}

Part *test_shape(PartShape shape, double measure, double size) {
    PartSpec spec = part_defaults;
    spec.shape = shape;
    spec.size = (Vec2){size, size};
    *(shape == SHAPE_PLANE ? &spec.slope : &spec.radius) = measure;
    Task task = {0};
    Part *part = part_open(&task, &spec);
    cr_assert(part);
    return part;
}

OperationSpec test_spec(Strategy strategy, double spacing) {
    OperationSpec spec = operation_defaults;
    spec.strategy = strategy;
    if (strategy == STRATEGY_CONSTANT_SCALLOP)
        spec.spacing.scallop_um = 150 * spacing;
    else if (strategy == STRATEGY_WATERLINE || strategy == STRATEGY_ROUGH)
        spec.spacing.stepdown = spacing;
    else if (strategy != STRATEGY_PENCIL)
        spec.spacing.stepover = spacing;
    return spec;
}

// Wide enough that no entry begins beside it, where a rapid may rightly go below its top.
static Box3 stock_round(const Part *part) {
    Box3 box = part_bounds(part);
    return (Box3){vec3_sub(box.min, (Vec3){2, 2, 0}), vec3_add(box.max, (Vec3){2, 2, 0.5})};
}

Toolpath test_path(const Part *part, const Cutter *cutter, const OperationSpec *spec, int threads) {
    Task task = {.threads = threads};
    Toolpath path = {0};
    bool ok = cam_generate(&task, spec, &(CamInput){part, cutter, .stock.box = stock_round(part)}, &path);
    cr_assert(ok && path.count > 0, "%s: %s", strategy_names[spec->strategy], task.error.message);
    task_free(&task);
    return path;
}

void check_path(const Part *part, const Cutter *cutter, const OperationSpec *spec, const Toolpath *path) {
    Random random = {7};
    double top = stock_round(part).max.z, thinner = spec->tolerance - spec->allowance;
    Cutter slim = cutter_round(cutter->radius - thinner, max(cutter->corner - thinner, 0));
    cr_assert(path->items[0].from.z > top && array_last(path).to.z > top);
    for (const Move *move = path->items; move < path->items + path->count; move++) {
        double run = vec2_distance(vec3_xy(move->from), vec3_xy(move->to));
        if (move > path->items && !vec3_equal(move->from, move[-1].to))
            cr_assert_fail("the path is broken");
        if (move_is_rapid(move) && !(move->to.z > top && (run == 0 || move->from.z > top)))
            cr_assert_fail("a rapid enters the stock");
        for (int left = 1 + (int)(run / 0.05); left > 0; left--) {
            Vec3 tip = vec3_lerp(move->from, move->to, random_between(&random, 0, 1));
            double rest = part_drop(part, &slim, 0, vec3_xy(tip)).z;
            if (rest > tip.z + thinner + 1e-9 && rest > part_bounds(part).min.z)
                cr_assert_fail(
                    "%s with corner %g gouges at %.4f, %.4f, %.4f, where it would rest at %.4f (flags %u)",
                    strategy_names[spec->strategy], cutter->corner, tip.x, tip.y, tip.z, rest, move->flags);
        }
    }
}
