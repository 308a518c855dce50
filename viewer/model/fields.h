// Reading the JSON of results, in which anything may be missing or null.
#pragma once

#include "geometry/rect.h"

#include <cuspmap_view.h>
#include <jansson.h>

// The JSON of a result. NULL if the result is, or when memory runs out.
static inline json_t *parse_result(const cuspmap_result *result) {
    return result ? json_loads(cuspmap_result_json(result), 0, NULL) : NULL;
}

static inline double field_number(const json_t *object, const char *key) {
    const json_t *value = json_object_get(object, key);
    return json_is_number(value) ? json_number_value(value) : NAN;
}

static inline const char *field_text(const json_t *object, const char *key) {
    const char *text = json_string_value(json_object_get(object, key));
    return text ? text : "";
}

static inline double item_number(const json_t *list, size_t index) {
    const json_t *value = json_array_get(list, index);
    return json_is_number(value) ? json_number_value(value) : NAN;
}

static inline Vec3 item_point(const json_t *list, size_t first) {
    return (Vec3){item_number(list, first), item_number(list, first + 1), item_number(list, first + 2)};
}
