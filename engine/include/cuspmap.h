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

#ifdef __cplusplus
}
#endif

#endif
