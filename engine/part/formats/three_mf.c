// 3MF. Assimp reads its meshes and their transforms, but not its unit, and unpacks whatever it is given.
#include "io/input.h"
#include "io/zip.h"
#include "part/formats/mesh_file.h"
#include "part/formats/three_mf_model.h"

#define UNPACKED_LIMIT ((size_t)4 << 30)

typedef struct {
    size_t unpacked, models;
    Text model; // the first
} Package;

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
            !zip_unpack(zip, about.uncompressed_size, &package->model))
            return false;
    }
    return status == UNZ_END_OF_LIST_OF_FILE && (package->models > 0 || package->unpacked >= UNPACKED_LIMIT);
}

static bool open_package(Task *task, Where where, Text *bytes, Package *package) {
    FILE *stream = fmemopen(bytes->chars, bytes->length, "rb");
    if (!stream)
        return fail_memory(task);
    zlib_filefunc64_def functions = zip_stream(stream);
    unzFile zip = unzOpen2_64(where.file, &functions);
    bool sound = zip && survey_package(zip, package);
    unzClose(zip);
    fclose(stream);
    if (package->model.failed)
        return fail_memory(task);
    if (!sound)
        return fail_input(task, where,
                          "the archive is cut short, damaged or not a 3MF; export or copy it again");
    if (package->unpacked >= UNPACKED_LIMIT)
        return fail_input(
            task, where,
            "the archive unpacks to more than the limit of %zu GiB; export the part as binary STL",
            UNPACKED_LIMIT >> 30);
    if (package->models > 1)
        return fail_input(task, where,
                          "this 3MF is split over several models, as slicers save projects; export the part "
                          "as a plain 3MF or as STL");
    return true;
}

bool three_mf_parse(Task *task, const char *path, Text *bytes, MeshFile *file) {
    file->format = "3MF";
    Package package = {0};
    bool ok = open_package(task, (Where){path, 0}, bytes, &package) &&
              three_mf_check_model(task, path, &package.model, &file->unit);
    text_free(&package.model);
    return ok && three_mf_import(task, path, bytes, &file->triangles);
}
