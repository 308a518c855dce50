// Reads X3P (ISO 25178-72) surfaces and profiles on a regular lattice.
#include "io/input.h"
#include "io/xml.h"
#include "metrology/files/formats.h"

#include <md5.h>
#include <string.h>
#include <strings.h>

#define XML_SIZE_LIMIT ((size_t)256 << 20)

// clang-format off
enum { FEATURE, X_KIND, Y_KIND, Z_TYPE, X_STEP, Y_STEP, Z_STEP, COLUMNS, ROWS, LAYERS,
       DATA_LINK, DATA_SUM, VALID_LINK, KEY_COUNT };
static const char *const keys[KEY_COUNT] = {
    "/FeatureType", "/CX/AxisType", "/CY/AxisType", "/CZ/DataType", "/CX/Increment", "/CY/Increment",
    "/CZ/Increment", "/SizeX", "/SizeY", "/SizeZ", "/PointDataLink", "/MD5ChecksumPointData",
    "/ValidPointsLink"};
// clang-format on

typedef struct {
    Reader *reader;
    ZipReader zip;
    XmlReader xml;
    char folder[256]; // some writers put everything in one
    char values[KEY_COUNT][256];
    ARRAY(double) listed; // heights given in the XML itself
} Archive;

static bool find_entry(Archive *archive, const char *name) {
    char whole[512];
    snprintf(whole, sizeof whole, "%s%s", archive->folder, name);
    for (char *c = whole; (c = strchr(c, '\\'));)
        *c = '/';
    return zip_find(&archive->zip, whole) ||
           fail_reading(archive->reader, 0, "the archive has no %.80s; export it again as X3P", name);
}

static bool add_datum(Archive *archive, const char *text) {
    double value = NAN;
    if (*text && strcasecmp(text, "NaN") != 0 && !parse_number(text, &value))
        return fail_reading(
            archive->reader, 0,
            "line %ld of main.xml gives \"%.40s\" for a height; export heights on a regular grid",
            xml_line(&archive->xml), text);
    return array_push(&archive->listed, value) || fail_memory(archive->reader->task);
}

static bool leave_element(void *user, const char *name, const char *text) {
    Archive *archive = user;
    const XmlReader *xml = &archive->xml;
    name = xml->names[xml->depth];
    if (strcasecmp(name, "Datum") == 0)
        return add_datum(archive, text);
    char path[2 * sizeof *xml->names + 1];
    snprintf(path, sizeof path, "/%s/%s", xml->names[xml->depth - 1], name);
    for (int key = 0; key < KEY_COUNT; key++)
        if (has_suffix(path, keys[key]))
            snprintf(archive->values[key], sizeof archive->values[key], "%s", text);
    return true;
}

static bool read_description(Archive *archive) {
    ZipReader *zip = &archive->zip;
    for (bool more = !zip_find(zip, "main.xml") && zip_first(zip); more; more = zip_next(zip))
        if (has_suffix(zip->name, "/main.xml"))
            snprintf(archive->folder, sizeof archive->folder, "%.*s", (int)(file_name(zip->name) - zip->name),
                     zip->name);
    if (!find_entry(archive, "main.xml"))
        return false;
    if (zip->size > XML_SIZE_LIMIT)
        return fail_reading(
            archive->reader, 0,
            "main.xml unpacks to more than the limit of %zu MiB; export the heights as binary",
            XML_SIZE_LIMIT >> 20);
    XmlReader *xml = &archive->xml;
    *xml = (XmlReader){zip, "Reading the surface", .leave = leave_element, .user = archive};
    return xml_read(xml) ||
           (xml->syntax_error &&
            fail_reading(archive->reader, 0, "line %ld of main.xml is broken (%s); export the file again",
                         xml->line, xml->syntax_error));
}

// Leaves a value that has a default alone if the element is missing.
static bool read_number(Archive *archive, int key, double *value) {
    const char *text = archive->values[key];
    return (*text ? parse_number(text, value) : !isnan(*value)) ||
           fail_reading(archive->reader, 0, "main.xml has no number for %s; export the file again",
                        keys[key] + 1);
}

static bool read_layout(Archive *archive, Layout *layout) {
    if (strcmp(archive->values[FEATURE], "PCL") == 0 || *archive->values[X_KIND] == 'A' ||
        *archive->values[Y_KIND] == 'A')
        return fail_reading(archive->reader, 0, "the points are not on a regular grid; resample them to one");
    *layout = (Layout){NAN, NAN, NAN, NAN, 1};
    double layers = 1;
    if (!read_number(archive, COLUMNS, &layout->nx) || !read_number(archive, ROWS, &layout->ny) ||
        !read_number(archive, LAYERS, &layers) || !read_number(archive, X_STEP, &layout->dx) ||
        (layout->ny > 1 && !read_number(archive, Y_STEP, &layout->dy)) ||
        !read_number(archive, Z_STEP, &layout->z_scale))
        return false;
    if (layers != 1)
        return fail_reading(archive->reader, 0, "the file has %g layers; export one at a time", layers);
    return reader_check_layout(archive->reader, layout);
}

static bool append(void *text, const char *bytes, size_t count) {
    text_add_bytes(text, bytes, count);
    return true;
}

// Memory grows with what the entry really holds, not with what it claims.
static bool read_linked(Archive *archive, const Layout *layout, int link, size_t need, Text *bytes) {
    ZipReader *zip = &archive->zip;
    // Writers pad the bits that mark valid points in different ways.
    return find_entry(archive, archive->values[link]) &&
           reader_check_amount(archive->reader, layout,
                               link == VALID_LINK && zip->size - need < 8 ? need : zip->size, need,
                               "bytes") &&
           zip_read(zip, append, bytes) && (!bytes->failed || fail_memory(zip->task));
}

static void check_sum(Archive *archive, const Text *data) {
    char digest[MD5_DIGEST_STRING_LENGTH];
    const char *stated = archive->values[DATA_SUM];
    if (*stated && strcasecmp(stated, MD5Data((const uint8_t *)data->chars, data->length, digest)) != 0)
        task_warn(archive->reader->task, (Where){archive->reader->path, 0},
                  "the heights do not match their MD5 checksum, so they may have been changed since");
}

static bool read_binary(Archive *archive, const Layout *layout, size_t count) {
    static const char letters[] = "ILFD";
    static const SampleType types[] = {SAMPLE_I16, SAMPLE_I32, SAMPLE_F32, SAMPLE_F64};
    const char *stated = archive->values[Z_TYPE],
               *letter = strlen(stated) == 1 ? strchr(letters, *stated) : NULL;
    if (!letter)
        return fail_reading(archive->reader, 0, "X3P has no data type \"%.20s\"; export the file again",
                            stated);
    SampleType type = types[letter - letters];
    Text data = {0}, valid = {0};
    bool ok = read_linked(archive, layout, DATA_LINK, count * sample_size(type), &data) &&
              (!*archive->values[VALID_LINK] ||
               read_linked(archive, layout, VALID_LINK, (count + 7) / 8, &valid)) &&
              reader_start(archive->reader, layout);
    for (size_t i = 0; ok && i < count; i++) {
        bool present = !valid.chars || (unsigned char)valid.chars[i / 8] >> i % 8 & 1;
        reader_store(archive->reader, i, present ? sample_at(data.chars, type, i) : NAN);
    }
    if (ok)
        check_sum(archive, &data);
    text_free(&data);
    text_free(&valid);
    return ok;
}

static bool read_archive(Archive *archive) {
    Layout layout;
    if (!read_description(archive) || !read_layout(archive, &layout))
        return false;
    size_t count = (size_t)(layout.nx * layout.ny);
    if (*archive->values[DATA_LINK])
        return read_binary(archive, &layout, count);
    if (!reader_check_amount(archive->reader, &layout, archive->listed.count, count, "values") ||
        !reader_start(archive->reader, &layout))
        return false;
    for (size_t i = 0; i < archive->listed.count; i++)
        reader_store(archive->reader, i, archive->listed.items[i]);
    return true;
}

bool x3p_read(Reader *reader, Text *bytes) {
    Archive archive = {
        reader, .zip = {reader->task,
                        {reader->path, 0},
                        .if_damaged = "the zip archive is truncated or damaged; copy or export it again"}};
    bool ok = zip_open(&archive.zip, bytes) && read_archive(&archive);
    zip_close(&archive.zip);
    array_free(&archive.listed);
    return ok;
}
