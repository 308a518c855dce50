#include "part/formats/three_mf_model.h"

#include "io/json.h"
#include "part/formats/mesh_file.h"

#include <expat.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

enum { DEEPEST_OBJECT = 200, MOST_INSTANCES = 1000000 };

// What an object, or the build, unfolds to.
typedef struct {
    double depth, instances;
} Extent;

typedef struct {
    Task *task;
    const char *path;
    XML_Parser parser;
    double unit;
    json_t *objects; // the extent of each that is whole, by its id
    char id[16];     // of the one that is open, or empty
    double vertices; // in its mesh
    Extent object, build;
} Model;

static bool fail_model(Model *model, const char *fault) {
    return fail_input(model->task, ((Where){model->path, 0}),
                      "%s, in line %lu of the model; export it again, or as STL", fault,
                      XML_GetCurrentLineNumber(model->parser));
}

// NULL if it is missing.
static const char *attribute(const char **attributes, const char *name) {
    while (*attributes && strcmp(*attributes, name) != 0)
        attributes += 2;
    return *attributes ? attributes[1] : NULL;
}

static bool has_numbers(const char *text, int count) {
    double value = 0;
    for (int i = 0; text && i < count; i++) {
        text = scan_number(skip_blanks(text), &value);
        if (text && ((*text && *text != ' ') || !(fabs(value) < 1e30)))
            return false;
    }
    return text && !*skip_blanks(text);
}

// Digits alone, since Assimp would stop at an exponent.
static bool read_index(const char *text, double below, double *index) {
    return text && !text[strspn(text, "0123456789 ")] && parse_number(text, index) && *index < below;
}

static bool read_id(const char *text, char id[16]) {
    double number = 0;
    return read_index(text, INT32_MAX, &number) && snprintf(id, 16, "%d", (int)number) > 0;
}

static bool read_unit(Model *model, const char *name) {
    static const struct {
        const char *name;
        double mm;
    } units[] = {{"micron", 0.001},     {"millimeter", 1},          {"centimeter", 10},
                 {"inch", MM_PER_INCH}, {"foot", 12 * MM_PER_INCH}, {"meter", 1000}};
    for (size_t i = 0; i < COUNT_OF(units); i++)
        if (strcmp(name ? name : "millimeter", units[i].name) == 0)
            model->unit = units[i].mm;
    return !isnan(model->unit) || fail_model(model, "the unit is not one that 3MF allows");
}

static bool open_object(Model *model, const char *id) {
    model->object = (Extent){1, 1};
    return (!*model->id && read_id(id, model->id) && !json_object_get(model->objects, model->id)) ||
           fail_model(model, "an object has no id of its own");
}

// 3MF defines an object before any use of it, which rules out a circle.
static bool use_object(Model *model, const char **attributes, Extent *user) {
    char id[16];
    const char *transform = attribute(attributes, "transform");
    const json_t *used =
        read_id(attribute(attributes, "objectid"), id) ? json_object_get(model->objects, id) : NULL;
    if (!used)
        return fail_model(model, "an object is used before it is defined");
    if (transform && !has_numbers(transform, 12))
        return fail_model(model, "a transform is not twelve finite numbers");
    user->depth = max(user->depth, 1 + json_real_value(json_array_get(used, 0)));
    user->instances += json_real_value(json_array_get(used, 1));
    return (user->depth <= DEEPEST_OBJECT && user->instances <= MOST_INSTANCES) ||
           fail_model(model, "the components pass the limit of 200 levels or a million copies");
}

static bool check_vertex(Model *model, const char **attributes) {
    model->vertices++;
    return (has_numbers(attribute(attributes, "x"), 1) && has_numbers(attribute(attributes, "y"), 1) &&
            has_numbers(attribute(attributes, "z"), 1)) ||
           fail_model(model, "a vertex is not three finite numbers with decimal points");
}

static bool check_triangle(Model *model, const char **attributes) {
    static const char *const corners[] = {"v1", "v2", "v3"};
    double index = 0;
    for (size_t i = 0; i < COUNT_OF(corners); i++)
        if (!read_index(attribute(attributes, corners[i]), model->vertices, &index))
            return fail_model(model, "a triangle names a vertex that does not exist");
    return true;
}

static bool check_element(Model *model, const char *name, const char **attributes) {
    if (isnan(model->unit)) // the outermost
        return strcmp(name, "model") == 0 ? read_unit(model, attribute(attributes, "unit"))
                                          : fail_model(model, "the XML is not that of a 3MF");
    if (strcmp(name, "vertex") == 0)
        return check_vertex(model, attributes);
    if (strcmp(name, "triangle") == 0)
        return check_triangle(model, attributes);
    if (strcmp(name, "object") == 0)
        return open_object(model, attribute(attributes, "id"));
    if (strcmp(name, "vertices") == 0)
        model->vertices = 0;
    return !is_among(name, "component item") ||
           use_object(model, attributes, *name == 'c' ? &model->object : &model->build);
}

static void enter_element(void *user, const char *name, const char **attributes) {
    Model *model = user;
    if (!check_element(model, name, attributes))
        XML_StopParser(model->parser, XML_FALSE);
}

static void leave_element(void *user, const char *name) {
    Model *model = user;
    if (strcmp(name, "object") != 0)
        return;
    json_t *extent = json_pack("[ff]", model->object.depth, model->object.instances);
    if (json_object_set_new(model->objects, model->id, extent) != 0 && !fail_memory(model->task))
        XML_StopParser(model->parser, XML_FALSE);
    *model->id = '\0';
}

static bool parse(Model *model, const Text *xml) {
    enum { BATCH = 1 << 20 };
    XML_SetUserData(model->parser, model);
    XML_SetElementHandler(model->parser, enter_element, leave_element);
    for (size_t done = 0; done <= xml->length; done += BATCH) {
        bool is_last = xml->length - done < BATCH;
        int size = is_last ? (int)(xml->length - done) : BATCH;
        if (XML_Parse(model->parser, xml->chars + done, size, is_last) != XML_STATUS_OK)
            return fail_model(model,
                              "the XML is broken or cut short"); // unless an element has failed already
        if (!task_progress(model->task, MESH_STAGE, (double)done / (double)(xml->length + 1)))
            return false;
    }
    return true;
}

bool three_mf_check_model(Task *task, const char *path, const Text *xml, double *unit) {
    Model model = {
        .task = task, .path = path, .parser = XML_ParserCreate(NULL), .unit = NAN, .objects = json_object()};
    bool ok = model.parser && model.objects ? parse(&model, xml) : fail_memory(task);
    XML_ParserFree(model.parser);
    json_decref(model.objects);
    *unit = model.unit;
    return ok;
}
