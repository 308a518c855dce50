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

// Visits each item through `item`, a pointer to `Type`. The array must not grow meanwhile.
// NOLINTBEGIN(bugprone-macro-parentheses): a type cannot stand in parentheses
#define EACH_ITEM(Type, item, array)                                                                         \
    for (Type *item = (array)->items; item && item < (array)->items + (array)->count; item++)
// NOLINTEND(bugprone-macro-parentheses)

#define array_last(array) ((array)->items[(array)->count - 1])

// qsort may not be given the NULL of an empty array.
#define array_sort(array, compare)                                                                           \
    ((array)->count ? qsort((array)->items, (array)->count, sizeof *(array)->items, compare) : (void)0)

#define array_free(array)                                                                                    \
    (free((array)->items), (array)->items = NULL, (array)->count = (array)->capacity = 0)

// `items` is the address of the array's pointer.
bool array_grow(void *items, size_t *capacity, size_t wanted, size_t item_size);
