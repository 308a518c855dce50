// What the readers and writers of surface files share. Private to this folder.
#pragma once

#include "metrology/files/surface_file.h"

#include <stdint.h>

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "the formats are little-endian");

#define MM_PER_M 1000.0
#define UM_PER_M 1e6

// Numbered as in SDF.
typedef enum {
    SAMPLE_U8,
    SAMPLE_U16,
    SAMPLE_U32,
    SAMPLE_F32,
    SAMPLE_I8,
    SAMPLE_I16,
    SAMPLE_I32,
    SAMPLE_F64,
    SAMPLE_TYPE_COUNT,
} SampleType;

size_t sample_size(SampleType type);
double sample_at(const void *samples, SampleType type, size_t index);

// What a header says. The counts are not yet known to be whole numbers.
typedef struct {
    double nx, ny;
    double dx, dy, z_scale; // metres per step
} Layout;

typedef struct {
    Task *task;
    const char *path;
    Topography *topography;
    double z_scale, datum;
} Reader;

#define fail_reading(reader, line, ...)                                                                      \
    fail_input((reader)->task, ((Where){(reader)->path, line}), __VA_ARGS__)

// Refuses a layout that no instrument could have measured.
bool reader_check_layout(Reader *reader, const Layout *layout);
// Refuses `have` bytes or values where the layout calls for `need`.
bool reader_check_amount(Reader *reader, const Layout *layout, size_t have, size_t need, const char *of);
// Makes room for the points of a checked layout.
bool reader_start(Reader *reader, const Layout *layout);
// `value` is in the file's own steps, or NaN for a missing point.
void reader_store(Reader *reader, size_t index, double value);

// One number with a decimal point or comma.
bool parse_header_number(const char *text, double *value);
// Splits a line at its equals sign, in place. Returns the value, or NULL if there is none.
char *split_assignment(char *line, char **name);
// The mm in a unit of length such as "µm", or NaN.
double length_unit_mm(const char *name);

bool sdf_read_binary(Reader *reader, const Text *bytes);
bool sdf_read_text(Reader *reader, char *text);
bool gsf_read(Reader *reader, Text *bytes);
bool x3p_read(Reader *reader, Text *bytes);
bool profile_read_csv(Reader *reader, const char *text);
