// How fast parts answer, in CPU time on one core.
//
//   bench-drop                  the wave as a mesh and as a shape, and the sphere
//   bench-drop FILE.stl [SIDE]  writes the wave's mesh, of 2 SIDE^2 triangles
//   bench-drop --on MESH        another mesh
#include "part/mesh/mesh.h"
#include "wave_mesh.h"

#include <time.h>

enum { ROWS = 100, COLUMNS = 400 };

typedef struct {
    const char *name;
    enum { HEIGHT, DROP, NEAREST, PATCH, TOPS } query;
    double radius, corner, allowance; // for a drop
    double above, cell;               // for a distance
} DropCase;

static const DropCase cases[] = {
    {"drop a D6 ball", DROP, .radius = 3, .corner = 3},
    {"drop a D6 R1 bull-nose", DROP, .radius = 3, .corner = 1},
    {"drop a D6 flat", DROP, .radius = 3},
    {"top of a 0.3 mm allowance", DROP, .allowance = 0.3},
    {"patch top of a 0.3 mm allowance", TOPS, .allowance = 0.3, .cell = 0.05},
    {"patch top of a 2 mm allowance", TOPS, .allowance = 2, .cell = 0.05},
    {"height", HEIGHT, .above = 0},
    {"distance from 0.01 mm", NEAREST, .above = 0.01},
    {"distance from 3 mm", NEAREST, .above = 3},
    {"patch distance from 0.01 mm", PATCH, .above = 0.01, .cell = 0.05},
    {"patch distance from 0.3 mm", PATCH, .above = 0.3, .cell = 0.05},
    {"patch distance from 8 mm", PATCH, .above = 8, .cell = 0.05},
    {"patch distance in 0.5 mm cells", PATCH, .above = 0.01, .cell = 0.5},
};

static double cpu_seconds(void) {
    return (double)clock() / CLOCKS_PER_SEC;
}

static float height_above(const Part *part, Vec2 spot, double above) {
    return (float)(max(part_height(part, spot), part_bounds(part).min.z) + above);
}

static void prepare_row(const Part *part, const DropCase *test, int row, Patch *patches) {
    Box3 box = part_bounds(part);
    for (int column = 0; column < COLUMNS; column++) {
        Patch *patch = &patches[column];
        patch->origin = (Vec2){lerp(box.min.x, box.max.x, (column + 0.3) / COLUMNS),
                               lerp(box.min.y, box.max.y, (row + 0.3) / ROWS)};
        patch->cell = test->cell;
        for (int i = 0; i < (test->query == PATCH ? PATCH_POINTS : 1); i++)
            patch->z[i] = height_above(part, vec3_xy(patch_point(patch, i)), test->above);
    }
}

static void run_row(const Part *part, const DropCase *test, Patch *patches) {
    Cutter cutter = cutter_round(test->radius, test->corner);
    for (Patch *patch = patches; patch < patches + COLUMNS; patch++)
        if (test->query == HEIGHT)
            part_height(part, patch->origin);
        else if (test->query == DROP)
            part_drop(part, &cutter, test->allowance, patch->origin);
        else if (test->query == NEAREST)
            part_nearest(part, patch_point(patch, 0));
        else if (test->query == PATCH)
            part_nearest_patch(part, patch);
        else
            part_top_patch(part, test->allowance, patch);
}

static bool time_part(const char *name, Part *part) {
    Patch *patches = part ? calloc(COLUMNS, sizeof *patches) : NULL;
    bool ok = patches;
    for (const DropCase *test = cases; ok && test < cases + COUNT_OF(cases); test++) {
        double seconds = 0;
        int points = 0;
        for (int row = 0; row < ROWS; row += test->query >= PATCH ? 5 : 1) {
            prepare_row(part, test, row, patches);
            double start = cpu_seconds();
            run_row(part, test, patches);
            seconds += cpu_seconds() - start;
            points += COLUMNS * (test->query >= PATCH ? PATCH_POINTS : 1);
        }
        printf("%s: %s\t%.1f\tns/point\n", name, test->name, 1e9 * seconds / points);
    }
    free(patches);
    part_free(part);
    return ok;
}

static Part *index_wave(Task *task, int side) {
    TriangleList triangles = wave_mesh(side);
    size_t count = triangles.count;
    double start = cpu_seconds();
    Part *part = count ? part_of_triangles(task, &triangles, isa_best()) : NULL;
    printf("index %zu triangles\t%.1f\tms\n", count, 1000 * (cpu_seconds() - start));
    array_free(&triangles);
    return part;
}

static bool time_standard_parts(Task *task) {
    PartSpec wave = {
        .shape = SHAPE_WAVE, .size = {100, 100}, .amplitude = 3, .wavelength = {16 * PI, 20 * PI}};
    PartSpec sphere = {.shape = SHAPE_CONVEX_SPHERE, .size = {100, 100}, .radius = 60};
    part_free(index_wave(task, 708));
    return time_part("wave mesh", index_wave(task, WAVE_MESH_SIDE)) &&
           time_part("wave", part_open(task, &wave)) && time_part("sphere", part_open(task, &sphere));
}

int main(int argc, char **argv) {
    Task task = {.threads = 1};
    PartSpec spec = part_defaults;
    spec.mesh.file = argc == 3 && strcmp(argv[1], "--on") == 0 ? argv[2] : NULL;
    int side = argc == 3 ? (int)clamp(strtod(argv[2], NULL), 1, 5000) : WAVE_MESH_SIDE;
    bool ok = spec.mesh.file ? time_part("mesh", part_open(&task, &spec))
              : argc > 1     ? wave_mesh_write(side, argv[1])
                             : time_standard_parts(&task);
    if (!ok)
        fprintf(stderr, "bench-drop failed: %s\n",
                *task.error.message ? task.error.message : "no memory, or cannot write");
    task_free(&task);
    return !ok;
}
