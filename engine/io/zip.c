#include "io/zip.h"

static void *open_nothing(void *stream, const void *name, int mode) {
    (void)name, (void)mode;
    return stream;
}

static int close_nothing(void *opaque, void *stream) {
    (void)opaque, (void)stream;
    return 0;
}

zlib_filefunc64_def zip_stream(FILE *stream) {
    zlib_filefunc64_def functions;
    fill_fopen64_filefunc(&functions);
    functions.zopen64_file = open_nothing;
    functions.zclose_file = close_nothing;
    functions.opaque = stream;
    return functions;
}

bool zip_unpack(unzFile zip, size_t size, Text *bytes) {
    if (unzOpenCurrentFile(zip) != UNZ_OK)
        return false;
    char batch[65536];
    int count = 0;
    text_add(bytes, "");
    while (bytes->length <= size && !bytes->failed &&
           (count = unzReadCurrentFile(zip, batch, sizeof batch)) > 0)
        text_add_bytes(bytes, batch, (size_t)count);
    // Closing checks the sum.
    return unzCloseCurrentFile(zip) == UNZ_OK && count == 0 && bytes->length == size && !bytes->failed;
}
