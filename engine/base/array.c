#include "base/array.h"

#include <string.h>

bool array_grow(void *items, size_t *capacity, size_t wanted, size_t item_size) {
    size_t roomy = *capacity + *capacity / 2 + 8;
    size_t count = wanted > roomy ? wanted : roomy;
    void *block = NULL;
    memcpy(&block, items, sizeof block);
    block = reallocarray(block, count, item_size);
    if (!block)
        return false;
    memcpy(items, &block, sizeof block);
    *capacity = count;
    return true;
}
