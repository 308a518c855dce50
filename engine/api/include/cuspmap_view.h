// Queries to an open job, for the viewer. The two ship together, so anything here may change: this header
// is not installed, and the shared library does not export its functions.
//
// Any number of threads may query a job at once. An answer is a result of its own, which may outlive the
// job; on failure it is NULL, and `error` is filled.
//
// A `position` counts the moves made so far and the share of the next; INFINITY is the end of the job.
// `progress` may be NULL.
#pragma once

#include "cuspmap.h"

// Makes the paths of a "view" request, writes nothing, and keeps the job in the result, which is the `job`
// below. The part and the paths that have not changed are taken from `earlier`, unless that is NULL, and the
// files that it has read are not read again.
//
// JSON: title; voxel; files, all that the job reads; stock, its two corners; moves, their count;
//   maps: name, label, title, unit, allowed [least, most], a rough range, colours (0xRRGGBB), spares_rest;
//   operations: name, tool, first_move, moves, outline (flutes, shank and holder, as radius-height pairs);
//   last_operation: its settings in mm, the strategies on offer, and its `operation` and `tool` for --set;
//   series: name, title, unit and limit of each load.
// Arrays: each series by its name, as the highest load in equal spans of the job's time.
cuspmap_result *cuspmap_open(const cuspmap_request *request, const cuspmap_result *earlier,
                             cuspmap_error *error);

// NULL if the answer has no array of that name. NaN marks what is undefined. `count` may be NULL.
const float *cuspmap_result_array(const cuspmap_result *answer, const char *name, size_t *count);

typedef struct cuspmap_move {
    double from[3], to[3]; // of the cutter's tip
    double axis[3];        // unit, from the tip toward the spindle, at the move's end
    double seconds;        // NaN if it has no feed
    long line;             // in its program; 0 if it was generated
    bool rapid;
} cuspmap_move;

// False past the last move.
bool cuspmap_result_move(const cuspmap_result *job, size_t index, cuspmap_move *move);

// Sample (i, j) lies at origin + (i, j) * cell, and is item j * nx + i of an array.
typedef struct cuspmap_grid {
    double origin[2], cell;
    int nx, ny;
} cuspmap_grid;

// JSON: the report of "run", and maps.NAME with range and, if it has values, worst, worst_at, worst_word.
cuspmap_result *cuspmap_measure(const cuspmap_result *job, cuspmap_progress *progress, void *user,
                                cuspmap_error *error);
// Arrays: every map from above, by its name; rest, which is 1 on rest material. A voxel stock also gives its
// skin within the grid: skin.vertices (position and normal), skin.triangles, skin.NAME and skin.rest.
cuspmap_result *cuspmap_sample_grid(const cuspmap_result *job, double position, cuspmap_grid grid,
                                    cuspmap_progress *progress, void *user, cuspmap_error *error);
// A section: `count` evenly spaced samples, from one end to the other.
// Arrays: height, before (the operation under way) and part in mm; deviation and, at each ridge, scallop in
// µm. With no part, there is neither part nor deviation.
cuspmap_result *cuspmap_sample_line(const cuspmap_result *job, double position, const double from[2],
                                    const double to[2], size_t count, cuspmap_progress *progress, void *user,
                                    cuspmap_error *error);
// Where a ray first meets the stock: every map's exact value there, and the move that cut it.
// JSON: at, values.NAME, rest; and if it was cut, move, operation, program and line.
cuspmap_result *cuspmap_sample_ray(const cuspmap_result *job, double position, const double from[3],
                                   const double direction[3], cuspmap_error *error);
// The tooth marks round a point, as "texture" gives them.
// JSON: that of "texture", with range, grid_cell in mm and grid_size. Array: height in µm.
cuspmap_result *cuspmap_sample_texture(const cuspmap_result *job, const double at[2],
                                       cuspmap_progress *progress, void *user, cuspmap_error *error);

// These write the file whole or not at all, make its folder if need be, and never replace an input of the
// job.
bool cuspmap_save_scene(const cuspmap_result *job, const char *path, cuspmap_error *error);
// The PNG that "run" draws. `range` is the colour bar's low and high end, or NULL to choose them.
bool cuspmap_save_map(const cuspmap_result *job, const char *map, const double *range, const char *path,
                      cuspmap_error *error);
// A PNG of three bytes a pixel, row 0 at the top. `job` may be NULL; NULL pixels count as memory having run
// out.
bool cuspmap_save_picture(const cuspmap_result *job, void *rgb, int width, int height, const char *path,
                          cuspmap_error *error);

// Line `number`, from 1, of a program, decoded and counted as the engine does. Empty if there is none.
void cuspmap_program_line(const char *path, long number, char *line, size_t size);
