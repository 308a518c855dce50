#include "io/json.h"

#include "base/text.h"

#include <string.h>

json_t *json_measure(double value) {
    return isfinite(value) ? json_real(value + 0.0) : json_null(); // adding zero turns -0 into 0
}

json_t *json_measures(const double *values, size_t count) {
    json_t *list = json_array();
    for (size_t i = 0; i < count; i++)
        json_array_append_new(list, json_measure(values[i]));
    return list;
}

json_t *json_point(Vec3 point) {
    return json_measures((double[]){point.x, point.y, point.z}, 3);
}

json_t *json_box(Box3 box) {
    return json_measures((double[]){box.min.x, box.min.y, box.min.z, box.max.x, box.max.y, box.max.z}, 6);
}

json_t *json_text(const char *string) {
    if (!string)
        return json_null();
    char *copy = strdup(string);
    if (copy)
        text_make_printable(copy);
    json_t *value = json_string(copy);
    free(copy);
    return value;
}

json_t *json_warnings(const Task *task) {
    json_t *list = json_array();
    for (size_t i = 0; i < task->warnings.count; i++)
        json_array_append_new(list, json_text(task->warnings.items[i]));
    return list;
}

char *json_print(const json_t *value) {
    return json_dumps(value, JSON_INDENT(2) | JSON_REAL_PRECISION(12) | JSON_ENCODE_ANY);
}
