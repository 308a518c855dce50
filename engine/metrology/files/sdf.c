// Surface Data Files (ISO 25178-71, and the older BCR), as text and binary.
#include "io/output.h"
#include "io/scanner.h"
#include "metrology/files/formats.h"

#include <float.h>
#include <string.h>
#include <strings.h>

// The binary header is these two, with the counts of columns and rows between them.
typedef struct {
    char version[8], maker[10], created[12], modified[12];
} SdfLead;

typedef struct __attribute__((packed)) {
    double dx, dy, z_scale, z_resolution;
    uint8_t compression, type, checksum;
} SdfScales;

// A missing point is marked by the extreme of its type, which text may round.
static double unless_missing(double value, BinaryType type) {
    static const double marks[] = {UINT8_MAX, UINT16_MAX, UINT32_MAX, -FLT_MAX,
                                   INT8_MIN,  INT16_MIN,  INT32_MIN,  -DBL_MAX};
    return value == marks[type] || fabs(value) > 1e38 ? NAN : value;
}

static bool check_coding(SurfaceReader *reader, double compression, double type) {
    if (compression != 0)
        return fail_reading(reader, 0, "the data is compressed; export it with no compression");
    return is_whole(type, 0, BIN_TYPES - 1) ||
           fail_reading(reader, 0, "SDF has no data type %g; export the file again", type);
}

// What follows the data may only be a trailer, which is text.
static bool is_trailer(const char *at, const char *end) {
    if (at < end && !end[-1])
        end--;
    for (; at < end; at++)
        if ((unsigned char)*at < '\t')
            return false;
    return true;
}

bool sdf_read_binary(SurfaceReader *reader, const Text *bytes) {
    BinaryType count_type = bytes->chars[5] == '2' ? BIN_U32 : BIN_U16;
    size_t header = sizeof(SdfLead) + 2 * binary_size(count_type) + sizeof(SdfScales);
    if (bytes->length < header)
        return fail_reading(reader, 0, "the file is truncated within its header; copy or export it again");
    const char *counts = bytes->chars + sizeof(SdfLead), *data = bytes->chars + header;
    SdfScales scales;
    memcpy(&scales, data - sizeof scales, sizeof scales);
    SurfaceLayout layout = {binary_at(counts, count_type, 0), binary_at(counts, count_type, 1), scales.dx,
                            scales.dy, scales.z_scale};
    if (!reader_check_layout(reader, &layout) || !check_coding(reader, scales.compression, scales.type))
        return false;
    BinaryType type = scales.type;
    size_t count = (size_t)(layout.nx * layout.ny), need = count * binary_size(type);
    size_t have = bytes->length - header;
    if (have > need && (scales.checksum || is_trailer(data + need, data + have)))
        have = need;
    if (!reader_check_amount(reader, &layout, have, need, "bytes") || !reader_start(reader, &layout))
        return false;
    for (size_t i = 0; i < count; i++)
        reader_store(reader, i, unless_missing(binary_at(data, type, i), type));
    return true;
}

enum { POINTS, PROFILES, X_SCALE, Y_SCALE, Z_SCALE, COMPRESSION, DATA_TYPE, KEY_COUNT };

static const char *const keys[KEY_COUNT] = {"NumPoints", "NumProfiles", "Xscale",  "Yscale",
                                            "Zscale",    "Compression", "DataType"};

static bool read_text_header(Scanner *scanner, char *text, double values[KEY_COUNT]) {
    Where where = NOWHERE;
    for (char *name = NULL, *line = NULL; !name || strcmp(name, "*") != 0;) {
        where = scanner->where;
        if (!scanner_cut_line(scanner, text, &line))
            return scanner_fail(scanner,
                                "the file is truncated, or no * ends its header; copy or export it again");
        const char *value = split_assignment(line, &name);
        for (int key = 0; value && key < KEY_COUNT; key++)
            if (strcasecmp(name, keys[key]) == 0 && !parse_header_number(value, &values[key]))
                return fail_input(scanner->task, where, "%s is \"%.40s\"; give it a number", keys[key],
                                  value);
    }
    for (int key = 0; key < KEY_COUNT; key++)
        if (isnan(values[key]))
            return fail_input(scanner->task, where, "the header has no %s; add it", keys[key]);
    return true;
}

// A star ends the data, and so gives a word of no length.
#define VALUE_ENDS " \t\n*"

static bool read_text_values(SurfaceReader *reader, Scanner scanner, BinaryType type) {
    for (size_t i = 0, length = 0; (length = scanner_find_word(&scanner, VALUE_ENDS));
         i++, scanner.at += length) {
        char word[64] = "";
        memcpy(word, scanner.at, length < sizeof word ? length : sizeof word - 1);
        double value = NAN;
        bool missing = strcasecmp(word, "BAD") == 0 || strcasecmp(word, "NaN") == 0;
        if (!missing && (length >= sizeof word || !parse_header_number(word, &value)))
            return scanner_fail(&scanner, "\"%.40s\" is not a height; write a number, or BAD", word);
        reader_store(reader, i, unless_missing(value, type));
    }
    if (!*scanner.at)
        task_warn(reader->task, scanner.where, "no * ends the data, so the last height may be truncated");
    return true;
}

bool sdf_read_text(SurfaceReader *reader, char *text) {
    Scanner scanner = scanner_start(reader->task, reader->path, text);
    double values[KEY_COUNT] = {NAN, NAN, NAN, NAN, NAN, 0, BIN_F64};
    if (!read_text_header(&scanner, text, values))
        return false;
    SurfaceLayout layout = {values[POINTS], values[PROFILES], values[X_SCALE], values[Y_SCALE],
                            values[Z_SCALE]};
    size_t have = 0, length = 0;
    for (Scanner counter = scanner; (length = scanner_find_word(&counter, VALUE_ENDS)); counter.at += length)
        have++;
    return reader_check_layout(reader, &layout) &&
           check_coding(reader, values[COMPRESSION], values[DATA_TYPE]) &&
           reader_check_amount(reader, &layout, have, (size_t)(layout.nx * layout.ny), "values") &&
           reader_start(reader, &layout) && read_text_values(reader, scanner, (BinaryType)values[DATA_TYPE]);
}

// The finest power of ten, in the map's unit, at which every height fits 32 bits.
static double height_step(const HeightMap *map) {
    double highest = 1e-3 / map->unit_mm;
    for (size_t i = 0; i < grid_count(&map->grid); i++)
        highest = max(fabsf(map->values[i]), highest);
    return pow(10, ceil(log10(highest / 2e9)));
}

// Whole numbers, because Gwyddion misreads the mark of a missing point among floats.
bool sdf_write(Task *task, const char *folder, const char *name, const HeightMap *map) {
    const Grid *grid = &map->grid;
    if (grid->nx > UINT16_MAX || grid->ny > UINT16_MAX)
        return fail_input(task, ((Where){name, 0}),
                          "SDF holds at most 65535 points each way; export x3p or gsf, or use a larger cell");
    FILE *file = output_open(task, folder, name);
    if (!file)
        return false;
    double step = height_step(map), pitch = grid->cell / MM_PER_M;
    // A fixed date keeps the file the same from run to run.
    fputs("bISO-1.0"
          "cuspmap   "
          "010120000000"
          "010120000000",
          file);
    fwrite((uint16_t[]){(uint16_t)grid->nx, (uint16_t)grid->ny}, sizeof(uint16_t), 2, file);
    SdfScales scales = {pitch, pitch, step * map->unit_mm / MM_PER_M, -1, 0, BIN_I32, 0};
    fwrite(&scales, sizeof scales, 1, file);
    int32_t batch[4096];
    for (size_t done = 0, count = 0; done < grid_count(grid); done += count) {
        for (count = 0; count < COUNT_OF(batch) && done + count < grid_count(grid); count++) {
            float value = map->values[done + count];
            batch[count] = isfinite(value) ? (int32_t)lrint(value / step) : INT32_MIN;
        }
        fwrite(batch, sizeof *batch, count, file);
    }
    return output_close(task, file);
}
