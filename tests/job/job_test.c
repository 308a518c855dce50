// What a job chooses where the scene is silent, what it warns of, and what it reuses.
#include "job/simulation.h"
#include "support/support.h"

#define BALL "tools: {ball: {shape: ball, diameter: 6}}\n"
#define PROGRAM "operations: [{program: p.nc}]\n"

static Task task;
static Simulation *run;

static void leave(void) {
    simulation_free(run);
    task_free(&task);
    scratch_leave();
}

TestSuite(job, .init = scratch_enter, .fini = leave);

// Each run reuses the last one if asked to, and outlives it.
static const Job *simulate(const char *yaml, bool reusing) {
    task_free(&task);
    task = (Task){.threads = 1};
    Simulation *next = simulation_run(&task, tree_parse(&task, "s.yaml", yaml, strlen(yaml)),
                                      reusing ? run : NULL, (Budget){0});
    cr_assert(next, "%s", task.error.message);
    simulation_free(run);
    run = next;
    return run->job;
}

static bool has_warned(const char *words) {
    for (size_t i = 0; i < task.warnings.count; i++)
        if (strstr(task.warnings.items[i], words))
            return true;
    return false;
}

static void assert_stock(const Job *job, Box3 want) {
    Box3 got = job->stock.box;
    cr_assert(vec3_distance(got.min, want.min) + vec3_distance(got.max, want.max) < 1e-6,
              "%g %g %g to %g %g %g", got.min.x, got.min.y, got.min.z, got.max.x, got.max.y, got.max.z);
}

Test(job, stock_from_the_part) {
    const Job *job =
        simulate(BALL "part: {shape: plane, slope: 45, size: [8, 6]}\noperations: [{stepover: 1}]\n"
                      "region: [0, -50, 50, 1]",
                 false);
    assert_stock(job, (Box3){{-4, -3, -5}, {4, 3, 4.5}});
    cr_assert(job->region.min.y == -3 && job->region.max.x == 4 && job->region.max.y == 1);
    cr_assert(job->cell == 0.005 && task.warnings.count == 0);
    job = simulate(BALL "part: {shape: plane, slope: 60, size: [2, 2]}\noperations: [{stepover: 0.3}]\n"
                        "stock: {allowance: 0.3}\ncell: 0.1",
                   false);
    assert_near(job->stock.box.max.z, sqrt(3) + 0.6, 1e-6);
    assert_near(run->outcome.measurement.statistics[MAP_DEPTH].max, 0.3, 0.003);
}

Test(job, stock_from_the_cutting_moves) {
    write_text("p.nc", "G21 G0 X0 Y0 Z10\nG1 Z-1 F100\nX10\nZ10\nX0 Y5\nZ-2\nX10\nG0 Z10\n");
    assert_stock(simulate(BALL PROGRAM "cell: 0.2", false), (Box3){{-3, -3, -3}, {13, 8, 0}});
    cr_assert(has_warned("guess"));
    write_text("p.nc", "G21 G0 X0 Y0 Z60\nG1 Z41 F100\nX10 Z42\nZ60\nX0 Y5\nZ40\nX10\nG0 Z60\n");
    assert_stock(simulate(BALL PROGRAM "cell: 0.2", false), (Box3){{-3, -3, 39}, {13, 8, 42.5}});
    write_text("p.nc", "G21 G0 X0 Y0 Z10\nG1 Z-1 F100\nX20\nY15\n");
    assert_stock(simulate(BALL PROGRAM "cell: 0.2", false), (Box3){{0, 0, -2}, {20, 15, 0}});
}

Test(job, a_large_job_gets_about_four_million_cells) {
    write_text("p.nc", "G21 G0 X0 Y0 Z1\nG1 Z-1 F100\nX1\n");
    const char *yaml = BALL PROGRAM "stock: {min: [0, 0, -5], max: [900, 700, 0]}";
    Scene *scene = scene_from_tree(&task, tree_parse(&task, "s.yaml", yaml, strlen(yaml)));
    Job *job = job_open(&task, scene);
    cr_assert(job->cell == 0.5);
    job_free(job);
    scene_free(scene);
}

Test(job, each_tool_change_is_an_operation_with_a_name_of_its_own) {
    write_text("p.nc", "G21 T1 M6\nG0 X0 Y0 Z1\nG1 Z-1 F100\nT2 M6\nG1 X5\nT1 M6\nG1 Y5\n");
    const Job *job =
        simulate("tools: {a: {shape: flat, diameter: 4, number: 1}, b: {shape: ball, diameter: 2}}\n"
                 "cell: 0.2\n" PROGRAM,
                 false);
    const Operation *operations = job->machining.operations.items;
    cr_assert(job->machining.operations.count == 3 && operations[1].tool.shape == TOOL_BALL);
    cr_assert_str_eq(operations[0].name, "p-T1");
    cr_assert_str_eq(operations[2].name, "p-T1-3");
}

Test(job, slips_are_warned_of) {
    write_text("p.stl", "solid\nfacet normal 0 0 1\nouter loop\nvertex 0 0 -1\nvertex 1 0 -1\nvertex 0 1 -1\n"
                        "endloop\nendfacet\nendsolid\n");
    write_text("p.nc", "G21 G0 X0 Y0 Z1\nG1 Z-1 F100\nX25 Y25\n");
    simulate(BALL PROGRAM "part: p.stl\ncell: 0.1", false);
    cr_assert(has_warned("part.units=inch"));
    simulate(BALL PROGRAM "part: {file: p.stl, scale: 9, translate: [90, 0, 0]}\ncell: 0.1", false);
    cr_assert(has_warned("do not overlap") && has_warned("nothing is"));
    write_text("p.nc", "G21 G0 X0 Y0 Z1\nG1 Z-1 F100\nG0 X9\n");
    simulate(BALL PROGRAM "cell: 0.1\nlimits: {gouge_um: 5}\nstock: {min: [0, 0, -2], max: [9, 9, 0]}",
             false);
    cr_assert(has_warned("p.nc:3: collision") && has_warned("no gouge_um") && !run->outcome.passed);
}

Test(job, unchanged_files_are_not_read_again_but_still_warn) {
    write_text("p.nc", "G21 G0 X0 Y0 Z1\nG1 Z-1\nX5\n"); // with no feed
    cr_assert(run_shell("cp '" SOURCE_DIR "/scenes/mould.stl' .").status == 0);
    const Job *job = simulate(BALL PROGRAM "part: mould.stl\ncell: 1", false);
    const Part *part = job->part;
    size_t moves = job->machining.path.count, warnings = task.warnings.count;
    cr_assert(has_warned("p.nc:2") && run_shell("rm p.nc mould.stl").status == 0);
    job = simulate(BALL PROGRAM "part: mould.stl\ncell: 1\nmachine: {rapid: 100}", true);
    cr_assert(job->part == part && job->machining.path.count == moves);
    cr_assert(task.warnings.count == warnings && has_warned("p.nc:2"));
}

Test(job, reuse_changes_no_result) {
    const char *format = "part: {shape: convex-sphere, radius: %d, size: [8, 8]}\ncell: 0.2\nunits: %s\n"
                         "tools: {a: {shape: flat, diameter: %d}, b: {shape: ball, diameter: 4}}\n"
                         "operations: [{tool: a, stepover: 1, allowance: 0.2}, {tool: b, stepover: 0.%d}]";
    const int cases[][3] = {{20, 4, 5}, {20, 4, 6}, {20, 3, 6}, {21, 3, 6}, {21, 3, 6}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        char yaml[512];
        snprintf(yaml, sizeof yaml, format, cases[i][0], i == 4 ? "inch" : "mm", cases[i][1], cases[i][2]);
        double minutes = job_minutes(simulate(yaml, true)),
               depth = run->outcome.measurement.statistics[MAP_DEPTH].mean;
        cr_assert(job_minutes(simulate(yaml, false)) == minutes);
        cr_assert(run->outcome.measurement.statistics[MAP_DEPTH].mean == depth);
    }
}

#define MOULD "part: '" SOURCE_DIR "/scenes/mould.stl'\ncell: 1\n"

Test(job, a_misplaced_stock_and_mixed_units_are_warned_of) {
    simulate(BALL MOULD "operations: [{stepover: 5}]\nstock: {min: [0, 0, -20], max: [80, 50, 0]}", false);
    cr_assert(has_warned("does not hold the part"));
    simulate(BALL MOULD "operations: [{stepover: 5}]\nstock: {min: [0, 0, -20], max: [10, 10, 0]}", false);
    cr_assert(task.warnings.count == 0);
    simulate(BALL MOULD "operations: [{stepover: 1}]\nunits: inch\nlimits: {scallop_um: 0.01}", false);
    cr_assert(has_warned("its mesh is read as mm") && has_warned("for 0.01 mm, write 10"));
}

// The mould's top is at Z0 round its rim, and its cavity is over 5 mm deep at the origin.
Test(job, a_collision_is_sure_only_with_a_stated_stock_or_with_the_part) {
    write_text("p.nc", "G21 G0 X0 Y0 Z5\nZ-3\nG1 X1 F100\nG0 Z5\nX38 Y0\nZ-3\nG1 Y1\n");
    const struct {
        const char *yaml;
        size_t sure;
    } cases[] = {{BALL PROGRAM "cell: 1", 0},
                 {BALL PROGRAM MOULD, 1},
                 {BALL PROGRAM MOULD "stock: {min: [-40, -25, -20], max: [40, 25, 0]}", 2}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        simulate(cases[i].yaml, false);
        cr_assert(run->outcome.collisions.count == cases[i].sure &&
                      run->outcome.possible_collisions.count == 2 - cases[i].sure,
                  "%s", cases[i].yaml);
        cr_assert(has_warned("p.nc:2: a rapid move cuts where stock is only assumed") == (cases[i].sure < 2));
        cr_assert(has_warned("p.nc:6: collision") == (cases[i].sure > 0));
    }
}
