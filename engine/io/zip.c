#include "io/zip.h"

#include <stdint.h>

static void *open_nothing(void *stream, const void *name, int mode) {
    (void)name, (void)mode;
    return stream;
}

static int close_nothing(void *opaque, void *stream) {
    (void)opaque, (void)stream;
    return 0;
}

// Lets Minizip work on a stream that is already open.
static zlib_filefunc64_def *functions_for(FILE *stream, zlib_filefunc64_def *functions) {
    fill_fopen64_filefunc(functions);
    functions->zopen64_file = open_nothing;
    functions->zclose_file = close_nothing;
    functions->opaque = stream;
    return functions;
}

bool zip_open(ZipReader *zip, const Text *bytes) {
    zip->packed_size = bytes->length;
    zip->stream = fmemopen(bytes->chars, bytes->length, "rb");
    if (!zip->stream)
        return fail_memory(zip->task);
    zip->handle = unzOpen2_64("", functions_for(zip->stream, &(zlib_filefunc64_def){0}));
    return (zip->handle && zip_first(zip)) || zip_fail_damaged(zip);
}

void zip_close(ZipReader *zip) {
    unzClose(zip->handle);
    if (zip->stream)
        fclose(zip->stream);
}

// `status` is that of the move to the entry.
static bool describe_entry(ZipReader *zip, int status) {
    unz_file_info64 about = {0};
    bool found =
        status == UNZ_OK && unzGetCurrentFileInfo64(zip->handle, &about, zip->name, sizeof zip->name - 1,
                                                    NULL, 0, NULL, 0) == UNZ_OK;
    zip->size = about.uncompressed_size;
    return found;
}

bool zip_first(ZipReader *zip) {
    return describe_entry(zip, unzGoToFirstFile(zip->handle));
}

bool zip_next(ZipReader *zip) {
    return describe_entry(zip, unzGoToNextFile(zip->handle));
}

bool zip_find(ZipReader *zip, const char *name) {
    enum { ANY_CASE = 2 };
    return describe_entry(zip, unzLocateFile(zip->handle, name, ANY_CASE));
}

bool zip_read(ZipReader *zip, ZipConsumer *consume, void *user) {
    char batch[1 << 16];
    size_t done = 0;
    bool ok = unzOpenCurrentFile(zip->handle) == UNZ_OK;
    for (int count = 0; ok && (count = unzReadCurrentFile(zip->handle, batch, sizeof batch));) {
        done += (size_t)count;
        ok = count > 0 && done <= zip->size && consume(user, batch, (size_t)count);
    }
    // Closing checks the sum. If `consume` has failed, its message is the one that the task keeps.
    return (unzCloseCurrentFile(zip->handle) == UNZ_OK && ok && done == zip->size) || zip_fail_damaged(zip);
}

zipFile zip_create(FILE *stream) {
    return zipOpen2_64("", APPEND_STATUS_CREATE, NULL, functions_for(stream, &(zlib_filefunc64_def){0}));
}

bool zip_start_entry(zipFile zip, const char *name, size_t size) {
    zip_fileinfo about = {.tmz_date = {.tm_mday = 1, .tm_year = 2000}};
    return !zipOpenNewFileInZip64(zip, name, &about, NULL, 0, NULL, 0, NULL, 0, 0, size >= UINT32_MAX);
}

bool zip_add_entry(zipFile zip, const char *name, const void *bytes, size_t size) {
    return zip_start_entry(zip, name, size) && zipWriteInFileInZip(zip, bytes, (unsigned)size) == ZIP_OK &&
           zipCloseFileInZip(zip) == ZIP_OK;
}
