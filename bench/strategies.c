// How long each strategy takes on the 100,000-triangle wave, with a D6 ball at a 10 µm scallop.
//
//   bench-strategies [STRATEGY]
#include "cam/generate.h"
#include "forces/milling.h"
#include "part/mesh/mesh.h"
#include "wave_mesh.h"

#include <time.h>

enum { ROWS = 201, COLUMNS = 401, REPEATS = 20 };

static double cpu_seconds(void) {
    return (double)clock() / CLOCKS_PER_SEC;
}

static bool time_strategy(Task *task, const Part *part, Strategy strategy) {
    Cutter cutter = cutter_round(3, 3);
    CamInput input = {.part = part, .cutter = &cutter, .stock.box = part_bounds(part)};
    OperationSpec spec = operation_defaults;
    spec.strategy = strategy;
    spec.spacing.scallop_um = strategy_takes(strategy, "scallop_um") ? 10 : NAN;
    spec.spacing.stepdown = strategy == STRATEGY_ROUGH ? 0.5 : NAN;
    Toolpath path = {0};
    double wall = clock_seconds(), cpu = cpu_seconds();
    bool ok = cam_generate(task, &spec, &input, &path);
    printf("%s\t%.2f\ts\n", strategy_names[strategy], clock_seconds() - wall);
    printf("%s, all threads' CPU time\t%.2f\ts\n", strategy_names[strategy], cpu_seconds() - cpu);
    array_free(&path);
    return ok;
}

static Vec3 standard_point(int index) {
    int row = index / COLUMNS, column = row % 2 ? COLUMNS - 1 - index % COLUMNS : index % COLUMNS;
    Vec2 spot = {column / 4.0, row / 2.0};
    return vec3_at(spot, wave_mesh_height(spot));
}

// On the standard job's 80,600 moves.
static bool time_planning(Task *task) {
    static Move moves[ROWS * COLUMNS - 1];
    static Pace paces[COUNT_OF(moves)];
    for (int i = 0; i < (int)COUNT_OF(moves); i++)
        moves[i] = (Move){standard_point(i), standard_point(i + 1), .feed = 1000};
    Operation operation = {.tool.cutter = cutter_round(3, 3), .end = COUNT_OF(moves)};
    double start = cpu_seconds();
    for (int i = 0; i < REPEATS; i++)
        operation.travel = machine_plan(&machine_defaults, moves, COUNT_OF(moves), paces);
    printf("time 80,600 moves with look-ahead\t%.2f\tms\n", 1000 * (cpu_seconds() - start) / REPEATS);
    Machining machining = {
        .path = {moves, COUNT_OF(moves), 0}, .paces = paces, .operations = {&operation, 1, 0}};
    task->threads = 1;
    Surface *surface = surface_new(task, &machining, (Stock){.box = {{0, 0, -20}, {100, 100, 0}}}, false);
    start = cpu_seconds();
    for (int i = 0; surface && i < REPEATS; i++)
        milling_shares(task, surface, &operation, &(Milling){0});
    printf("share them into climb and conventional\t%.2f\tms\n", 1000 * (cpu_seconds() - start) / REPEATS);
    task->threads = 0;
    surface_free(surface);
    return task->error.status == CUSPMAP_OK;
}

int main(int count, char **arguments) {
    Task task = {0};
    TriangleList triangles = wave_mesh(WAVE_MESH_SIDE);
    Part *part = triangles.count ? part_of_triangles(&task, &triangles, isa_best()) : NULL;
    bool ok = part && (count > 1 || time_planning(&task));
    for (Strategy strategy = 0; ok && strategy < STRATEGY_NONE; strategy++)
        if (count < 2 || strcmp(arguments[1], strategy_names[strategy]) == 0)
            ok = time_strategy(&task, part, strategy);
    if (!ok)
        fprintf(stderr, "%s\n", task.error.message);
    part_free(part);
    task_free(&task);
    return !ok;
}
