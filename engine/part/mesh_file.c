// Finds a mesh file's format, and places its triangles.
#include "part/mesh_file.h"

#include "base/input.h"

static const double mm_per_unit[] = {
    [UNITS_MM] = 1, [UNITS_INCH] = MM_PER_INCH, [UNITS_CM] = 10, [UNITS_M] = 1000};

bool fail_too_many_triangles(Task *task, Where where) {
    return fail_input(
        task, where,
        "the mesh has more than the limit of %d million triangles; export it with a larger tolerance",
        TRIANGLE_LIMIT / 1000000);
}

// Quarter turns are exact, so that level faces stay level and walls vertical.
static void turn(double *a, double *b, double angle) {
    double sine = sin(radians(angle)), cosine = cos(radians(angle)), from = *a;
    if (fmod(angle, 90) == 0) {
        sine = round(sine);
        cosine = round(cosine);
    }
    *a = from * cosine - *b * sine;
    *b = from * sine + *b * cosine;
}

static Vec3 placed_axis(const MeshSpec *spec, Vec3 axis) {
    if (spec->up == UP_Y)
        turn(&axis.y, &axis.z, 90);
    if (spec->up == UP_X)
        turn(&axis.z, &axis.x, -90);
    turn(&axis.y, &axis.z, spec->rotate.x);
    turn(&axis.z, &axis.x, spec->rotate.y);
    turn(&axis.x, &axis.y, spec->rotate.z);
    return axis;
}

static bool place(Task *task, const MeshSpec *spec, double unit, Triangles *triangles) {
    double scale = unit * spec->scale;
    Vec3 x = placed_axis(spec, (Vec3){scale, 0, 0}), y = placed_axis(spec, (Vec3){0, scale, 0});
    Vec3 z = placed_axis(spec, (Vec3){0, 0, scale});
    for (size_t i = 0; i < triangles->count; i++)
        for (int k = 0; k < 3; k++) {
            Vec3 *corner = &triangles->items[i].corner[k];
            *corner =
                vec3_step(vec3_step(vec3_step(spec->translate, x, corner->x), y, corner->y), z, corner->z);
            if (!(fabs(corner->x) <= COORDINATE_LIMIT && fabs(corner->y) <= COORDINATE_LIMIT &&
                  fabs(corner->z) <= COORDINATE_LIMIT))
                return fail_input(
                    task, ((Where){spec->file, 0}),
                    "triangle %zu has a corner at (%g, %g, %g) mm, beyond the limit of %g m; check "
                    "the mesh, its units and its scale",
                    i + 1, corner->x, corner->y, corner->z, COORDINATE_LIMIT / 1000);
        }
    return true;
}

bool mesh_read(Task *task, const MeshSpec *spec, Triangles *triangles) {
    *triangles = (Triangles){0};
    Text bytes;
    bool ok = input_read(task, spec->file, &bytes) && stl_parse(task, spec->file, &bytes, triangles);
    text_free(&bytes);
    if (ok && triangles->count == 0)
        ok = fail_input(task, ((Where){spec->file, 0}),
                        "the mesh has no triangles; export it again with the part selected");
    ok = ok && place(task, spec, spec->units == UNITS_UNSTATED ? 1 : mm_per_unit[spec->units], triangles);
    if (!ok)
        array_free(triangles);
    return ok;
}
