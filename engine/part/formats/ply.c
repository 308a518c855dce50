// PLY, text and binary. A header describes each element's properties, and a body lists their records.
#include "io/binary.h"
#include "io/input.h"
#include "part/formats/polygons.h"

#include <stdio.h>
#include <string.h>

enum { MOST_PROPERTIES = 256 };

typedef enum { ROLE_X, ROLE_Y, ROLE_Z, ROLE_CORNERS, ROLE_NONE } PlyRole;

typedef struct {
    BinaryType type, count_type; // a list has a count before its values; BIN_TYPES for a single value
    PlyRole role;
} PlyProperty;

typedef struct {
    char name[32];
    double records;
    PlyProperty properties[MOST_PROPERTIES];
    size_t property_count;
    unsigned roles; // a bit for each that a property has
} PlyElement;

typedef struct {
    Task *task;
    Where where;
    const char *at, *end;
    bool is_text, big_endian;
    Polygons polygons;
} PlyReader;

static bool fail_damaged(PlyReader *ply) {
    return fail_input(ply->task, ply->where,
                      "the file does not hold the finite numbers that a PLY header promises, so it is cut "
                      "short or damaged; export or copy it again");
}

static BinaryType type_named(const char *name) {
    static const char *const names[BIN_TYPES] = {"uchar uint8",   "ushort uint16", "uint uint32",
                                                 "float float32", "char int8",     "short int16",
                                                 "int int32",     "double float64"};
    BinaryType type = 0;
    while (type < BIN_TYPES && !is_among(name, names[type]))
        type++;
    return type;
}

static bool take_binary(PlyReader *ply, BinaryType type, double *value) {
    size_t size = binary_size(type);
    if ((size_t)(ply->end - ply->at) < size)
        return false;
    char bytes[sizeof(double)] = {0};
    for (size_t i = 0; i < size; i++)
        bytes[i] = ply->at[ply->big_endian ? size - 1 - i : i];
    ply->at += size;
    *value = binary_at(bytes, type, 0);
    return true;
}

// A word that is no number, such as the "nan" of a normal, is NaN.
static bool take_value(PlyReader *ply, BinaryType type, double *value) {
    if (!ply->is_text)
        return take_binary(ply, type, value);
    const char *word = ply->at + strspn(ply->at, " \t\n");
    ply->at = word + strcspn(word, " \t\n");
    if (scan_number(word, value) != ply->at)
        *value = NAN;
    return ply->at > word;
}

static bool take_property(PlyReader *ply, const PlyProperty *property, double position[3]) {
    double count = 1, value = 0;
    if (property->count_type != BIN_TYPES &&
        !(take_value(ply, property->count_type, &count) && is_whole(count, 0, UINT32_MAX)))
        return fail_damaged(ply);
    for (size_t i = 0; i < (size_t)count; i++) {
        if (!take_value(ply, property->type, &value))
            return fail_damaged(ply);
        if (property->role <= ROLE_Z)
            position[property->role] = value;
        if (property->role == ROLE_CORNERS && !array_push(&ply->polygons.listed, value))
            return fail_memory(ply->task);
    }
    return true;
}

// Each corner makes a triangle with the two before it, facing the way of the first. A -1 starts a new strip.
static bool add_strips(PlyReader *ply) {
    const double *corners = ply->polygons.listed.items;
    for (size_t i = 0, length = 0; i < ply->polygons.listed.count; i++) {
        length = corners[i] == -1 ? 0 : length + 1;
        if (length < 3)
            continue;
        double face[] = {corners[i - 1 - length % 2], corners[i - 2 + length % 2], corners[i]};
        if (!polygons_add_face(ply->task, ply->where, &ply->polygons, face, 3))
            return false;
    }
    return true;
}

static bool take_record(PlyReader *ply, const PlyElement *element) {
    double position[3] = {0};
    Polygons *polygons = &ply->polygons;
    polygons->listed.count = 0;
    for (size_t i = 0; i < element->property_count; i++)
        if (!take_property(ply, &element->properties[i], position))
            return false;
    if (!isfinite(position[0] + position[1] + position[2]))
        return fail_damaged(ply);
    if (element->roles & 1U << ROLE_X)
        return array_push(&polygons->vertices, vec3_of(position)) || fail_memory(ply->task);
    if (polygons->listed.count < 3) // a point or a line, or no face at all
        return true;
    if (is_among(element->name, "tristrips"))
        return add_strips(ply);
    return polygons_add_face(ply->task, ply->where, polygons, polygons->listed.items, polygons->listed.count);
}

static bool take_element(PlyReader *ply, const PlyElement *element) {
    if (is_among(element->name, "vertex") && element->roles != (1U << ROLE_CORNERS) - 1)
        return fail_input(ply->task, ply->where, "the vertices lack x, y or z; export the mesh again");
    for (size_t record = 0; element->property_count > 0 && record < (size_t)element->records; record++)
        if (!take_record(ply, element))
            return false;
    return true;
}

// The words are "property TYPE NAME", or "property list TYPE TYPE NAME".
static bool add_property(PlyElement *element, char words[5][32]) {
    bool is_list = is_among(words[1], "list");
    const char *name = words[is_list ? 4 : 2];
    PlyProperty property = {type_named(words[is_list ? 3 : 1]), is_list ? type_named(words[2]) : BIN_TYPES,
                            ROLE_NONE};
    if (element->property_count == MOST_PROPERTIES || property.type == BIN_TYPES ||
        (is_list && property.count_type == BIN_TYPES))
        return false;
    if (!is_list && is_among(element->name, "vertex") && is_among(name, "x y z"))
        property.role = (PlyRole)(*name - 'x');
    if (is_list && is_among(element->name, "face tristrips") && is_among(name, "vertex_indices vertex_index"))
        property.role = ROLE_CORNERS;
    element->roles |= property.role == ROLE_NONE ? 0 : 1U << property.role;
    element->properties[element->property_count++] = property;
    return true;
}

// Each element is taken from the body as soon as the header has described it.
static bool take_body(PlyReader *ply, const char *header) {
    PlyElement element = {0};
    for (const char *line = header, *end = ply->at; line < end; line += strcspn(line, "\n") + 1) {
        char copy[256], words[5][32] = {""};
        snprintf(copy, sizeof copy, "%.*s", (int)strcspn(line, "\n"), line);
        sscanf(copy, "%31s %31s %31s %31s %31s", words[0], words[1], words[2], words[3], words[4]);
        if (is_among(words[0], "element end_header") && !take_element(ply, &element))
            return false;
        if (is_among(words[0], "element")) {
            element = (PlyElement){0};
            memcpy(element.name, words[1], sizeof element.name);
            if (!parse_number(words[2], &element.records) || !is_whole(element.records, 0, UINT32_MAX))
                return fail_damaged(ply);
        }
        if (is_among(words[0], "property") && !add_property(&element, words))
            return fail_damaged(ply);
    }
    while (ply->at < ply->end && strchr(" \t\r\n\x1A", *ply->at)) // NULs too
        ply->at++;
    return ply->at == ply->end ||
           fail_input(ply->task, ply->where,
                      "the file holds more than its PLY header counts, so it is damaged; export it again");
}

bool ply_parse(Task *task, const char *path, Text *bytes, MeshFile *file) {
    file->format = "PLY";
    PlyReader ply = {.task = task,
                     .where = {path, 0},
                     .is_text = !strstr(bytes->chars, "\nformat binary_"),
                     .big_endian = strstr(bytes->chars, "\nformat binary_big")};
    if (ply.is_text && !input_decode(task, path, bytes))
        return false;
    const char *last_line = strstr(bytes->chars, "\nend_header"),
               *header_end = last_line ? strchr(last_line + 1, '\n') : NULL;
    if (!header_end)
        return fail_damaged(&ply);
    ply.at = header_end + 1;
    ply.end = bytes->chars + bytes->length;
    return polygons_finish(task, path, take_body(&ply, bytes->chars), &ply.polygons, &file->triangles);
}
