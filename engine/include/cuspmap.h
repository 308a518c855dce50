// cuspmap: a surface-finishing simulator for CNC milling.
//
// The library answers the same commands as the program, under the same names: build a request,
// execute it, and read the result. It never prints and never exits. Separate requests may run on
// separate threads. Lengths are in mm unless a name says otherwise.
#ifndef CUSPMAP_H
#define CUSPMAP_H

#include <stdbool.h>
#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

#define CUSPMAP_API __attribute__((visibility("default")))

CUSPMAP_API const char *cuspmap_version(void);

// ---- Errors

typedef enum cuspmap_status {
    CUSPMAP_OK = 0,
    CUSPMAP_BAD_INPUT = 2,
    CUSPMAP_SYSTEM_FAILURE = 3, // out of memory or disk, for example
    CUSPMAP_CANCELLED = 4,
} cuspmap_status;

typedef struct cuspmap_error {
    cuspmap_status status;
    long line;          // 0 when no line is at fault
    char file[1024];    // empty when no file is
    char message[1024]; // "what is wrong; what to do"
} cuspmap_error;

// ---- Commands

typedef struct cuspmap_option {
    const char *name;  // without dashes; NULL ends a list
    const char *value; // what to call its value in help; NULL for a switch
    const char *help;
} cuspmap_option;

typedef struct cuspmap_command {
    const char *name, *operands, *summary, *example;
    const cuspmap_option *options;
} cuspmap_command;

// The commands, in the order of the manual; NULL past the last.
CUSPMAP_API const cuspmap_command *cuspmap_command_at(size_t index);

// ---- Requests

typedef struct cuspmap_request cuspmap_request;

// Called now and then on the thread that executes the request. Return false to cancel.
typedef bool cuspmap_progress(void *user, const char *stage, double fraction);

// Running out of memory in these three is reported by cuspmap_execute, so they need no checks.
CUSPMAP_API cuspmap_request *cuspmap_request_new(const char *command);
// `option` is NULL for an operand such as the scene file, and `value` is NULL for a switch.
CUSPMAP_API void cuspmap_request_add(cuspmap_request *request, const char *option, const char *value);
CUSPMAP_API void cuspmap_request_watch(cuspmap_request *request, cuspmap_progress *progress, void *user);
CUSPMAP_API void cuspmap_request_free(cuspmap_request *request);

// ---- Results

typedef struct cuspmap_result cuspmap_result;

// Returns NULL and fills `error` on failure. Files are put in place only when all of them are whole.
CUSPMAP_API cuspmap_result *cuspmap_execute(const cuspmap_request *request, cuspmap_error *error);

// These strings live as long as the result.
CUSPMAP_API const char *cuspmap_result_json(const cuspmap_result *result);
CUSPMAP_API const char *cuspmap_result_text(const cuspmap_result *result);
// NULL past the last warning.
CUSPMAP_API const char *cuspmap_result_warning(const cuspmap_result *result, size_t index);
// False when a limit in the scene is exceeded.
CUSPMAP_API bool cuspmap_result_passed(const cuspmap_result *result);
CUSPMAP_API void cuspmap_result_free(cuspmap_result *result);

// ---- Questions to a job
//
// The command "view" makes a job's paths, writes nothing, and keeps the job in its result, which is the `job`
// below. Any number of threads may question it at once. An answer is a result of its own, which may outlive
// the job; on failure it is NULL, and `error` is filled. docs/viewer.md lists each answer's JSON and arrays.
//
// A `position` counts the moves made so far and the share of the next; INFINITY is the end of the job.
// `progress` may be NULL.

// Lets a "view" request take the part and the paths that have not changed from `job`, which must outlive
// its execution. Files that `job` has read are not read again.
CUSPMAP_API void cuspmap_request_reuse(cuspmap_request *request, const cuspmap_result *job);

// NULL if the answer has no array of that name. NaN marks what is undefined. `count` may be NULL.
CUSPMAP_API const float *cuspmap_result_array(const cuspmap_result *answer, const char *name, size_t *count);

typedef struct cuspmap_move {
    double from[3], to[3]; // of the cutter's tip
    double axis[3];        // unit, from the tip toward the spindle, at the move's end
    double seconds;        // NaN if it has no feed
    long line;             // in its program; 0 if it was generated
    bool rapid;
} cuspmap_move;

// False past the last move.
CUSPMAP_API bool cuspmap_result_move(const cuspmap_result *job, size_t index, cuspmap_move *move);

// Sample (i, j) lies at origin + (i, j) * cell, and is item j * nx + i of an array.
typedef struct cuspmap_grid {
    double origin[2], cell;
    int nx, ny;
} cuspmap_grid;

// The report of "run", with each map's colour range and worst point.
CUSPMAP_API cuspmap_result *cuspmap_measure(const cuspmap_result *job, cuspmap_progress *progress, void *user,
                                            cuspmap_error *error);
// Every map from above, as an array. A voxel stock also gives its whole skin within the grid, as a mesh.
CUSPMAP_API cuspmap_result *cuspmap_sample_grid(const cuspmap_result *job, double position, cuspmap_grid grid,
                                                cuspmap_progress *progress, void *user, cuspmap_error *error);
// A section: `count` evenly spaced samples, from one end to the other.
CUSPMAP_API cuspmap_result *cuspmap_sample_line(const cuspmap_result *job, double position,
                                                const double from[2], const double to[2], size_t count,
                                                cuspmap_progress *progress, void *user, cuspmap_error *error);
// Where a ray first meets the stock: every map's exact value there, and the move that cut it.
CUSPMAP_API cuspmap_result *cuspmap_sample_ray(const cuspmap_result *job, double position,
                                               const double from[3], const double direction[3],
                                               cuspmap_error *error);
// The tooth marks round a point, as "texture" gives them.
CUSPMAP_API cuspmap_result *cuspmap_sample_texture(const cuspmap_result *job, const double at[2],
                                                   cuspmap_progress *progress, void *user,
                                                   cuspmap_error *error);

// Both write the file whole or not at all, and make its folder if need be.
CUSPMAP_API bool cuspmap_save_scene(const cuspmap_result *job, const char *path, cuspmap_error *error);
// The PNG that "run" draws. `range` is the colour bar's low and high end, or NULL to choose them.
CUSPMAP_API bool cuspmap_save_map(const cuspmap_result *job, const char *map, const double *range,
                                  const char *path, cuspmap_error *error);

#ifdef __cplusplus
}
#endif

#endif
