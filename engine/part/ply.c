// PLY. Assimp reads it, but makes up what a truncated file lacks. So the body is first walked through, to see
// that it holds what the header promises.
#include "base/input.h"
#include "part/mesh_file.h"

#include <stdio.h>
#include <string.h>

enum { MOST_PROPERTIES = 256 };

typedef struct {
    size_t size, count_size; // in bytes; a list has a count before its values
} Property;

typedef struct {
    const char *at, *end;
    bool is_text, big_endian;
} Body;

// 0 if there is no such type.
static size_t size_of_type(const char *type) {
    static const char *const names[] = {" char uchar int8 uint8 ", " short ushort int16 uint16 ",
                                        " int uint float int32 uint32 float32 ", " double float64 "};
    char word[40];
    snprintf(word, sizeof word, " %s ", type);
    for (size_t i = 0; i < COUNT_OF(names); i++)
        if (strstr(names[i], word))
            return (size_t)1 << i;
    return 0;
}

// Binary values are read as unsigned integers, which is right for the only ones that matter here: counts.
static bool take_value(Body *body, size_t size, double *value) {
    if (body->is_text) {
        body->at = scan_number(body->at + strspn(body->at, " \t\n"), value);
        return body->at && strchr(" \t\n", *body->at);
    }
    if ((size_t)(body->end - body->at) < size)
        return false;
    *value = 0;
    for (size_t i = 0; i < size; i++)
        *value = 256 * *value + (unsigned char)body->at[body->big_endian ? i : size - 1 - i];
    body->at += size;
    return true;
}

static bool take_element(Body *body, const Property *properties, size_t property_count, double records) {
    for (size_t record = 0; property_count > 0 && (double)record < records; record++)
        for (const Property *property = properties; property < properties + property_count; property++) {
            double count = 1, value = 0;
            if (property->count_size && !take_value(body, property->count_size, &count))
                return false;
            for (size_t i = 0; (double)i < count; i++)
                if (!take_value(body, property->size, &value))
                    return false;
        }
    return true;
}

static bool body_is_whole(const char *header, Body *body) {
    Property properties[MOST_PROPERTIES];
    size_t count = 0;
    double records = 0;
    for (const char *line = header, *end = body->at; line < end; line += strcspn(line, "\n") + 1) {
        char copy[256], words[4][32] = {""};
        snprintf(copy, sizeof copy, "%.*s", (int)strcspn(line, "\n"), line);
        int given = sscanf(copy, "%31s %31s %31s %31s", words[0], words[1], words[2], words[3]);
        bool is_element = strcmp(words[0], "element") == 0;
        if (is_element || strcmp(words[0], "end_header") == 0) {
            if (!take_element(body, properties, count, records) ||
                (is_element && !parse_number(words[2], &records)))
                return false;
            count = 0;
        } else if (given >= 3 && strcmp(words[0], "property") == 0) {
            bool is_list = strcmp(words[1], "list") == 0;
            Property property = {size_of_type(words[is_list ? 3 : 1]), is_list ? size_of_type(words[2]) : 0};
            if (count == MOST_PROPERTIES || !property.size)
                return false;
            properties[count++] = property;
        }
    }
    return true;
}

bool ply_parse(Task *task, const char *path, Text *bytes, MeshFile *file) {
    file->format = "PLY";
    Body body = {.is_text = !strstr(bytes->chars, "format binary_"),
                 .big_endian = strstr(bytes->chars, "format binary_big")};
    if (body.is_text && !input_decode(task, path, bytes))
        return false;
    if (body.is_text)
        text_add(bytes, "\n");
    if (bytes->failed)
        return fail_memory(task);
    const char *last_line = strstr(bytes->chars, "\nend_header"),
               *header_end = last_line ? strchr(last_line + 1, '\n') : NULL;
    body.at = header_end ? header_end + 1 : NULL;
    body.end = bytes->chars + bytes->length;
    if (!body.at || !body_is_whole(bytes->chars, &body))
        return fail_input(task, ((Where){path, 0}),
                          "the file does not hold the finite numbers that a PLY header promises, so it is "
                          "cut short or damaged; export or copy it again");
    return mesh_import(task, path, bytes, file);
}
