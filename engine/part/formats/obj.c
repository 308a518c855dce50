// OBJ: its vertices and faces. Every other statement is passed over.
#include "io/input.h"
#include "io/scanner.h"
#include "part/formats/polygons.h"

#include <string.h>

#define WORD_ENDS " \t\n#\\"

// Steps to the statement's next word, if it has one. A backslash at a line's end carries it on to the next.
static bool next_word(Scanner *scanner) {
    while (take(&scanner->at, "\\ \n"))
        scanner->where.line++;
    scanner->at = skip_blanks(scanner->at);
    return !strchr("\n#", *scanner->at);
}

// A weight or a colour may follow the position.
static bool read_vertex(Scanner *scanner, Polygons *polygons) {
    double values[7] = {0};
    size_t count = 0;
    while (count < COUNT_OF(values) && next_word(scanner) &&
           take_number_before(&scanner->at, WORD_ENDS, &values[count]))
        count++;
    if (next_word(scanner) || count < 3 || count == 5)
        return scanner_fail(
            scanner, "this vertex is not three finite numbers with decimal points; export the mesh again");
    return array_push(&polygons->vertices, vec3_of(values)) || fail_memory(scanner->task);
}

// A corner counts vertices from 1, or back from the last. What follows its slash is for shading.
static bool read_face(Scanner *scanner, Polygons *polygons) {
    polygons->listed.count = 0;
    for (double index = 0; next_word(scanner); scanner->at += strcspn(scanner->at, WORD_ENDS)) {
        if (!take_number_before(&scanner->at, WORD_ENDS "/", &index))
            return fail_no_such_vertex(scanner->task, scanner->where);
        if (!array_push(&polygons->listed, index < 0 ? (double)polygons->vertices.count + index : index - 1))
            return fail_memory(scanner->task);
    }
    if (polygons->listed.count < 3)
        return scanner_fail(
            scanner,
            "this face has fewer than three corners, so the file may be cut short; export or copy it again");
    return polygons_add_face(scanner->task, scanner->where, polygons, polygons->listed.items,
                             polygons->listed.count);
}

static bool read_statement(Scanner *scanner, Polygons *polygons) {
    size_t length = scanner_find_word(scanner, " \t\n");
    const char *word = scanner->at;
    scanner->at += length;
    if (length == 4 && strncmp(word, "surf", 4) == 0)
        return scanner_fail(scanner, "this is a NURBS surface, not a mesh; export the part as polygons");
    if (length == 1 && upper(*word) == 'V')
        return read_vertex(scanner, polygons);
    return length != 1 || upper(*word) != 'F' || read_face(scanner, polygons);
}

bool obj_parse(Task *task, const char *path, Text *bytes, MeshFile *file) {
    file->format = "OBJ";
    bool ok = input_decode(task, path, bytes);
    Polygons polygons = {0};
    for (Scanner scanner = scanner_start(task, path, bytes->chars); ok && *scanner.at;
         scanner_next_line(&scanner))
        ok = read_statement(&scanner, &polygons);
    return polygons_finish(task, path, ok, &polygons, &file->triangles);
}
