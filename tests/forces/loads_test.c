// Loads against closed forms, and the stock that they are taken from against the plain surface.
#include "forces/local_stock.h"
#include "forces/tolerances.h"
#include "stock/solid.h"
#include "support/support.h"

TestSuite(loads, .init = scratch_enter, .fini = scratch_leave);

#define SHEAR "{ktc: 800, krc: 200, kac: 100}"
#define BLOCK "stock: {min: [0, 0, -20], max: [40, 40, 0]}\nmachine: {acceleration: 1e9}\n"
#define SLOT "G0 X-10 Y20 Z-2\nG1 X50 F1000\n"
#define STRAIGHT "shape: flat, helix: 0"

static json_t *cut(const char *tool, const char *material, const char *moves, const char *more) {
    Text text = {0};
    text_addf(&text, "G21 G90 S10000 M3\n%sM2\n", moves);
    write_text("p.nc", text.chars);
    text.length = 0;
    text_addf(&text,
              BLOCK "material: %s\ntools: {t: {diameter: 6, stickout: 30, %s}}\noperations: [{program: p.nc, "
                    "tool: t}]\ncell: 0.1\n%s\n",
              material, tool, more);
    write_text("s.yaml", text.chars);
    text_free(&text);
    return printed_json(run_cuspmap("run s.yaml --json --no-images --export csv -o out"));
}

static void assert_share(json_t *report, const char *path, double want, double share) {
    double got = number_at(json_at(report, "operations.0"), path);
    cr_assert(fabs(got - want) <= share * want, "%s is %g, not %g", path, got, want);
}

static const char *cell(int line, int column) {
    return run_shell("awk -F, '$2 == %d {printf \"%%s\", $%d}' out/loads.csv", line, column).out;
}

enum { CUT = 9, AXIAL, RADIAL, CHIP, VOLUME, RATE, FORCE, POWER };

static double figure(int line, int column) {
    return strtod(cell(line, column), NULL);
}

Test(loads, a_slot_has_the_force_power_and_deflection_of_the_textbook) {
    json_t *report = cut(STRAIGHT, SHEAR, SLOT, "");
    double chip = 2 * 0.05, power = 800.0 * 2 * 6 * 1000 / 6e7;
    assert_share(report, "force_n.max", chip * sqrt(800 * 800 + 200 * 200 + 100 * 100), 1e-3);
    assert_share(report, "power_kw.max", power, 1e-3);
    assert_share(report, "torque_nm.max", power * 60000 / (2 * PI * 10000), 1e-3);
    assert_share(report, "deflection_um.max",
                 1000 * chip * hypot(800, 200) * pow(30, 3) / (3 * 600e3 * PI * pow(4.8, 4) / 64), 1e-3);
    cr_assert_str_eq(cell(3, CUT), "slot");
    assert_near(figure(3, AXIAL), 2, 1e-3);
    assert_near(figure(3, RADIAL), 6, 1e-3);
    assert_near(figure(3, CHIP), 0.05, 1e-5);
    assert_near(figure(3, VOLUME), 480, 1);
    assert_near(figure(3, RATE), 12000, 10);
}

Test(loads, edges_rub_and_kienzle_follows_his_exponent) {
    json_t *report = cut(STRAIGHT, "{ktc: 800, krc: 0, kte: 20}", SLOT, "");
    assert_share(report, "force_n.max", 2 * (800 * 0.05 + 20), 1e-3);
    assert_share(report, "power_kw.max", 0.16 + 20 * 2 * (PI * 6 * 10) / 60000, 1e-3);
    report = cut(STRAIGHT, "{name: steel-p20, kc11: 2000}", SLOT, "");
    assert_share(report, "force_n.max", 2000 * 2 * pow(0.05, 0.76) * hypot(1, 0.4), 1e-3);
    double mean = tgamma(0.88) / (sqrt(PI) * tgamma(1.38)); // of sin^0.76 over half a turn
    assert_share(report, "power_kw.max", 2000 * 2 * pow(0.05, 0.76) * mean * (PI * 6 * 10) / 60000, 3e-3);
}

Test(loads, a_half_slot_takes_half_the_power_and_knows_its_sense) {
    cut(STRAIGHT, SHEAR, SLOT "G0 Y17\nG1 X-10\nG0 Y23\nG1 X50\nG0 Y14\nG0 Z5\nX-10\nZ-2\nG1 X50\n", "");
    for (int line = 5; line <= 7; line += 2) {
        cr_assert_str_eq(cell(line, CUT), "conventional");
        assert_near(figure(line, RADIAL), 3, 0.01);
        assert_near(figure(line, POWER), 0.08, 4e-4);
        assert_near(figure(line, FORCE), 0.1 * sqrt(800 * 800 + 200 * 200 + 100 * 100), 0.2);
    }
    cr_assert_str_eq(cell(12, CUT), "climb");
}

// Where the helix spans one pitch, every angle of the cut always holds the same length of edge.
Test(loads, a_whole_axial_pitch_gives_the_mean_force) {
    json_t *report = cut("shape: flat, helix: 45, flutes: 3", "{ktc: 800, krc: 200}",
                         "G0 X-10 Y20 Z-6.28319\nG1 X50 F1500\n", "");
    assert_share(report, "force_n.p95", 3 * 2 * PI * 0.05 / 4 * hypot(800, 200), 0.02);
}

Test(loads, round_cutters_and_plunges_take_the_power_of_their_section) {
    assert_share(cut("shape: ball", SHEAR, SLOT, ""), "power_kw.max",
                 800 * (9 * acos(1.0 / 3) - sqrt(8)) / 6e4, 5e-3);
    assert_share(cut("shape: bull, corner_radius: 1", SHEAR, SLOT, ""), "power_kw.max",
                 800 * (10 + PI / 2) / 6e4, 5e-3);
    assert_share(cut("shape: flat", SHEAR, "G0 X20 Y20 Z2\nG1 Z-5 F1000\n", ""), "power_kw.max",
                 800 * 9 * PI / 6e4, 5e-3);
    cr_assert_str_eq(cell(3, CUT), "plunge");
}

Test(loads, a_cut_of_ten_microns_is_found_on_any_slope) {
    for (int slope = 0; slope <= 70; slope += 14) {
        Text scene = {0};
        double spacing = 0.1 / cos(radians(slope));
        text_addf(&scene,
                  "part: {shape: plane, slope: %d, size: [8, 8]}\nstock: {allowance: 0.01}\nregion: [-1, -1, "
                  "1, 1]\n"
                  "material: " SHEAR "\ntools: {t: {shape: ball, diameter: 6}}\n"
                  "operations: [{angle: 90, stepover: 0.1, rpm: 10000, feed: 600}]\n",
                  slope);
        write_text("s.yaml", scene.chars);
        text_free(&scene);
        json_t *report = printed_json(run_cuspmap("run s.yaml --json --no-images -o out"));
        double power = 800 * (0.01 * spacing - pow(spacing, 3) / 72) * 600 / 6e7;
        assert_share(report, "power_kw.min", power, 0.04);
        assert_share(report, "power_kw.max", power, 0.04);
    }
}

static void add_wave(Text *moves) {
    text_add(moves, "G0 X5 Y10 Z2\nF1000\n");
    for (int pass = 0; pass < 8; pass++)
        for (int i = 0; i <= 60; i++) {
            double x = 5 + (pass % 2 ? 60 - i : i) / 2.0, y = 10 + pass * 0.7;
            text_addf(moves, "G1 X%g Y%g Z%.4f\n", x, y, -3 + 2 * sin(x / 4) * cos(y / 5));
        }
}

Test(loads, the_moves_remove_what_the_sweep_does_at_any_thread_count) {
    const char *tools[] = {"shape: flat", "shape: bull, corner_radius: 1", "shape: cone, angle: 90",
                           "shape: ball"};
    Text moves = {0};
    add_wave(&moves);
    for (size_t i = 0; i < COUNT_OF(tools); i++) {
        json_t *report = cut(tools[i], "steel-p20", moves.chars, "");
        assert_share(report, "removed_mm3",
                     strtod(run_shell("awk -F, '{s += $13} END {print s}' out/loads.csv").out, NULL), 0.02);
    }
    text_free(&moves);
    run_cuspmap("run s.yaml --no-images --export csv -o one --threads 1");
    run_cuspmap("run s.yaml --no-images --export csv -o three --threads 3");
    cr_assert(run_shell("cmp one/loads.csv three/loads.csv && cmp one/force.csv three/force.csv").status ==
              0);
}

Test(loads, maps_and_limits_show_the_load_where_the_cutter_stood) {
    json_t *report =
        cut(STRAIGHT, SHEAR, "G0 X-10 Y10 Z-1\nG1 X50 F1000\nG0 Y30 Z-2\nG1 X-10\n", "limits: {force_n: 90}");
    double force = 0.05 * sqrt(800 * 800 + 200 * 200 + 100 * 100);
    cr_assert(json_is_true(json_at(report, "passed")));
    assert_near(number_at(report, "surface.force_n.max"), 2 * force, 0.1);
    assert_near(number_at(printed_json(run_cuspmap("probe s.yaml --loads --json --at 20,10")), "0.force_n"),
                force, 0.1);
    cr_assert(run_cuspmap("run s.yaml -o out --set limits.force_n=80").status == 1);
    cr_assert(run_shell("ls out/force.png out/deflection.png out/loads.png").status == 0);
}

Test(loads, what_is_missing_is_said) {
    json_t *report = cut(STRAIGHT, SHEAR, "S0\n" SLOT, "");
    cr_assert(json_is_null(json_at(report, "operations.0.force_n")));
    assert_contains(run_cuspmap("run s.yaml --no-images -o out").err, "no spindle speed");
    assert_contains(run_cuspmap("run s.yaml --set material.kc11=900").err, "mixes two models");
    assert_contains(run_cuspmap("run s.yaml --set 'material={mc: 0.2}'").err, "both kc11 and mc");
    assert_contains(run_cuspmap("run s.yaml --set material=steel-p21").err, "steel-p20");
}

static void add_scribble(Toolpath *path, Random *random) {
    Vec3 at = {0, 0, -1}, way = {1, 0, 0};
    for (int i = 0; i < 200; i++) {
        double turn = i % 25 ? 0.1 : 2;
        way = vec3_unit(
            vec3_add(way, (Vec3){random_between(random, -turn, turn), random_between(random, -turn, turn),
                                 random_between(random, -turn, turn)}));
        Vec3 to = vec3_step(at, i % 60 ? way : VEC3_UP, random_between(random, 0.01, 0.6));
        to = (Vec3){clamp(to.x, -8, 8), clamp(to.y, -8, 8), clamp(to.z, -4, 1)};
        cr_assert(array_push(path, (Move){.from = at, .to = to}));
        at = to;
    }
}

// The surface that one operation of 200 scribbled moves leaves. For a voxel stock the cutter leans.
static Surface *scribbled_surface(Machining *machining, double top, bool voxel, Random *random) {
    add_scribble(&machining->path, random);
    for (int i = 0; voxel && i < 200; i++)
        move_set_axis(&machining->path.items[i], vec3_unit((Vec3){sin(i / 40.0), 0.5, 1}));
    Task task = {0};
    Surface *surface = surface_new(&task, machining, (Stock){.box = {{-10, -10, -9}, {10, 10, top}}}, voxel);
    task_free(&task);
    return surface;
}

static void compare_with_surface(const Surface *surface, Isa isa, Random *random) {
    LocalStock local = local_stock_of(surface, isa);
    cr_assert(local_stock_focus(&local, surface->stock.box, VEC3_UP, 200));
    for (int i = 0; i < 3000; i++) {
        Vec2 spot = {random_between(random, -9, 9), random_between(random, -9, 9)};
        local.until = (size_t)random_below(random, 201);
        double z = surface_at(surface, local.until, spot).reach.z;
        cr_assert(local_stock_locate(&local, vec3_at(spot, z + 1e-3)).region != IN_MATERIAL);
        cr_assert(local_stock_locate(&local, vec3_at(spot, z - 1e-3)).region == IN_MATERIAL);
    }
    local_stock_free(&local);
}

Test(loads, the_local_stock_is_the_surface_before_any_move) {
    Cutter cutters[] = {cutter_round(2, 0), cutter_round(2, 0.5), cutter_round(2, 2),
                        cutter_tapered(2, 0, 0.5, 0.3)};
    Random random = {7};
    for (size_t k = 0; k < COUNT_OF(cutters); k++) {
        Operation operation = {.tool.cutter = cutters[k], .end = 200};
        Machining machining = {.operations = {&operation, 1, 1}};
        Surface *surface = scribbled_surface(&machining, 0, false, &random);
        for (Isa isa = ISA_BASELINE; isa <= isa_best(); isa++)
            compare_with_surface(surface, isa, &random);
        surface_free(surface);
        array_free(&machining.path);
    }
}

Test(loads, the_local_stock_holds_for_tilted_cutters) {
    Random random = {8};
    for (int corner = 0; corner <= 2; corner++) {
        Operation operation = {.tool = {.cutter = cutter_round(2, corner), .flute_length = 5}, .end = 200};
        Machining machining = {.operations = {&operation, 1, 1}};
        Surface *surface = scribbled_surface(&machining, 3, true, &random);
        LocalStock local = local_stock_of(surface, isa_best());
        cr_assert(local_stock_focus(&local, surface->stock.box, move_axis(&machining.path.items[50]), 200));
        int cleared = 0;
        for (int i = 0; i < 4000; i++) {
            Vec3 point = {random_between(&random, -9, 9), random_between(&random, -9, 9),
                          random_between(&random, -5, 2)};
            local.until = (size_t)random_below(&random, 201);
            bool want = solid_cleared_by(surface, local.until, point) != NO_MOVE;
            cr_assert_eq(local_stock_locate(&local, point).region != IN_MATERIAL, want, "corner %d, point %d",
                         corner, i);
            cleared += want;
        }
        cr_assert_gt(cleared, 100);
        local_stock_free(&local);
        surface_free(surface);
        array_free(&machining.path);
    }
}

static double power_through_fins(const char *shape, const char *moves) {
    write_text("p.nc", moves);
    Text scene = {0};
    text_addf(&scene,
              "stock: {min: [-11, -11, -20], max: [11, 11, 0]}\nmachine: {acceleration: 1e9}\ncell: 1\n"
              "material: " SHEAR "\ntools: {g: {shape: flat, diameter: 1}, t: {diameter: 20, shape: %s}}\n"
              "operations: [{program: g.nc, tool: g}, {program: p.nc, tool: t}]\n",
              shape);
    write_text("s.yaml", scene.chars);
    text_free(&scene);
    return number_at(printed_json(run_cuspmap("run s.yaml --json --no-images")), "operations.1.power_kw.p95");
}

// Six fins make up to twelve arcs of a ring, and over two hundred under a plunge. Each band of the profile
// may be out by one step between its rings, and the plunge has two: the flat and the corner.
Test(loads, a_cut_through_many_fins_takes_the_power_of_its_section) {
    const double fins[] = {-9.5, -7.2, -2.6, 2.6, 7.2, 9.5}, half = 0.1;
    Text grooves = {0};
    for (int k = 0; k <= 6; k++) {
        double from = (k > 0 ? fins[k - 1] + half : -12) + 0.5, to = (k < 6 ? fins[k] - half : 12) - 0.5;
        for (int pass = 0; pass <= 5; pass++)
            text_addf(&grooves, "G0 Z5\nX-12 Y%g\nZ-19\nG1 X12 F1000 S10000\n", lerp(from, to, pass / 5.0));
    }
    write_text("g.nc", grooves.chars);
    text_free(&grooves);
    double ahead = 0, below = 0, kw_per_mm2 = 800 / 6e4;
    for (int k = 0; k < 6; k++) {
        ahead += 2 * half * (6 + sqrt(100 - square(fins[k])));
        below += 2 * half * 2 * sqrt(100 - square(fins[k]));
    }
    assert_near(power_through_fins("ball", "G0 Z5\nX-25 Y0\nZ-16\nG1 X0 F1000 S10000\n") / kw_per_mm2, ahead,
                BAND_STEP_TOLERANCE * ahead);
    assert_near(power_through_fins("bull, corner_radius: 3", "G0 Z5\nX0 Y0\nG1 Z-16 F1000 S10000\n") /
                    kw_per_mm2,
                below, 2 * BAND_STEP_TOLERANCE * below);
}
