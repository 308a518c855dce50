// The tooth marks on a small patch of a job, from the real moves there, and their ISO parameters.
#pragma once

#include "finish/measurement.h"
#include "finish/texture/patch.h"
#include "metrology/assessment.h"

#define TEXTURE_USUAL_SIZE 4.0   // mm
#define TEXTURE_SIDE_LIMIT 10000 // samples

typedef struct {
    Vec2 spot;
    double size, pitch; // mm; NaN to choose them
    double cutoff;      // as for assess
} TexturePlan;

#define TEXTURE_PLAN_AT(spot) ((TexturePlan){spot, NAN, NAN, CUTOFF_AUTOMATIC})

typedef enum { PROFILE_ACROSS, PROFILE_ALONG, PROFILE_COUNT } ProfileId;

typedef struct {
    TexturePatch patch;
    Probe probe;                 // the maps' values at the centre
    double feed, feed_per_tooth; // really reached there, in mm/min and mm
    double spacing;              // of the passes, in mm; NaN if none shows
    Topography heights;          // with the form removed; x runs across the feed, and y along it
    int form_degree;
    Assessment areal, profiles[PROFILE_COUNT];
} Texture;

// That of a patch which `move` has cut: x runs across the feed, y along it, and z is the normal.
Frame texture_frame(Vec3 normal, const Move *move);

// Free the texture even on failure.
bool texture_simulate(Task *task, Specimen specimen, const TexturePlan *plan, Texture *texture);
void texture_free(Texture *texture);
