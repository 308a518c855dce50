#include "finish/measurement.h"

#include "base/parallel.h"
#include "finish/maps/accumulator.h"

const QuantityInfo map_infos[MAP_COUNT] = {
    [MAP_HEIGHT] = {"height", "Height", "mm"},
    [MAP_DEVIATION] = {"deviation", "Deviation from the part", "µm"},
    [MAP_SCALLOP] = {"scallop", "Scallop height", "µm"},
    [MAP_DEPTH] = {"depth", "Local depth of cut", "mm"},
    [MAP_CONTACT_RADIUS] = {"contact-radius", "Contact radius", "mm"},
    [MAP_SPEED] = {"speed", "Cutting speed", "m/min"},
    [MAP_RA] = {"ra", "Geometric roughness Ra", "µm"},
    [MAP_RZ] = {"rz", "Geometric roughness Rz", "µm"},
    [MAP_RA_EMPIRICAL] = {"ra-empirical", "Empirical roughness Ra", "µm"},
    [MAP_FORCE] = {"force", "Peak cutting force", "N"},
    [MAP_DEFLECTION] = {"deflection", "Cutter deflection", "µm"},
    [MAP_FORM_ERROR] = {"form-error", "Form error from deflection", "µm"},
};

bool measure_surface(Task *task, Specimen specimen, const MeasurePlan *plan, Measurement *measurement) {
    double start = clock_seconds();
    *measurement = (Measurement){0};
    Inspection inspection;
    Finishing finishing;
    Accumulator accumulator = {0};
    bool ok = ((inspection_open(&inspection, &specimen, plan->until, &finishing) &&
                accumulator_open(&accumulator, &inspection, measurement, parallel_threads(task))) ||
               fail_memory(task)) &&
              (specimen.surface->bodies ? measure_volume : measure_heightfield)(task, plan, &accumulator);
    accumulator_free(&accumulator);
    free(finishing.roles);
    measurement->measure_s = clock_seconds() - start - measurement->sweep_s;
    return ok;
}

bool has_stock_left(const Measurement *measurement) {
    double ridge = given_or(measurement->statistics[MAP_SCALLOP].max, 0) / UM_PER_MM;
    return measurement->left.max_mm > (1 + MAP_EXCESS_SHARE) * ridge + TOUCHING;
}

void measurement_free(Measurement *measurement) {
    for (int map = 0; map < MAP_COUNT; map++) {
        if (map != MAP_DEPTH)
            free(measurement->maps[map]);
        free(measurement->skin_maps[map]);
    }
    for (size_t k = 0; k < measurement->operation_count; k++)
        free(measurement->operations[k].depth_map);
    free(measurement->operations);
    free(measurement->state);
    free(measurement->doubts);
    array_free(&measurement->skin.vertices);
    array_free(&measurement->skin.triangles);
    *measurement = (Measurement){0};
}
