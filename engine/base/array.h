// Growable arrays. A zeroed one is empty; growing returns false when memory runs out.
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdlib.h>

#define COUNT_OF(fixed) (sizeof(fixed) / sizeof *(fixed))

#define ARRAY(Type)                                                                                          \
    struct {                                                                                                 \
        Type *items;                                                                                         \
        size_t count, capacity;                                                                              \
    }

#define array_reserve(array, wanted)                                                                         \
    ((wanted) <= (array)->capacity ||                                                                        \
     array_grow(&(array)->items, &(array)->capacity, (wanted), sizeof *(array)->items))

#define array_push(array, ...)                                                                               \
    (array_reserve(array, (array)->count + 1) &&                                                             \
     ((array)->items[(array)->count] = (__VA_ARGS__), ++(array)->count))

#define array_last(array) ((array)->items[(array)->count - 1])

#define array_free(array)                                                                                    \
    (free((array)->items), (array)->items = NULL, (array)->count = (array)->capacity = 0)

// `items` is the address of the array's pointer.
bool array_grow(void *items, size_t *capacity, size_t wanted, size_t item_size);
