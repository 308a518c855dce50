#include "finish/measurement.h"

#include "base/parallel.h"
#include "finish/maps/accumulator.h"

const MapInfo map_infos[MAP_COUNT] = {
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

bool survey_run(Task *task, const Surface *surface, const SurveyPlan *plan, Survey *survey) {
    double start = clock_seconds();
    *survey = (Survey){0};
    Ledger ledger;
    bool ok = (ledger_open(&ledger, survey, surface->machining->operations.count, parallel_threads(task)) ||
               fail_memory(task)) &&
              (surface->bodies ? survey_volume : survey_heightfield)(task, layer_of(surface, plan->until),
                                                                     plan, &ledger);
    ledger_free(&ledger);
    survey->measure_s = clock_seconds() - start - survey->sweep_s;
    return ok;
}

void survey_free(Survey *survey) {
    for (int map = 0; map < MAP_COUNT; map++) {
        if (map != MAP_DEPTH)
            free(survey->maps[map]);
        free(survey->skin_maps[map]);
    }
    for (size_t k = 0; k < survey->operation_count; k++)
        free(survey->operations[k].depth_map);
    free(survey->operations);
    free(survey->ground);
    free(survey->doubts);
    array_free(&survey->skin.vertices);
    array_free(&survey->skin.triangles);
    *survey = (Survey){0};
}
