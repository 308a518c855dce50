// The pictures of one run, and the page that holds them.
#pragma once

#include "report/maps.h"

// A picture, and its part of the page.
typedef struct {
    const ReportMap *map;    // NULL for the section
    Text png, html;          // both empty if there is nothing to show
    Text iso_png, sides_png; // of a voxel stock
} RenderedMap;

// Writes a PNG for each map that has values, section.png and report.html.
bool run_pictures_write(Task *task, const Job *job, const Outcome *outcome, const ReportMaps *maps,
                        const char *folder);

// The section's rendering is first.
void run_page(Text *html, const Task *task, const Job *job, const Outcome *outcome,
              const RenderedMap *renderings, size_t count);

// The table of a map's statistic.
void run_page_statistic(Text *html, const Job *job, const ReportMap *map);
