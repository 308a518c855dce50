// PLY, text and binary. A header describes each element's properties, and a body lists their records.
#include "io/input.h"
#include "part/formats/polygons.h"

#include <stdio.h>
#include <string.h>

enum { MOST_PROPERTIES = 256 };

typedef enum { INT8, UINT8, INT16, UINT16, INT32, UINT32, FLOAT32, FLOAT64, NO_TYPE } Type;
typedef enum { ROLE_X, ROLE_Y, ROLE_Z, ROLE_CORNERS, ROLE_NONE } Role;

typedef struct {
    Type type, count_type; // a list has a count before its values; NO_TYPE for a single value
    Role role;
} Property;

typedef struct {
    char name[32];
    double records;
    Property properties[MOST_PROPERTIES];
    size_t property_count;
    unsigned roles; // a bit for each that a property has
} Element;

typedef struct {
    Task *task;
    Where where;
    const char *at, *end;
    bool is_text, big_endian;
    Polygons polygons;
    ARRAY(double) corners;
} Body;

static bool fail_damaged(Body *body) {
    return fail_input(body->task, body->where,
                      "the file does not hold the finite numbers that a PLY header promises, so it is cut "
                      "short or damaged; export or copy it again");
}

static Type type_named(const char *name) {
    static const char *const names[NO_TYPE] = {"char int8", "uchar uint8", "short int16",   "ushort uint16",
                                               "int int32", "uint uint32", "float float32", "double float64"};
    Type type = INT8;
    while (type < NO_TYPE && !is_among(name, names[type]))
        type++;
    return type;
}

static bool take_binary(Body *body, Type type, double *value) {
    static const size_t sizes[NO_TYPE] = {1, 1, 2, 2, 4, 4, 4, 8};
    size_t size = sizes[type];
    if ((size_t)(body->end - body->at) < size)
        return false;
    uint64_t bits = 0;
    for (size_t i = 0; i < size; i++)
        bits = bits << 8 | (unsigned char)body->at[body->big_endian ? i : size - 1 - i];
    body->at += size;
    float single = 0;
    memcpy(&single, &(uint32_t){(uint32_t)bits}, sizeof single);
    memcpy(value, &bits, sizeof *value);
    double range = ldexp(1, 8 * (int)size);
    bool is_negative = (type == INT8 || type == INT16 || type == INT32) && (double)bits >= range / 2;
    if (type != FLOAT64)
        *value = type == FLOAT32 ? single : (double)bits - (is_negative ? range : 0);
    return true;
}

// A word that is no number, such as the "nan" of a normal, is NaN.
static bool take_value(Body *body, Type type, double *value) {
    if (!body->is_text)
        return take_binary(body, type, value);
    const char *word = body->at + strspn(body->at, " \t\n");
    body->at = word + strcspn(word, " \t\n");
    if (scan_number(word, value) != body->at)
        *value = NAN;
    return body->at > word;
}

static bool take_property(Body *body, const Property *property, double position[3]) {
    double count = 1, value = 0;
    if (property->count_type != NO_TYPE &&
        !(take_value(body, property->count_type, &count) && is_whole(count, 0, UINT32_MAX)))
        return fail_damaged(body);
    for (size_t i = 0; i < (size_t)count; i++) {
        if (!take_value(body, property->type, &value))
            return fail_damaged(body);
        if (property->role <= ROLE_Z)
            position[property->role] = value;
        if (property->role == ROLE_CORNERS && !array_push(&body->corners, value))
            return fail_memory(body->task);
    }
    return true;
}

// Each corner makes a triangle with the two before it, facing the way of the first. A -1 starts a new strip.
static bool add_strips(Body *body) {
    const double *corners = body->corners.items;
    for (size_t i = 0, length = 0; i < body->corners.count; i++) {
        length = corners[i] == -1 ? 0 : length + 1;
        if (length < 3)
            continue;
        double face[] = {corners[i - 1 - length % 2], corners[i - 2 + length % 2], corners[i]};
        if (!polygons_add_face(body->task, body->where, &body->polygons, face, 3))
            return false;
    }
    return true;
}

static bool take_record(Body *body, const Element *element) {
    double position[3] = {0};
    body->corners.count = 0;
    for (size_t i = 0; i < element->property_count; i++)
        if (!take_property(body, &element->properties[i], position))
            return false;
    if (!isfinite(position[0] + position[1] + position[2]))
        return fail_damaged(body);
    if (element->roles & 1U << ROLE_X)
        return array_push(&body->polygons.vertices, vec3_of(position)) || fail_memory(body->task);
    if (body->corners.count < 3) // a point or a line, or no face at all
        return true;
    return is_among(element->name, "tristrips") ? add_strips(body)
                                                : polygons_add_face(body->task, body->where, &body->polygons,
                                                                    body->corners.items, body->corners.count);
}

static bool take_element(Body *body, const Element *element) {
    if (is_among(element->name, "vertex") && element->roles != (1U << ROLE_CORNERS) - 1)
        return fail_input(body->task, body->where, "the vertices lack x, y or z; export the mesh again");
    for (size_t record = 0; element->property_count > 0 && record < (size_t)element->records; record++)
        if (!take_record(body, element))
            return false;
    return true;
}

// The words are "property TYPE NAME", or "property list TYPE TYPE NAME".
static bool add_property(Element *element, char words[5][32]) {
    bool is_list = is_among(words[1], "list");
    const char *name = words[is_list ? 4 : 2];
    Property property = {type_named(words[is_list ? 3 : 1]), is_list ? type_named(words[2]) : NO_TYPE,
                         ROLE_NONE};
    if (element->property_count == MOST_PROPERTIES || property.type == NO_TYPE ||
        (is_list && property.count_type == NO_TYPE))
        return false;
    if (!is_list && is_among(element->name, "vertex") && is_among(name, "x y z"))
        property.role = (Role)(*name - 'x');
    if (is_list && is_among(element->name, "face tristrips") && is_among(name, "vertex_indices vertex_index"))
        property.role = ROLE_CORNERS;
    element->roles |= property.role == ROLE_NONE ? 0 : 1U << property.role;
    element->properties[element->property_count++] = property;
    return true;
}

// Each element is taken from the body as soon as the header has described it.
static bool take_body(Body *body, const char *header) {
    Element element = {0};
    for (const char *line = header, *end = body->at; line < end; line += strcspn(line, "\n") + 1) {
        char copy[256], words[5][32] = {""};
        snprintf(copy, sizeof copy, "%.*s", (int)strcspn(line, "\n"), line);
        sscanf(copy, "%31s %31s %31s %31s %31s", words[0], words[1], words[2], words[3], words[4]);
        if (is_among(words[0], "element end_header") && !take_element(body, &element))
            return false;
        if (is_among(words[0], "element")) {
            element = (Element){0};
            memcpy(element.name, words[1], sizeof element.name);
            if (!parse_number(words[2], &element.records) || !is_whole(element.records, 0, UINT32_MAX))
                return fail_damaged(body);
        }
        if (is_among(words[0], "property") && !add_property(&element, words))
            return fail_damaged(body);
    }
    while (body->at < body->end && strchr(" \t\r\n\x1A", *body->at)) // NULs too
        body->at++;
    return body->at == body->end ||
           fail_input(body->task, body->where,
                      "the file holds more than its PLY header counts, so it is damaged; export it again");
}

bool ply_parse(Task *task, const char *path, Text *bytes, MeshFile *file) {
    file->format = "PLY";
    Body body = {.task = task,
                 .where = {path, 0},
                 .is_text = !strstr(bytes->chars, "\nformat binary_"),
                 .big_endian = strstr(bytes->chars, "\nformat binary_big")};
    if (body.is_text && !input_decode(task, path, bytes))
        return false;
    const char *last_line = strstr(bytes->chars, "\nend_header"),
               *header_end = last_line ? strchr(last_line + 1, '\n') : NULL;
    if (!header_end)
        return fail_damaged(&body);
    body.at = header_end + 1;
    body.end = bytes->chars + bytes->length;
    bool ok =
        take_body(&body, bytes->chars) && polygons_triangulate(task, path, &body.polygons, &file->triangles);
    polygons_free(&body.polygons);
    array_free(&body.corners);
    return ok;
}
