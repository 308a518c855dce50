// Exact readings of the surface: at the pointer, at a pinned point and along a section line.
#pragma once

#include "view/viewport.h"

typedef struct {
    bool set;
    PaneId pane;
    Vec3 from, way; // the ray that finds it
    Vec3 at;
    json_t *json;   // from cuspmap_sample_ray
    char line[160]; // the text of the program line that cut it; for the pin alone
    uint64_t query; // the hash of what `json` answers
} PointProbe;

typedef struct {
    bool set; // its plot is open
    Vec3 from, to;
    cuspmap_result *samples; // from cuspmap_sample_line; NULL until the first come
    uint64_t query;          // the hash of what was last asked
    Worker worker;
} SectionLine;

typedef struct {
    PointProbe hover, pin;
    SectionLine section;
    bool drawing_section; // the next drag draws its line
} Inspector;

// Aims at the surface under a point of the screen, or clears the probe if there is none.
void probe_aim(PointProbe *probe, const Viewport *view, Vec2 at);
// Pins a point of the live job, and turns the camera to it.
void probe_visit(PointProbe *pin, Viewport *view, Vec3 point);

// In plan.
static inline double section_length(const SectionLine *section) {
    return vec2_distance(vec3_xy(section->from), vec3_xy(section->to));
}
void section_close(SectionLine *section);

// Asks again for whatever is out of date. `generation` changes whenever the job is loaded.
void inspector_update(Inspector *inspector, const Viewport *view, int generation, bool playing);
