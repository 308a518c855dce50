// How long the loads of the standard job take: 80,600 moves over a 100 mm wave.
#include "finish/measurement.h"

#include <stdio.h>
#include <time.h>

static bool add_wave(Toolpath *path) {
    Vec3 at = {0, 0, 5};
    for (int pass = 0; pass <= 200; pass++)
        for (int i = 0; i <= 400; i++) {
            double x = (pass % 2 ? 400 - i : i) / 4.0, y = pass / 2.0;
            Vec3 to = {x, y, -5 + 3 * sin(x / 8) * cos(y / 10)};
            if (!array_push(path, (Move){.from = at, .to = to, .feed = 1000, .rpm = 10000}))
                return false;
            at = to;
        }
    return true;
}

// The whole job: the loads, and the measurement with its maps of them.
static bool measure(const char *spec, Machining *machining) {
    Task task = {.threads = 2};
    Material material = material_defaults;
    material.kc11 = 1725;
    material.mc = 0.24;
    const Box3 box = {{0, 0, -20}, {100, 100, 0}};
    Box2 region = box3_xy(box);
    bool ok = tool_parse(&task, spec, &machining->operations.items->tool) &&
              material_finish(&material, &(FieldError){0});
    double start = clock_seconds();
    clock_t processor = clock();
    Surface *surface = ok ? surface_new(&task, machining, (Stock){.box = box}, false) : NULL;
    Loads *loads = surface ? loads_new(&task, surface, &material, region) : NULL;
    Measurement measurement = {0};
    ok = loads &&
         measure_surface(&task, (Specimen){.surface = surface, .loads = loads},
                         &(MeasurePlan){.region = region, .cell = 0.05, .until = SIZE_MAX}, &measurement);
    if (ok)
        printf("standard job with loads, %s, two threads\t%.2f\ts\nstandard job with loads, %s, CPU "
               "time\t%.2f\ts\n",
               spec, clock_seconds() - start, spec, (double)(clock() - processor) / CLOCKS_PER_SEC);
    measurement_free(&measurement);
    loads_free(loads);
    surface_free(surface);
    task_free(&task);
    return ok;
}

int main(void) {
    Operation operation = {.name = "wave"};
    Machining machining = {.machine = machine_defaults, .operations = {&operation, 1, 1}};
    bool ok = add_wave(&machining.path) && (machining.paces = calloc(machining.path.count, sizeof(Pace)));
    operation.end = machining.path.count;
    if (ok)
        machine_plan(&machining.machine, machining.path.items, machining.path.count, machining.paces);
    ok = ok && measure("ball:6", &machining) && measure("flat:6", &machining) &&
         measure("bull:6:1", &machining);
    free(machining.paces);
    array_free(&machining.path);
    return !ok;
}
