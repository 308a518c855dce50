// The exact profile across the passes at the worst point, and its picture.
#pragma once

#include "job/job.h"
#include "report/figure/canvas.h"

enum { SECTION_POINTS = 1401 }; // odd, so that one lies on the worst point

// Each x is the distance from the worst point. Each y is NaN where it does not apply.
typedef struct {
    const char *worst; // "scallop" or "deviation", for the title
    Site site;
    Vec2 across; // unit, in XY
    Vec2 surface[SECTION_POINTS], part[SECTION_POINTS];
    // The distance from the part; with no part, the height over a parabola fitted to the surface.
    Vec2 relief_um[SECTION_POINTS];
} CrossSection;

// False if the job has no worst point.
bool section_take(const Job *job, const Survey *survey, CrossSection *section);

// Opens the canvas. Free it even on failure.
bool section_draw(const Job *job, const CrossSection *section, Canvas *canvas);
