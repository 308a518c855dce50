// 3MF. Assimp reads its meshes and their transforms, but not its unit, and unpacks whatever it is given.
#include "base/input.h"
#include "base/zip_stream.h"
#include "part/mesh_file.h"

#include <minizip/unzip.h>
#include <string.h>

#define UNPACKED_LIMIT ((size_t)4 << 30)

typedef struct {
    size_t unpacked, models;
    char head[8192]; // of the model
} Package;

// Reading to the end checks the sum.
static bool read_model(unzFile zip, Package *package) {
    char rest[65536];
    if (unzOpenCurrentFile(zip) != UNZ_OK)
        return false;
    int count = unzReadCurrentFile(zip, package->head, sizeof package->head - 1);
    while (count > 0)
        count = unzReadCurrentFile(zip, rest, sizeof rest);
    return unzCloseCurrentFile(zip) == UNZ_OK && count == 0;
}

static bool survey_package(unzFile zip, Package *package) {
    int status = unzGoToFirstFile(zip);
    for (; status == UNZ_OK; status = unzGoToNextFile(zip)) {
        char name[512] = "";
        unz_file_info64 about;
        if (unzGetCurrentFileInfo64(zip, &about, name, sizeof name - 1, NULL, 0, NULL, 0) != UNZ_OK)
            return false;
        package->unpacked +=
            about.uncompressed_size < UNPACKED_LIMIT ? about.uncompressed_size : UNPACKED_LIMIT;
        if (package->unpacked < UNPACKED_LIMIT && has_suffix(name, ".model") && ++package->models == 1 &&
            !read_model(zip, package))
            return false;
    }
    return status == UNZ_END_OF_LIST_OF_FILE && (package->models > 0 || package->unpacked >= UNPACKED_LIMIT);
}

// In mm; NaN if it is not understood.
static double stated_unit(char *head) {
    static const struct {
        const char *name;
        double mm;
    } units[] = {{"micron", 0.001},     {"millimeter", 1},          {"centimeter", 10},
                 {"inch", MM_PER_INCH}, {"foot", 12 * MM_PER_INCH}, {"meter", 1000}};
    char *tag = strstr(head, "<model"), *end = tag ? strchr(tag, '>') : NULL;
    if (!end)
        return NAN;
    *end = '\0';
    const char *key = strstr(tag, "unit");
    while (key && !(key[-1] <= ' ' && key[4] && strchr("= \t\r\n", key[4])))
        key = strstr(key + 1, "unit");
    if (!key)
        return 1;
    const char *value = key + 4 + strspn(key + 4, "= \t\r\n\"'");
    for (size_t i = 0; i < COUNT_OF(units); i++)
        if (strncmp(value, units[i].name, strlen(units[i].name)) == 0)
            return units[i].mm;
    return NAN;
}

bool three_mf_parse(Task *task, const char *path, Text *bytes, MeshFile *file) {
    Where where = {path, 0};
    FILE *stream = fmemopen(bytes->chars, bytes->length, "rb");
    if (!stream)
        return fail_memory(task);
    zlib_filefunc64_def functions = zip_stream(stream);
    unzFile zip = unzOpen2_64(path, &functions);
    Package package = {0};
    bool sound = zip && survey_package(zip, &package);
    unzClose(zip);
    fclose(stream);
    if (!sound)
        return fail_input(task, where,
                          "the archive is cut short, damaged or not a 3MF; export or copy it again");
    if (package.unpacked >= UNPACKED_LIMIT)
        return fail_input(
            task, where,
            "the archive unpacks to more than the limit of %zu GiB; export the part as binary STL",
            UNPACKED_LIMIT >> 30);
    if (package.models > 1)
        return fail_input(task, where,
                          "this 3MF is split over several models, as slicers save projects; export the part "
                          "as a plain 3MF or as STL");
    file->format = "3MF";
    file->unit = stated_unit(package.head);
    if (isnan(file->unit))
        return fail_input(task, where, "the model's unit is not one that 3MF allows; export it again");
    return mesh_import(task, path, bytes, file);
}
