#include "finish/roughness/empirical.h"

#include "metrology/fitting/power_law.h"

unsigned empirical_at(const Specimen *specimen, uint32_t move, Vec3 tip, double values[MAP_COUNT]) {
    const Surface *surface = specimen->surface;
    const Machining *machining = surface->machining;
    unsigned doubts = cutter_rubs(specimen, move, values[MAP_SPEED]) ? DOUBT_RUBS : 0;
    const PowerLaw *law = specimen->roughness;
    if (!law)
        return doubts;
    const Move *cut = surface_move(surface, move);
    double feed = cut->feed > 0 ? pace_feed(&machining->machine, machining->paces[move], move_length(cut),
                                            vec3_distance(cut->from, tip))
                                : NAN;
    if (!law->feed_per_minute)
        feed = cut->rpm > 0 ? feed / (cut->rpm * (double)surface_tool(surface, move)->flutes) : NAN;
    Prediction prediction = power_law_predict(law, (double[]){values[MAP_SPEED], feed, values[MAP_DEPTH]});
    values[MAP_RA_EMPIRICAL] = prediction.ra_um;
    return doubts | (prediction.outside && !isnan(prediction.ra_um) ? DOUBT_UNFITTED : 0);
}
