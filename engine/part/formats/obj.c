// OBJ: its vertices and faces. Every other statement is passed over.
#include "io/input.h"
#include "part/formats/polygons.h"

#include <string.h>

typedef struct {
    Task *task;
    Where where;
    const char *at;
    Polygons polygons;
    ARRAY(double) corners;
} Scanner;

// Steps to the statement's next word, if it has one. A backslash at a line's end carries it on to the next.
static bool next_word(Scanner *scanner) {
    const char *at = skip_blanks(scanner->at);
    for (; *at == '\\' && *skip_blanks(at + 1) == '\n'; scanner->where.line++)
        at = skip_blanks(skip_blanks(at + 1) + 1);
    scanner->at = at;
    return *at && *at != '\n' && *at != '#';
}

static bool take_number(Scanner *scanner, const char *followers, double *value) {
    const char *end = scan_number(scanner->at, value);
    if (!end || !strchr(followers, *end))
        return false;
    scanner->at = end;
    return true;
}

// A weight or a colour may follow the position.
static bool read_vertex(Scanner *scanner) {
    double values[7] = {0};
    size_t count = 0;
    while (count < COUNT_OF(values) && next_word(scanner) && take_number(scanner, " \t\n#\\", &values[count]))
        count++;
    if (next_word(scanner) || count < 3 || count == 5)
        return fail_input(
            scanner->task, scanner->where,
            "this vertex is not three finite numbers with decimal points; export the mesh again");
    return array_push(&scanner->polygons.vertices, vec3_of(values)) || fail_memory(scanner->task);
}

// A corner counts vertices from 1, or back from the last. What follows its slash is for shading.
static bool read_face(Scanner *scanner) {
    scanner->corners.count = 0;
    for (double index = 0; next_word(scanner); scanner->at += strcspn(scanner->at, " \t\n#\\")) {
        if (!take_number(scanner, " \t\n#\\/", &index))
            return fail_no_such_vertex(scanner->task, scanner->where);
        if (!array_push(&scanner->corners,
                        index < 0 ? (double)scanner->polygons.vertices.count + index : index - 1))
            return fail_memory(scanner->task);
    }
    if (scanner->corners.count < 3)
        return fail_input(
            scanner->task, scanner->where,
            "this face has fewer than three corners, so the file may be cut short; export or copy it again");
    return polygons_add_face(scanner->task, scanner->where, &scanner->polygons, scanner->corners.items,
                             scanner->corners.count);
}

static bool read_statement(Scanner *scanner) {
    const char *word = skip_blanks(scanner->at);
    size_t length = strcspn(word, " \t\n");
    scanner->at = word + length;
    if (length == 4 && strncmp(word, "surf", 4) == 0)
        return fail_input(scanner->task, scanner->where,
                          "this is a NURBS surface, not a mesh; export the part as polygons");
    if (length == 1 && strchr("vV", *word))
        return read_vertex(scanner);
    return length != 1 || !strchr("fF", *word) || read_face(scanner);
}

bool obj_parse(Task *task, const char *path, Text *bytes, MeshFile *file) {
    file->format = "OBJ";
    if (!input_decode(task, path, bytes))
        return false;
    Scanner scanner = {.task = task, .where = {path, 1}, .at = bytes->chars};
    bool ok = true;
    for (; ok && *scanner.at; scanner.where.line++) {
        ok = read_statement(&scanner);
        scanner.at = strchrnul(scanner.at, '\n');
        scanner.at += *scanner.at != '\0';
    }
    ok = ok && polygons_triangulate(task, path, &scanner.polygons, &file->triangles);
    polygons_free(&scanner.polygons);
    array_free(&scanner.corners);
    return ok;
}
