// Growing bytes on their way to the graphics card.
#pragma once

#include "geometry/rect.h"

// A zeroed one is empty. Running out of memory sets `failed` and makes later additions do nothing.
typedef struct {
    void *bytes;
    size_t size, capacity;
    uint64_t serial; // no other content has had it, so the renderer knows what it has already uploaded
    bool failed;
} Buffer;

// Room for `size` more bytes, or NULL.
void *buffer_extend(Buffer *buffer, size_t size);
void buffer_add(Buffer *buffer, const void *bytes, size_t size);
// Empties it for new content, and keeps its memory.
void buffer_rewind(Buffer *buffer);
void buffer_free(Buffer *buffer);
