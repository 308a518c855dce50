// A list of moves as a structure of arrays: one column of floats for each property, so that a kernel loads
// one property of many moves at once. Both engines cull such lists level by level. Each level's survivors go
// in the next set of columns, and a few spare columns follow the last set.
#pragma once

#include "base/array.h"

#include <string.h>

typedef struct {
    float *columns;
    size_t stride, count; // floats from one column to the next, and moves in the list
} MoveColumns;

typedef ARRAY(float) ColumnStore;

static inline float *column_at(const MoveColumns *moves, int which, size_t k) {
    return moves->columns + (size_t)which * moves->stride + k;
}

// An empty list that begins at a later column.
static inline MoveColumns columns_from(const MoveColumns *moves, int which) {
    return (MoveColumns){column_at(moves, which, 0), moves->stride, 0};
}

// Lays out so many columns for `count` moves. False when memory runs out.
static inline bool columns_reserve(ColumnStore *store, size_t count, size_t columns, MoveColumns *moves) {
    // There is room for a whole register past the end. The number of cache lines is odd, so that the columns
    // do not all compete for one set of the cache.
    const size_t line = 16;
    size_t stride = ((count / line + 2) | 1) * line, had = store->capacity;
    if (!array_reserve(store, stride * columns))
        return false;
    // The lanes past a column's end are loaded and ignored. Zeros keep them from being slow denormals.
    if (store->capacity != had)
        memset(store->items, 0, store->capacity * sizeof(float));
    *moves = (MoveColumns){store->items, stride, count};
    return true;
}
