// The exported files, read back.
#include "io/input.h"
#include "io/output.h"
#include "report/export/export.h"
#include "report/report.h"
#include "support/support.h"

TestSuite(export, .init = scratch_enter, .fini = scratch_leave);

// Frees the task.
static Text committed(Task *task, const char *path) {
    Text bytes = {0};
    cr_assert(output_commit(task) && input_read(task, path, &bytes));
    task_free(task);
    return bytes;
}

Test(export, lists_are_read_and_unknown_formats_refused) {
    Task task = {0};
    unsigned exports = EXPORT_GSF;
    cr_assert(exports_parse(&task, "NPY, stl", EXPORT_ANY, &exports));
    cr_assert_eq(exports, EXPORT_GSF | EXPORT_NPY | EXPORT_STL);
    cr_assert_not(exports_parse(&task, "sdf,npy", EXPORT_SDF | EXPORT_X3P, &exports));
    assert_contains(task.error.message, "\"npy\" here; choose from sdf,x3p");
    cr_assert_not(exports_parse(&task, "npy,", EXPORT_ANY, &exports));
    cr_assert_not(exports_parse(&task, "np", EXPORT_ANY, &exports));
    task_free(&task);
}

static const Grid small = {{-0.05, 1}, 0.1, 3, 2};
static const float small_values[] = {1.5F, NAN, -0.0004F, -0.0506F, 100, 0.9996F};

Test(export, npy_has_the_header_that_numpy_specifies) {
    Task task = {0};
    cr_assert(npy_write(&task, NULL, "a.npy", &small, small_values));
    Text bytes = committed(&task, "a.npy");
    cr_assert_eq(bytes.length, 128 + sizeof small_values);
    cr_assert_arr_eq(bytes.chars,
                     "\x93NUMPY\1\0\x76\0{'descr': '<f4', 'fortran_order': False, 'shape': (2, 3), } ", 70);
    cr_assert_eq(bytes.chars[127], '\n');
    cr_assert_arr_eq(bytes.chars + 128, small_values, sizeof small_values);
    text_free(&bytes);
}

Test(export, csv_is_a_table_with_its_coordinates) {
    Task task = {0};
    cr_assert(csv_write_map(&task, NULL, "a.csv", &small, small_values, 3));
    Text text = committed(&task, "a.csv");
    cr_assert_str_eq(text.chars, "y\\x,-0.05,0.05,0.15\n1,1.5,,0\n1.1,-0.051,100,1\n");
    text_free(&text);
}

Test(export, csv_numbers_read_back_at_any_size) {
    enum { ROWS = 1000 };
    float values[ROWS];
    Random random = {1};
    for (int i = 0; i < ROWS; i++)
        values[i] = (float)(random_between(&random, -1, 1) * pow(10, random_between(&random, -8, 16)));
    Task task = {0};
    cr_assert(csv_write_map(&task, NULL, "a.csv", &(Grid){{0, 0}, 1, 1, ROWS}, values, 6));
    Text text = committed(&task, "a.csv");
    char *at = strchr(text.chars, '\n');
    for (int i = 0; i < ROWS; i++) {
        assert_near(strtod(at, &at), i, 0);
        assert_near(strtod(at + 1, &at), values[i],
                    5.001e-7 * (fabsf(values[i]) < 1e9 ? 1 : fabsf(values[i])));
    }
    cr_assert_str_eq(at, "\n");
    text_free(&text);
}

typedef struct {
    uint32_t ends[2][3]; // the bits of the coordinates
} StlEdge;

static int compare_edges(const void *a, const void *b) {
    return memcmp(a, b, sizeof(StlEdge));
}

static Vec3 vertex(const Text *stl, size_t triangle, int k) {
    float xyz[3];
    memcpy(xyz, stl->chars + 84 + 50 * triangle + sizeof xyz * (size_t)(1 + k % 3), sizeof xyz);
    return (Vec3){xyz[0], xyz[1], xyz[2]};
}

// Every edge must be used once each way, and so by exactly two triangles that agree on what is outside.
static void assert_watertight(const Text *stl, size_t triangles) {
    size_t count = 3 * triangles;
    StlEdge *edges = calloc(count + 1, sizeof *edges);
    cr_assert(edges);
    for (size_t i = 0; i < count; i++)
        for (size_t end = 0; end < 2; end++)
            memcpy(edges[i].ends[end], stl->chars + 96 + i / 3 * 50 + (i + end) % 3 * 12, 12);
    qsort(edges, count, sizeof *edges, compare_edges);
    size_t faults = 0;
    for (size_t i = 0; i < count; i++) {
        StlEdge back;
        memcpy(back.ends[0], edges[i].ends[1], 12);
        memcpy(back.ends[1], edges[i].ends[0], 12);
        faults += compare_edges(&edges[i], &edges[i + 1]) == 0 || compare_edges(&edges[i], &back) == 0 ||
                  !bsearch(&back, edges, count, sizeof *edges, compare_edges);
    }
    free(edges);
    cr_assert_eq(faults, 0);
}

typedef struct {
    Text stl;
    size_t triangles;
    double volume;
} ParsedStl;

static ParsedStl checked_solid(Grid grid, const float *heights, double bottom) {
    Task task = {0};
    cr_assert(stl_write_solid(&task, NULL, "a.stl", &(HeightMap){grid, heights, 1}, bottom));
    ParsedStl solid = {.stl = committed(&task, "a.stl")};
    uint32_t stated;
    memcpy(&stated, solid.stl.chars + 80, sizeof stated);
    solid.triangles = stated;
    cr_assert_eq(solid.stl.length, 84 + 50 * solid.triangles);
    assert_watertight(&solid.stl, solid.triangles);
    for (size_t i = 0; i < solid.triangles; i++)
        solid.volume += vec3_dot(vertex(&solid.stl, i, 0),
                                 vec3_cross(vertex(&solid.stl, i, 1), vertex(&solid.stl, i, 2))) /
                        6;
    return solid;
}

static double top_at(const ParsedStl *solid, Vec2 spot) {
    for (size_t i = 0; i < solid->triangles; i++) {
        double weights[3], z = 0, sum = 0;
        for (int k = 0; k < 3; k++) {
            weights[k] = vec2_cross(vec2_sub(vec3_xy(vertex(&solid->stl, i, k + 1)), spot),
                                    vec2_sub(vec3_xy(vertex(&solid->stl, i, k + 2)), spot));
            z += weights[k] * vertex(&solid->stl, i, k).z;
            sum += weights[k];
        }
        if (sum > 0 && weights[0] >= 0 && weights[1] >= 0 && weights[2] >= 0)
            return z / sum;
    }
    return NAN;
}

enum { NX = 48, NY = 20 };
static const Grid block = {{0.125, -2.375}, 0.25, NX, NY};

Test(export, an_stl_has_the_volume_and_heights_of_the_stock) {
    float heights[NX * NY];
    double volume = 0;
    for (int k = 0; k < NX * NY; k++) {
        int row = k / NX;
        Vec2 at = grid_point(&block, k % NX, row);
        heights[k] = (float)(0.1 * at.x + 0.3 * cos(at.y) + 2e-4 * sin(at.x + at.y));
        volume += (heights[k] + 3) * square(block.cell);
    }
    ParsedStl solid = checked_solid(block, heights, -3);
    assert_near(solid.volume, volume, 1e-4 * volume);
    cr_assert(solid.triangles < (size_t)2 * NX * NY, "nearly straight rows need few triangles");
    for (int j = 0; j < NY; j++)
        for (int i = 0; i < NX; i++)
            assert_near(top_at(&solid, grid_point(&block, i, j)), heights[j * NX + i], STL_TOLERANCE + 1e-7);
    text_free(&solid.stl);
}

Test(export, an_stl_stays_watertight_round_voids) {
    Random random = {2};
    float heights[NX * NY];
    for (int trial = 0; trial <= 40; trial++) {
        for (int k = 0; k < NX * NY; k++) {
            bool missing = trial == 40 || random_between(&random, 0, 1) < trial * 0.01;
            float solid_height = trial % 2 ? 1 : (float)random_between(&random, 1, 2);
            heights[k] = !missing ? solid_height : k % 2 ? NAN : 0; // cut through, or just to the bottom
        }
        ParsedStl solid = checked_solid(block, heights, 0);
        cr_assert_eq(solid.volume > 0, trial < 40);
        for (int k = 0; k < NX * NY; k += 7) {
            int row = k / NX;
            cr_assert(heights[k] > 0 || isnan(top_at(&solid, grid_point(&block, k % NX, row))));
        }
        text_free(&solid.stl);
    }
}
