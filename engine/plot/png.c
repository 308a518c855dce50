
#include "io/output.h"
#include "plot/canvas.h"

#include <libdeflate.h>

enum { COMPRESSION_LEVEL = 1 };

_Static_assert(sizeof(Colour) == 3, "a canvas is packed RGB");

unsigned char *zlib_pack(const void *bytes, size_t count, size_t *size) {
    struct libdeflate_compressor *compressor = libdeflate_alloc_compressor(COMPRESSION_LEVEL);
    if (!compressor)
        return NULL;
    size_t room = libdeflate_zlib_compress_bound(compressor, count);
    unsigned char *packed = malloc(room);
    if (packed)
        *size = libdeflate_zlib_compress(compressor, bytes, count, packed, room);
    libdeflate_free_compressor(compressor);
    return packed;
}

void canvas_png(const Canvas *canvas, Text *png) {
    size_t size = 0;
    unsigned char *bytes =
        canvas->failed ? NULL : png_encode(canvas->pixels, canvas->width, canvas->height, &size);
    if (bytes)
        text_add_bytes(png, bytes, size);
    else
        png->failed = true;
    free(bytes);
}

bool canvas_write(Task *task, const Canvas *canvas, const char *folder, const char *name) {
    Text png = {0};
    canvas_png(canvas, &png);
    bool ok = output_write(task, folder, name, &png);
    text_free(&png);
    return ok;
}

bool canvas_finish(Task *task, const char *folder, const char *name, Canvas *canvas, bool drawn) {
    bool ok = drawn ? canvas_write(task, canvas, folder, name) : fail_memory(task);
    canvas_free(canvas);
    return ok;
}
