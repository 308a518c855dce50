// OBJ. Assimp reads it, but passes over a vertex that it does not like and so shifts all that follow. So the
// vertices and faces are checked first, which also gives a fault its line.
#include "base/input.h"
#include "part/mesh_file.h"

#include <string.h>

typedef struct {
    Task *task;
    Where where;
    double vertices;
} Check;

static char *skip_blanks(char *at) {
    return at + strspn(at, " \t");
}

static bool ends_line(const char *at) {
    return !*at || *at == '\n' || *at == '#';
}

static bool check_vertex(Check *check, char *at) {
    int count = 0;
    for (double value = 0; !ends_line(at = skip_blanks(at)); count++) {
        const char *end = scan_number(at, &value);
        if (!end || !strchr(" \t\n", *end))
            break;
        at += end - at;
    }
    check->vertices++;
    if (ends_line(at) && (count == 3 || count == 4 || count == 6)) // with a weight, or a colour
        return true;
    return fail_input(check->task, check->where,
                      "this vertex is not three finite numbers with decimal points; export the mesh again");
}

static bool check_face(Check *check, char *at) {
    int count = 0;
    for (double index = 0; !ends_line(at = skip_blanks(at)); count++, at += strcspn(at, " \t\n")) {
        if (*at == '\\') // it goes on in the next line
            return true;
        if (!scan_number(at, &index) || index == 0 || index < -check->vertices)
            return fail_input(check->task, check->where,
                              "this face names a vertex that does not exist; export the mesh again");
    }
    return count >= 3 || fail_input(check->task, check->where,
                                    "this face has fewer than three corners, so the file may be cut short; "
                                    "export or copy it again");
}

// Assimp also skips a statement that is indented or in capitals, and misreads a comment after one.
static bool check_line(Check *check, char *line) {
    char *at = skip_blanks(line), letter = (char)(*at | ('a' - 'A'));
    if (strncmp(at, "surf ", 5) == 0)
        return fail_input(check->task, check->where,
                          "this is a NURBS surface, not a mesh; export the part as polygons");
    if ((letter != 'v' && letter != 'f') || (at[1] != ' ' && at[1] != '\t'))
        return true;
    *at = ' ';
    *line = letter;
    char *comment = at + strcspn(at, "#\n");
    memset(comment, ' ', strcspn(comment, "\n"));
    return letter == 'v' ? check_vertex(check, at + 1) : check_face(check, at + 1);
}

bool obj_parse(Task *task, const char *path, Text *bytes, MeshFile *file) {
    file->format = "OBJ";
    if (!input_decode(task, path, bytes))
        return false;
    text_add(bytes, "\n");
    if (bytes->failed)
        return fail_memory(task);
    Check check = {.task = task, .where = {path, 1}};
    for (char *line = bytes->chars; *line; line += strcspn(line, "\n") + 1, check.where.line++)
        if (!check_line(&check, line))
            return false;
    return mesh_import(task, path, bytes, file);
}
