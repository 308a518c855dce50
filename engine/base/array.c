#include "base/array.h"

#include "base/memory.h"

#include <assert.h>
#include <string.h>

enum { LARGE_BYTES = 1 << 20 };

bool array_grow(void *items, size_t *capacity, size_t wanted, size_t item_size) {
    assert(item_size > 0);
    size_t roomy = *capacity + *capacity / 2 + 8;
    size_t count = wanted > roomy ? wanted : roomy;
    void *block = NULL;
    memcpy(&block, items, sizeof block);
    // An array that is large from the start, such as a file's text, gets huge pages.
    block = !block && count > LARGE_BYTES / item_size ? memory_block(count, item_size)
                                                      : reallocarray(block, count, item_size);
    if (!block)
        return false;
    memcpy(items, &block, sizeof block);
    *capacity = count;
    return true;
}
