// JSON values as reports write them, on top of Jansson.
#pragma once

#include "base/task.h"
#include "math/vec.h"

#include <jansson.h>

// null for NaN and the infinities, which JSON lacks.
json_t *json_measure(double value);
json_t *json_measures(const double *values, size_t count);
json_t *json_point(Vec3 point);
json_t *json_box(Box3 box);

// Users' text, such as a file name, which need not be UTF-8. null for NULL.
json_t *json_text(const char *string);

json_t *json_warnings(const Task *task);

// Indented, with numbers to 12 digits. The caller frees it.
char *json_print(const json_t *value);
