// Surface Data Files (ISO 25178-71, and the older BCR), as text and binary.
#include "io/output.h"
#include "metrology/files/formats.h"

#include <float.h>
#include <string.h>
#include <strings.h>

// The binary header is these two, with the counts of columns and rows between them.
typedef struct {
    char version[8], maker[10], created[12], modified[12];
} Lead;

typedef struct __attribute__((packed)) {
    double dx, dy, z_scale, z_resolution;
    uint8_t compression, type, checksum;
} Scales;

static double unless_missing(double value, SampleType type) {
    static const double marks[] = {UINT8_MAX, UINT16_MAX, UINT32_MAX, -FLT_MAX,
                                   INT8_MIN,  INT16_MIN,  INT32_MIN,  -DBL_MAX};
    return value == marks[type] || fabs(value) > 1e38 ? NAN : value;
}

static bool check_coding(Reader *reader, double compression, double type) {
    if (compression != 0)
        return fail_reading(reader, 0, "the data is compressed; export it with no compression");
    return (type >= 0 && type < SAMPLE_TYPE_COUNT && type == floor(type)) ||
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

bool sdf_read_binary(Reader *reader, const Text *bytes) {
    SampleType count_type = bytes->chars[5] == '2' ? SAMPLE_U32 : SAMPLE_U16;
    size_t header = sizeof(Lead) + 2 * sample_size(count_type) + sizeof(Scales);
    if (bytes->length < header)
        return fail_reading(reader, 0, "the file is truncated within its header; copy or export it again");
    const char *counts = bytes->chars + sizeof(Lead), *data = bytes->chars + header;
    Scales scales;
    memcpy(&scales, data - sizeof scales, sizeof scales);
    Layout layout = {sample_at(counts, count_type, 0), sample_at(counts, count_type, 1), scales.dx, scales.dy,
                     scales.z_scale};
    if (!reader_check_layout(reader, &layout) || !check_coding(reader, scales.compression, scales.type))
        return false;
    SampleType type = scales.type;
    size_t count = (size_t)(layout.nx * layout.ny), need = count * sample_size(type);
    size_t have = bytes->length - header;
    if (have > need && (scales.checksum || is_trailer(data + need, data + have)))
        have = need;
    if (!reader_check_amount(reader, &layout, have, need, "bytes") || !reader_start(reader, &layout))
        return false;
    for (size_t i = 0; i < count; i++)
        reader_store(reader, i, unless_missing(sample_at(data, type, i), type));
    return true;
}

enum { POINTS, PROFILES, X_SCALE, Y_SCALE, Z_SCALE, COMPRESSION, DATA_TYPE, KEY_COUNT };

static const char *const keys[KEY_COUNT] = {"NumPoints", "NumProfiles", "Xscale",  "Yscale",
                                            "Zscale",    "Compression", "DataType"};

typedef struct {
    char *at;
    long line;
} Cursor;

static bool read_text_header(Reader *reader, Cursor *cursor, double values[KEY_COUNT]) {
    for (char *name = NULL; !name || strcmp(name, "*") != 0; cursor->line++) {
        const char *value = split_assignment(strsep(&cursor->at, "\n"), &name);
        if (!cursor->at)
            return fail_reading(reader, cursor->line,
                                "the file is truncated, or no * ends its header; copy or export it again");
        for (int key = 0; value && key < KEY_COUNT; key++)
            if (strcasecmp(name, keys[key]) == 0 && !parse_header_number(value, &values[key]))
                return fail_reading(reader, cursor->line, "%s is \"%.40s\"; give it a number", keys[key],
                                    value);
    }
    for (int key = 0; key < KEY_COUNT; key++)
        if (isnan(values[key]))
            return fail_reading(reader, cursor->line - 1, "the header has no %s; add it", keys[key]);
    return true;
}

// Moves to the next value and returns its length, which is 0 at the end of the data.
static size_t next_value(Cursor *cursor) {
    for (; *cursor->at && strchr(" \t\n", *cursor->at); cursor->at++)
        cursor->line += *cursor->at == '\n';
    return *cursor->at == '*' ? 0 : strcspn(cursor->at, " \t\n*");
}

static bool read_text_values(Reader *reader, Cursor cursor, SampleType type) {
    for (size_t i = 0, length = 0; (length = next_value(&cursor)); i++, cursor.at += length) {
        char word[64] = "";
        memcpy(word, cursor.at, length < sizeof word ? length : sizeof word - 1);
        double value = NAN;
        bool missing = strcasecmp(word, "BAD") == 0 || strcasecmp(word, "NaN") == 0;
        if (!missing && (length >= sizeof word || !parse_header_number(word, &value)))
            return fail_reading(reader, cursor.line, "\"%.40s\" is not a height; write a number, or BAD",
                                word);
        reader_store(reader, i, unless_missing(value, type));
    }
    if (!*cursor.at)
        task_warn(reader->task, (Where){reader->path, cursor.line},
                  "no * ends the data, so the last height may be truncated");
    return true;
}

bool sdf_read_text(Reader *reader, char *text) {
    Cursor cursor = {text, 1};
    double values[KEY_COUNT] = {NAN, NAN, NAN, NAN, NAN, 0, SAMPLE_F64};
    if (!read_text_header(reader, &cursor, values))
        return false;
    Layout layout = {values[POINTS], values[PROFILES], values[X_SCALE], values[Y_SCALE], values[Z_SCALE]};
    size_t have = 0, length = 0;
    for (Cursor counter = cursor; (length = next_value(&counter)); counter.at += length)
        have++;
    return reader_check_layout(reader, &layout) &&
           check_coding(reader, values[COMPRESSION], values[DATA_TYPE]) &&
           reader_check_amount(reader, &layout, have, (size_t)(layout.nx * layout.ny), "values") &&
           reader_start(reader, &layout) && read_text_values(reader, cursor, (SampleType)values[DATA_TYPE]);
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
    Scales scales = {pitch, pitch, step * map->unit_mm / MM_PER_M, -1, 0, SAMPLE_I32, 0};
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
