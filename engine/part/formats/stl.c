// STL, text and binary. The stated normals are ignored: many files have them wrong, zero or NaN.
#include "io/binary.h"
#include "io/input.h"
#include "io/scanner.h"
#include "part/formats/mesh_file.h"

#include <string.h>
#include <strings.h>

// HEAD_SIZE bytes tell text from binary, and a message quotes at most LONGEST_WORD.
enum { LONGEST_WORD = 60, HEAD_SIZE = 2048 };
enum { HEADER_SIZE = 84, RECORD_SIZE = 50, NORMAL_SIZE = 12, REPORT_EVERY = 1 << 16 };

// ---- Binary

static size_t stated_count(const char *bytes) {
    return (size_t)binary_at(bytes + HEADER_SIZE - sizeof(uint32_t), BIN_U32, 0);
}

static bool has_binary_size(const char *head, size_t length, size_t size) {
    return length >= HEADER_SIZE && size == HEADER_SIZE + RECORD_SIZE * stated_count(head);
}

static bool count_records(Task *task, Where where, const Text *bytes, size_t *count) {
    if (bytes->length < HEADER_SIZE)
        return fail_input(task, where, "the file is too short to be an STL; export or copy it again");
    size_t stated = stated_count(bytes->chars), body = bytes->length - HEADER_SIZE;
    *count = body / RECORD_SIZE;
    if (stated == 0 && body > 0 && body % RECORD_SIZE == 0) { // a writer that could not seek back
        task_warn(task, where, "the header counts no triangles; all %zu in the file were read", *count);
        return true;
    }
    if (stated > *count)
        return fail_input(
            task, where,
            "the header counts %zu triangles but the file has room for %zu, so it is cut short or "
            "is not an STL; export or copy it again",
            stated, *count);
    for (size_t at = stated * RECORD_SIZE; stated < *count && at < body; at++)
        if (bytes->chars[HEADER_SIZE + at] && bytes->chars[HEADER_SIZE + at] != 0x1A)
            return fail_input(task, where,
                              "the header counts %zu triangles but the file holds data for %zu, so it is "
                              "damaged or is not an STL; export it again",
                              stated, *count);
    if (body > stated * RECORD_SIZE)
        task_warn(task, where, "%zu bytes after the last triangle were ignored", body - stated * RECORD_SIZE);
    *count = stated;
    return true;
}

static bool parse_binary(Task *task, Where where, const Text *bytes, TriangleList *triangles) {
    size_t count = 0;
    if (!count_records(task, where, bytes, &count))
        return false;
    if (count > TRIANGLE_LIMIT)
        return fail_too_many_triangles(task, where);
    if (!array_reserve(triangles, triangles->count + count))
        return fail_memory(task);
    for (size_t i = 0; i < count; i++) {
        const char *at = bytes->chars + HEADER_SIZE + i * RECORD_SIZE + NORMAL_SIZE;
        Vec3 *corner = triangles->items[triangles->count++].corner;
        double sum = 0;
        for (int k = 0; k < 3; k++, at += 3 * sizeof(float)) {
            corner[k] =
                (Vec3){binary_at(at, BIN_F32, 0), binary_at(at, BIN_F32, 1), binary_at(at, BIN_F32, 2)};
            sum += corner[k].x + corner[k].y + corner[k].z;
        }
        if (!isfinite(sum))
            return fail_input(
                task, where,
                "triangle %zu has a corner that is NaN or infinite; repair the mesh or export it again",
                i + 1);
        if (i % REPORT_EVERY == 0 && !task_progress(task, MESH_STAGE, (double)i / (double)count))
            return false;
    }
    return true;
}

// ---- Text

static bool is_gap(char c) {
    return (unsigned char)c <= ' ';
}

// No-break spaces, and the byte-order marks of files that were joined, count as space too.
static void skip_space(Scanner *scanner) {
    for (const char *at = scanner->at;; at++) {
        if (at[0] == '\xC2' && at[1] == '\xA0') {
            at++;
        } else if (at[0] == '\xEF' && at[1] == '\xBB' && at[2] == '\xBF') {
            at += 2;
        } else if (!*at || !is_gap(*at)) {
            scanner->at = at;
            return;
        }
        scanner->where.line += *at == '\n';
    }
}

static bool ends_word(const char *at) {
    return is_gap(*at) || (at[0] == '\xC2' && at[1] == '\xA0');
}

static int word_length(const char *at) {
    int length = 0;
    while (length < LONGEST_WORD && !ends_word(at + length))
        length++;
    return length;
}

// Steps over `word`, in any letter case, if it comes next. It is in lower case.
static bool accept(Scanner *scanner, const char *word) {
    skip_space(scanner);
    const char *at = scanner->at;
    for (; *word; word++, at++)
        if ((*at | ('a' - 'A')) != *word)
            return false;
    scanner->at = at;
    return true;
}

static bool fail_expected(Scanner *scanner, const char *wanted) {
    const char *at = scanner->at;
    if (!at[word_length(at)])
        return scanner_fail(
            scanner, "the file ends where %s should be, so it is cut short; export or copy it again", wanted);
    return scanner_fail(scanner, "found \"%.*s\" where %s should be; export the STL again", word_length(at),
                        at, wanted);
}

static bool expect(Scanner *scanner, const char *word) {
    return accept(scanner, word) || fail_expected(scanner, word);
}

// A decimal comma is overwritten in `text`, which the scanner was started on.
static bool read_coordinate(Scanner *scanner, char *text, double *value) {
    skip_space(scanner);
    const char *end = scan_number(scanner->at, value);
    if (end && *end == ',' && is_digit(end[1]) && !memchr(scanner->at, '.', (size_t)(end - scanner->at))) {
        task_warn(scanner->task, (Where){scanner->where.file, 0},
                  "commas in numbers were read as decimal points");
        text[end - text] = '.';
        end = scan_number(scanner->at, value);
    }
    if (!end || !ends_word(end))
        return fail_expected(scanner, "a finite number");
    scanner->at = end;
    return true;
}

static void skip_normal(Scanner *scanner) {
    for (int i = 0; i < 3; i++) {
        skip_space(scanner);
        if ((*scanner->at | ('a' - 'A')) == 'o') // "outer": the numbers are missing
            return;
        scanner->at += word_length(scanner->at);
    }
}

static bool read_facet(Scanner *scanner, char *text, Triangle *triangle) {
    if (accept(scanner, "normal"))
        skip_normal(scanner);
    if (!expect(scanner, "outer") || !expect(scanner, "loop"))
        return false;
    for (Vec3 *corner = triangle->corner; corner < triangle->corner + 3; corner++)
        if (!expect(scanner, "vertex") || !read_coordinate(scanner, text, &corner->x) ||
            !read_coordinate(scanner, text, &corner->y) || !read_coordinate(scanner, text, &corner->z))
            return false;
    if (accept(scanner, "vertex"))
        return scanner_fail(
            scanner, "this facet has more than three corners; export the STL again with triangles only");
    return (accept(scanner, "end") || fail_expected(scanner, "endloop")) && expect(scanner, "loop") &&
           (accept(scanner, "end") || fail_expected(scanner, "endfacet")) && expect(scanner, "facet");
}

// A name runs to the end of its line, unless the whole file is on that line.
static void skip_name(Scanner *scanner) {
    while (*scanner->at && *scanner->at != '\n' && strncasecmp(scanner->at, "facet normal", 12) != 0)
        scanner->at++;
}

static bool read_facets(Scanner *scanner, const Text *text, TriangleList *triangles) {
    while (accept(scanner, "facet")) {
        Triangle triangle;
        if (!read_facet(scanner, text->chars, &triangle))
            return false;
        if (triangles->count == TRIANGLE_LIMIT)
            return fail_too_many_triangles(scanner->task, scanner->where);
        if (!array_push(triangles, triangle))
            return fail_memory(scanner->task);
        if (triangles->count % REPORT_EVERY == 0 &&
            !task_progress(scanner->task, MESH_STAGE,
                           (double)(scanner->at - text->chars) / (double)text->length))
            return false;
    }
    return true;
}

static bool parse_text(Task *task, const char *path, const Text *text, TriangleList *triangles) {
    Scanner scanner = scanner_start(task, path, text->chars);
    do {
        if (!expect(&scanner, "solid"))
            return false;
        skip_name(&scanner);
        if (accept(&scanner, "color"))
            skip_name(&scanner);
        if (!read_facets(&scanner, text, triangles))
            return false;
        if (!accept(&scanner, "end"))
            return fail_expected(&scanner, "facet or endsolid");
        if (!expect(&scanner, "solid"))
            return false;
        scanner_next_line(&scanner);
        skip_space(&scanner);
    } while (*scanner.at);
    return true;
}

// ---- Telling them apart. Many binary files begin with "solid" too, and UTF-16 text is full of NULs.

static bool has_text_keywords(const char *head, size_t length) {
    char letters[HEAD_SIZE + 1];
    size_t count = 0;
    for (size_t i = 0; i < length && count < HEAD_SIZE; i++)
        if (head[i] > ' ' && head[i] <= '~')
            letters[count++] = head[i];
    letters[count] = '\0';
    return strncasecmp(letters, "solid", 5) == 0 &&
           (strcasestr(letters, "outerloop") || strcasestr(letters, "endsolid"));
}

bool stl_recognise(const char *head, size_t length, size_t size) {
    return has_binary_size(head, length, size) || has_text_keywords(head, length);
}

bool stl_parse(Task *task, const char *path, Text *bytes, MeshFile *file) {
    size_t length = bytes->length;
    if (length == 0)
        return fail_file(task, path, "the file is empty; export or copy it again");
    bool is_text = !has_binary_size(bytes->chars, length, length) &&
                   (has_text_keywords(bytes->chars, length) ||
                    !memchr(bytes->chars, 0, length < HEAD_SIZE ? length : HEAD_SIZE));
    file->format = is_text ? "text STL" : "binary STL";
    if (is_text)
        return input_decode(task, path, bytes) && parse_text(task, path, bytes, &file->triangles);
    return parse_binary(task, (Where){path, 0}, bytes, &file->triangles);
}
