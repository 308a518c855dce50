#include "io/json.h"

#include <string.h>

static void drop_on_failure(json_t **container, int status) {
    if (status != 0) {
        json_decref(*container);
        *container = NULL;
    }
}

void json_put(json_t **object, const char *key, json_t *value) {
    drop_on_failure(object, json_object_set_new(*object, key, value));
}

void json_push(json_t **array, json_t *value) {
    drop_on_failure(array, json_array_append_new(*array, value));
}

void json_merge(json_t **object, json_t *members) {
    drop_on_failure(object, json_object_update_new(*object, members));
}

json_t *json_measure(double value) {
    return isfinite(value) ? json_real(value + 0.0) : json_null(); // adding zero turns -0 into 0
}

double json_measure_value(const json_t *value) {
    return json_is_number(value) ? json_number_value(value) : NAN;
}

json_t *json_measures(const double *values, size_t count) {
    json_t *list = json_array();
    for (size_t i = 0; i < count; i++)
        json_push(&list, json_measure(values[i]));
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
        json_push(&list, json_text(task->warnings.items[i]));
    return list;
}

static int append_bytes(const char *bytes, size_t count, void *text) {
    text_add_bytes(text, bytes, count);
    return 0;
}

static void print_with(Text *text, const json_t *value, size_t flags) {
    if (!value || json_dump_callback(value, append_bytes, text, flags | JSON_ENCODE_ANY) != 0)
        text->failed = true;
}

void json_print(Text *text, const json_t *value) {
    print_with(text, value, JSON_INDENT(2) | JSON_REAL_PRECISION(12));
}

void json_print_compact(Text *text, const json_t *value) {
    print_with(text, value, JSON_COMPACT);
}
