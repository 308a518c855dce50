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
    SurfaceReader *reader;
    ZipReader zip;
    XmlReader xml;
    char folder[256]; // some writers put everything in one
    char values[KEY_COUNT][256];
    ARRAY(double) listed; // heights given in the XML itself
} X3pReader;

static bool find_entry(X3pReader *x3p, const char *name) {
    char whole[512];
    snprintf(whole, sizeof whole, "%s%s", x3p->folder, name);
    for (char *c = whole; (c = strchr(c, '\\'));)
        *c = '/';
    return zip_find(&x3p->zip, whole) ||
           fail_reading(x3p->reader, 0, "the archive has no %.80s; export it again as X3P", name);
}

static bool add_datum(X3pReader *x3p, const char *text) {
    double value = NAN;
    if (*text && strcasecmp(text, "NaN") != 0 && !parse_number(text, &value))
        return fail_reading(
            x3p->reader, 0,
            "line %ld of main.xml gives \"%.40s\" for a height; export heights on a regular grid",
            xml_line(&x3p->xml), text);
    return array_push(&x3p->listed, value) || fail_memory(x3p->reader->task);
}

static bool leave_element(void *user, const char *name, const char *text) {
    X3pReader *x3p = user;
    const XmlReader *xml = &x3p->xml;
    name = xml->names[xml->depth];
    if (strcasecmp(name, "Datum") == 0)
        return add_datum(x3p, text);
    char path[2 * sizeof *xml->names + 1];
    snprintf(path, sizeof path, "/%s/%s", xml->names[xml->depth - 1], name);
    for (int key = 0; key < KEY_COUNT; key++)
        if (has_suffix(path, keys[key]))
            snprintf(x3p->values[key], sizeof x3p->values[key], "%s", text);
    return true;
}

static bool read_description(X3pReader *x3p) {
    ZipReader *zip = &x3p->zip;
    for (bool more = !zip_find(zip, "main.xml") && zip_first(zip); more; more = zip_next(zip))
        if (has_suffix(zip->name, "/main.xml"))
            snprintf(x3p->folder, sizeof x3p->folder, "%.*s", (int)(file_name(zip->name) - zip->name),
                     zip->name);
    if (!find_entry(x3p, "main.xml"))
        return false;
    if (zip->size > XML_SIZE_LIMIT)
        return fail_reading(
            x3p->reader, 0,
            "main.xml unpacks to more than the limit of %zu MiB; export the heights as binary",
            XML_SIZE_LIMIT >> 20);
    XmlReader *xml = &x3p->xml;
    *xml = (XmlReader){zip, "Reading the surface", .leave = leave_element, .user = x3p};
    return xml_read(xml) ||
           (xml->syntax_error &&
            fail_reading(x3p->reader, 0, "line %ld of main.xml is broken (%s); export the file again",
                         xml->line, xml->syntax_error));
}

// Leaves a value that has a default alone if the element is missing.
static bool read_number(X3pReader *x3p, int key, double *value) {
    const char *text = x3p->values[key];
    return (*text ? parse_number(text, value) : !isnan(*value)) ||
           fail_reading(x3p->reader, 0, "main.xml has no number for %s; export the file again",
                        keys[key] + 1);
}

static bool read_layout(X3pReader *x3p, SurfaceLayout *layout) {
    if (strcmp(x3p->values[FEATURE], "PCL") == 0 || *x3p->values[X_KIND] == 'A' ||
        *x3p->values[Y_KIND] == 'A')
        return fail_reading(x3p->reader, 0, "the points are not on a regular grid; resample them to one");
    *layout = (SurfaceLayout){NAN, NAN, NAN, NAN, 1};
    double layers = 1;
    if (!read_number(x3p, COLUMNS, &layout->nx) || !read_number(x3p, ROWS, &layout->ny) ||
        !read_number(x3p, LAYERS, &layers) || !read_number(x3p, X_STEP, &layout->dx) ||
        (layout->ny > 1 && !read_number(x3p, Y_STEP, &layout->dy)) ||
        !read_number(x3p, Z_STEP, &layout->z_scale))
        return false;
    if (layers != 1)
        return fail_reading(x3p->reader, 0, "the file has %g layers; export one at a time", layers);
    return reader_check_layout(x3p->reader, layout);
}

static bool append(void *text, const char *bytes, size_t count) {
    text_add_bytes(text, bytes, count);
    return true;
}

// Memory grows with what the entry really holds, not with what it claims.
static bool read_linked(X3pReader *x3p, const SurfaceLayout *layout, int link, size_t need, Text *bytes) {
    ZipReader *zip = &x3p->zip;
    // Writers pad the bits that mark valid points in different ways.
    return find_entry(x3p, x3p->values[link]) &&
           reader_check_amount(x3p->reader, layout,
                               link == VALID_LINK && zip->size - need < 8 ? need : zip->size, need,
                               "bytes") &&
           zip_read(zip, append, bytes) && (!bytes->failed || fail_memory(zip->task));
}

static void check_sum(X3pReader *x3p, const Text *data) {
    char digest[MD5_DIGEST_STRING_LENGTH];
    const char *stated = x3p->values[DATA_SUM];
    if (*stated && strcasecmp(stated, MD5Data((const uint8_t *)data->chars, data->length, digest)) != 0)
        task_warn(x3p->reader->task, (Where){x3p->reader->path, 0},
                  "the heights do not match their MD5 checksum, so they may have been changed since");
}

static bool read_binary(X3pReader *x3p, const SurfaceLayout *layout, size_t count) {
    static const char letters[] = "ILFD";
    static const BinaryType types[] = {BIN_I16, BIN_I32, BIN_F32, BIN_F64};
    const char *stated = x3p->values[Z_TYPE], *letter = strlen(stated) == 1 ? strchr(letters, *stated) : NULL;
    if (!letter)
        return fail_reading(x3p->reader, 0, "X3P has no data type \"%.20s\"; export the file again", stated);
    BinaryType type = types[letter - letters];
    Text data = {0}, valid = {0};
    bool ok = read_linked(x3p, layout, DATA_LINK, count * binary_size(type), &data) &&
              (!*x3p->values[VALID_LINK] || read_linked(x3p, layout, VALID_LINK, (count + 7) / 8, &valid)) &&
              reader_start(x3p->reader, layout);
    for (size_t i = 0; ok && i < count; i++) {
        bool present = !valid.chars || (unsigned char)valid.chars[i / 8] >> i % 8 & 1;
        reader_store(x3p->reader, i, present ? binary_at(data.chars, type, i) : NAN);
    }
    if (ok)
        check_sum(x3p, &data);
    text_free(&data);
    text_free(&valid);
    return ok;
}

static bool read_archive(X3pReader *x3p) {
    SurfaceLayout layout;
    if (!read_description(x3p) || !read_layout(x3p, &layout))
        return false;
    size_t count = (size_t)(layout.nx * layout.ny);
    if (*x3p->values[DATA_LINK])
        return read_binary(x3p, &layout, count);
    if (!reader_check_amount(x3p->reader, &layout, x3p->listed.count, count, "values") ||
        !reader_start(x3p->reader, &layout))
        return false;
    for (size_t i = 0; i < x3p->listed.count; i++)
        reader_store(x3p->reader, i, x3p->listed.items[i]);
    return true;
}

bool x3p_read(SurfaceReader *reader, Text *bytes) {
    X3pReader x3p = {
        reader, .zip = {reader->task,
                        {reader->path, 0},
                        .if_damaged = "the zip archive is truncated or damaged; copy or export it again"}};
    bool ok = zip_open(&x3p.zip, bytes) && read_archive(&x3p);
    zip_close(&x3p.zip);
    array_free(&x3p.listed);
    return ok;
}
