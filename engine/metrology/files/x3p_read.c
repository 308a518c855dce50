// Reads X3P (ISO 25178-72) surfaces and profiles on a regular lattice.
#include "io/input.h"
#include "io/zip.h"
#include "metrology/files/formats.h"

#include <expat.h>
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
    unzFile zip;
    char folder[256]; // some writers put everything in one
    char values[KEY_COUNT][256];
    ARRAY(double) listed; // heights given in the XML itself
    // While the XML is parsed:
    XML_Parser parser;
    Text path, content;
    bool failed;
} Archive;

static bool fail_damaged(Reader *reader) {
    return fail_reading(reader, 0, "the zip archive is truncated or damaged; copy or export it again");
}

static bool find_entry(Archive *archive, const char *name, size_t *size) {
    char whole[512];
    snprintf(whole, sizeof whole, "%s%s", archive->folder, name);
    for (char *c = whole; (c = strchr(c, '\\'));)
        *c = '/';
    unz_file_info64 about;
    if (unzLocateFile(archive->zip, whole, 2) != UNZ_OK ||
        unzGetCurrentFileInfo64(archive->zip, &about, NULL, 0, NULL, 0, NULL, 0) != UNZ_OK)
        return fail_reading(archive->reader, 0, "the archive has no %.80s; export it again as X3P", name);
    *size = about.uncompressed_size;
    return true;
}

// Unpacks the entry that was found last.
static bool unpack(Archive *archive, size_t size, Text *bytes) {
    return zip_unpack(archive->zip, size, bytes) ||
           (bytes->failed ? fail_memory(archive->reader->task) : fail_damaged(archive->reader));
}

static void enter_element(void *user, const char *name, const char **attributes) {
    (void)attributes;
    Archive *archive = user;
    const char *colon = strchr(name, ':');
    text_addf(&archive->path, "/%s", colon ? colon + 1 : name);
    archive->content.length = 0;
    text_add(&archive->content, "");
}

static void add_content(void *user, const char *chars, int length) {
    text_add_bytes(&((Archive *)user)->content, chars, (size_t)length);
}

static bool add_datum(Archive *archive, const char *text) {
    double value = NAN;
    if (*text && strcasecmp(text, "NaN") != 0 && !parse_number(text, &value))
        return fail_reading(
            archive->reader, 0,
            "line %lu of main.xml gives \"%.40s\" for a height; export heights on a regular grid",
            XML_GetCurrentLineNumber(archive->parser), text);
    return array_push(&archive->listed, value) || fail_memory(archive->reader->task);
}

static bool keep_content(Archive *archive) {
    Text *path = &archive->path;
    if (path->failed || archive->content.failed)
        return fail_memory(archive->reader->task);
    const char *text = trimmed(archive->content.chars);
    const char *tail = path->chars + (path->length > 64 ? path->length - 64 : 0);
    bool ok = !has_suffix(tail, "/Datum") || add_datum(archive, text);
    for (int key = 0; key < KEY_COUNT; key++)
        if (has_suffix(tail, keys[key]))
            snprintf(archive->values[key], sizeof archive->values[key], "%s", text);
    while (path->chars[--path->length] != '/')
        ;
    path->chars[path->length] = archive->content.chars[0] = '\0';
    archive->content.length = 0;
    return ok;
}

static void leave_element(void *user, const char *name) {
    (void)name;
    Archive *archive = user;
    if (!archive->failed && !keep_content(archive)) {
        archive->failed = true;
        XML_StopParser(archive->parser, XML_FALSE);
    }
}

static bool parse_xml(Archive *archive, const Text *xml) {
    XML_Parser parser = archive->parser = XML_ParserCreate(NULL);
    if (!parser)
        return fail_memory(archive->reader->task);
    XML_SetUserData(parser, archive);
    XML_SetElementHandler(parser, enter_element, leave_element);
    XML_SetCharacterDataHandler(parser, add_content);
    bool ok = XML_Parse(parser, xml->chars, (int)xml->length, true) == XML_STATUS_OK ||
              fail_reading(archive->reader, 0, "line %lu of main.xml is broken (%s); export the file again",
                           XML_GetCurrentLineNumber(parser), XML_ErrorString(XML_GetErrorCode(parser)));
    XML_ParserFree(parser);
    return ok;
}

static void find_folder(Archive *archive) {
    char name[sizeof archive->folder] = "";
    if (unzLocateFile(archive->zip, "main.xml", 2) == UNZ_OK)
        return;
    for (int status = unzGoToFirstFile(archive->zip); status == UNZ_OK;
         status = unzGoToNextFile(archive->zip))
        if (unzGetCurrentFileInfo64(archive->zip, NULL, name, sizeof name - 1, NULL, 0, NULL, 0) == UNZ_OK &&
            has_suffix(name, "/main.xml"))
            memcpy(archive->folder, name, (size_t)(file_name(name) - name));
}

static bool read_description(Archive *archive) {
    find_folder(archive);
    size_t size = 0;
    if (!find_entry(archive, "main.xml", &size))
        return false;
    if (size > XML_SIZE_LIMIT)
        return fail_reading(
            archive->reader, 0,
            "main.xml unpacks to more than the limit of %zu MiB; export the heights as binary",
            XML_SIZE_LIMIT >> 20);
    Text xml = {0};
    bool ok = unpack(archive, size, &xml) && parse_xml(archive, &xml);
    text_free(&xml);
    return ok;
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

static bool read_linked(Archive *archive, const Layout *layout, int link, size_t need, Text *bytes) {
    size_t size = 0;
    // Writers pad the bits that mark valid points in different ways.
    return find_entry(archive, archive->values[link], &size) &&
           reader_check_amount(archive->reader, layout, link == VALID_LINK && size - need < 8 ? need : size,
                               need, "bytes") &&
           unpack(archive, size, bytes);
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
    FILE *file = fmemopen(bytes->chars, bytes->length, "rb");
    if (!file)
        return fail_memory(reader->task);
    zlib_filefunc64_def stream = zip_stream(file);
    Archive archive = {.reader = reader, .zip = unzOpen2_64(reader->path, &stream)};
    bool whole = archive.zip && unzGoToFirstFile(archive.zip) == UNZ_OK;
    bool ok = whole ? read_archive(&archive) : fail_damaged(reader);
    unzClose(archive.zip);
    fclose(file);
    array_free(&archive.listed);
    text_free(&archive.path);
    text_free(&archive.content);
    return ok;
}
