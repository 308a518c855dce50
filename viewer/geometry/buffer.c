#include "geometry/buffer.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

void *buffer_extend(Buffer *buffer, size_t size) {
    static _Atomic uint64_t serials;
    if (!buffer->failed && (!buffer->bytes || buffer->size + size > buffer->capacity))
        buffer->failed = !array_grow(&buffer->bytes, &buffer->capacity, buffer->size + size, 1);
    if (buffer->failed)
        return NULL;
    if (buffer->size == 0)
        buffer->serial = ++serials;
    buffer->size += size;
    return (char *)buffer->bytes + buffer->size - size;
}

void buffer_add(Buffer *buffer, const void *bytes, size_t size) {
    void *room = buffer_extend(buffer, size);
    if (room)
        memcpy(room, bytes, size);
}

void buffer_rewind(Buffer *buffer) {
    buffer->size = 0;
    buffer->failed = false;
}

void buffer_free(Buffer *buffer) {
    free(buffer->bytes);
    *buffer = (Buffer){0};
}
