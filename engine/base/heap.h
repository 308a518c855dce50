// A binary heap kept in an ARRAY, least first by the member `key`.
#pragma once

#include "base/array.h"
#include <assert.h>

// After array_push: moves the new item to its place.
#define heap_settle_last(heap, key)                                                                          \
    do {                                                                                                     \
        size_t at_ = (heap)->count - 1;                                                                      \
        __typeof__(*(heap)->items) *items_ = (heap)->items, new_ = items_[at_];                              \
        for (; at_ > 0 && items_[(at_ - 1) / 2].key > new_.key; at_ = (at_ - 1) / 2)                         \
            items_[at_] = items_[(at_ - 1) / 2];                                                             \
        items_[at_] = new_;                                                                                  \
    } while (0)

// Removes items[0].
#define heap_drop_least(heap, key)                                                                           \
    do {                                                                                                     \
        assert((heap)->count > 0);                                                                           \
        size_t at_ = 0, count_ = --(heap)->count;                                                            \
        __typeof__(*(heap)->items) *items_ = (heap)->items, last_ = items_[count_];                          \
        for (size_t child_ = 1; child_ < count_; at_ = child_, child_ = 2 * at_ + 1) {                       \
            child_ += child_ + 1 < count_ && items_[child_ + 1].key < items_[child_].key;                    \
            if (items_[child_].key >= last_.key)                                                             \
                break;                                                                                       \
            items_[at_] = items_[child_];                                                                    \
        }                                                                                                    \
        items_[at_] = last_;                                                                                 \
    } while (0)
