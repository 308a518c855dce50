// Compression. Each result is for the caller to free, and NULL when memory runs out.
#pragma once

#include <stddef.h>

unsigned char *zlib_pack(const void *bytes, size_t count, size_t *size);

// In stb.c.in.
unsigned char *png_encode(const void *rgb, int width, int height, size_t *size);
