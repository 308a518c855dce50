// The float kernel and its culling, against every move tried in double precision.
#include "stock/heightfield/heightfield.h"
#include "support/support.h"

typedef struct {
    Machining machining;
    Stock stock;
    Operation operations[2];
    Surface *surface;
    Task task;
} SweepFixture;

static void add_move(Toolpath *path, Vec3 to) {
    Move move = {.from = path->count ? array_last(path).to : (Vec3){to.x, to.y, to.z + 9}, .to = to};
    cr_assert(array_push(path, move));
}

// Long and tiny moves: level, ramping, nearly upright and plunging.
static void add_scribble(Toolpath *path, Random *random, Vec3 centre) {
    Vec3 at = centre;
    for (int k = 0; k < 60; k++) {
        double run = k % 7 == 0 ? 0 : pow(10, random_between(random, -4, 1.5)),
               angle = random_between(random, 0, 2 * PI);
        at.x = clamp(at.x + run * cos(angle), centre.x - 12, centre.x + 12);
        at.y = clamp(at.y + run * sin(angle), centre.y - 12, centre.y + 12);
        at.z = k % 3 == 0 ? at.z : k % 5 == 0 ? at.z + 1e-4 : centre.z + random_between(random, -2, 1);
        add_move(path, at);
    }
}

static void add_raster(Toolpath *path, Random *random, Vec3 centre) {
    double amplitude = random_below(random, 4) ? random_between(random, 0, 2) : 0;
    for (int j = -12; j <= 12; j++)
        for (int i = -12; i <= 12; i++) {
            double x = (j % 2 ? i : -i) * 0.6, y = j * 0.45;
            add_move(path, vec3_add(centre, (Vec3){0.8 * x - 0.6 * y, 0.6 * x + 0.8 * y,
                                                   amplitude * sin(x / 3) * cos(y / 4) - 1}));
        }
}

static Cutter cutter_of_kind(Random *random, int kind) {
    double radius = random_between(random, 0.5, 5), share = random_between(random, 0.05, 0.9),
           taper = random_between(random, 0.1, 1.2);
    Cutter cutters[] = {cutter_round(radius, 0), cutter_round(radius, share * radius),
                        cutter_round(radius, radius), cutter_tapered(radius, share * radius / 4, 0, taper),
                        cutter_tapered(radius, 0, share * radius, taper)};
    return cutters[kind % COUNT_OF(cutters)];
}

static void open_fixture(SweepFixture *fixture, Random *random, int trial, Vec3 centre) {
    *fixture = (SweepFixture){
        .stock.box = {vec3_sub(centre, (Vec3){20, 20, 20}), vec3_add(centre, (Vec3){20, 20, 0.5})}};
    Toolpath *path = &fixture->machining.path;
    for (int k = 0; k < 2; k++) {
        fixture->operations[k] =
            (Operation){.tool.cutter = cutter_of_kind(random, trial + 2 * k), .first = path->count};
        (k == trial % 2 ? add_raster : add_scribble)(path, random, centre);
        fixture->operations[k].end = path->count;
    }
    fixture->machining.operations.items = fixture->operations;
    fixture->machining.operations.count = 2;
    fixture->surface = surface_new(&fixture->task, &fixture->machining, fixture->stock, false);
    cr_assert(fixture->surface);
}

static void close_fixture(SweepFixture *fixture) {
    surface_free(fixture->surface);
    array_free(&fixture->machining.path);
    task_free(&fixture->task);
}

static double plain_height(const SweepFixture *fixture, Vec2 spot) {
    double z = fixture->stock.box.max.z;
    for (size_t k = 0; k < fixture->machining.path.count; k++)
        z = min(z, envelope_reach(surface_envelope(fixture->surface, k),
                                  &fixture->operations[k >= fixture->operations[1].first].tool.cutter, spot)
                       .z);
    return z;
}

static void sweep(Heightfield *field, const SweepFixture *fixture, Grid grid, Isa isa) {
    SweepScratch scratch = {0};
    cr_assert(heightfield_init(field, fixture->surface, SIZE_MAX, grid, 1));
    field->isa = isa;
    heightfield_show(field, 0, 1);
    heightfield_fill(field, 0);
    cr_assert(heightfield_sweep(field, 0, 0, &scratch) && heightfield_sweep(field, 0, 1, &scratch));
    sweep_scratch_free(&scratch);
}

// On a steep wall a float's sideways rounding shows as height, so the sample may match a spot just beside it.
static void check_sample(const SweepFixture *fixture, Vec2 spot, double z) {
    double low = INFINITY, high = -INFINITY, tolerance = 5e-6 + 2e-7 * fabs(z);
    for (int k = 0; k < 9 && !(z >= low - tolerance && z <= high + tolerance); k++) {
        double height =
            plain_height(fixture, vec2_step(spot, (Vec2){cos(k * PI / 4), sin(k * PI / 4)}, k ? 1e-5 : 0));
        low = min(low, height);
        high = max(high, height);
    }
    cr_assert(z >= low - tolerance && z <= high + tolerance, "at %g, %g: %.7f, not %.7f to %.7f", spot.x,
              spot.y, z, low, high);
}

static Grid any_grid(Random *random, Vec3 centre) {
    double cell = pow(10, random_between(random, -2.2, -0.7));
    return (Grid){{centre.x - 64 * cell, centre.y - 50 * cell},
                  cell,
                  TILE_SIDE - random_below(random, 20),
                  TILE_SIDE - random_below(random, 20)};
}

Test(sweep, samples_and_shortlists_agree_with_every_move_tried) {
    Random random = {3};
    for (int trial = 0; trial < 40; trial++) {
        Vec3 centre = {random_between(&random, -900, 900), random_between(&random, -900, 900),
                       random_between(&random, -30, 30)};
        SweepFixture fixture;
        Heightfield field;
        open_fixture(&fixture, &random, trial, centre);
        Grid grid = any_grid(&random, centre);
        sweep(&field, &fixture, grid, isa_best());
        for (int k = 0; k < 300; k++) {
            int i = random_below(&random, grid.nx), j = random_below(&random, grid.ny);
            check_sample(&fixture, grid_point(&grid, i, j),
                         tile_height(field.tiles, &fixture.stock, j * TILE_SIDE + i));
            Vec2 between =
                grid_point(&grid, i + random_between(&random, 0, 1), j + random_between(&random, 0, 1));
            double want = plain_height(&fixture, between);
            assert_near(heightfield_cut_below(&field, 2, between, INFINITY, NULL).reach.z, want, 1e-9);
            assert_near(surface_at(fixture.surface, SIZE_MAX, between).reach.z, want, 1e-9);
        }
        heightfield_free(&field);
        close_fixture(&fixture);
    }
}

Test(sweep, every_instruction_set_gives_the_same_bytes) {
    Random random = {4};
    for (int trial = 0; trial < 10; trial++) {
        SweepFixture fixture;
        Heightfield best, other;
        open_fixture(&fixture, &random, trial, (Vec3){1, 2, 3});
        Grid grid = any_grid(&random, (Vec3){1, 2, 3});
        sweep(&best, &fixture, grid, isa_best());
        for (Isa isa = ISA_BASELINE; isa < isa_best(); isa++) {
            sweep(&other, &fixture, grid, isa);
            cr_assert_arr_eq(best.cells->z, other.cells->z, (size_t)grid.ny * TILE_SIDE * sizeof(float));
            cr_assert_arr_eq(best.cells->owner, other.cells->owner,
                             (size_t)grid.ny * TILE_SIDE * sizeof(uint32_t));
            heightfield_free(&other);
        }
        heightfield_free(&best);
        close_fixture(&fixture);
    }
}
