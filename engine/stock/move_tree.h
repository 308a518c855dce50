// Finds the moves near a place, by a bounding volume hierarchy. A path stays close to where it just was, so
// boxes round runs of 8, 64, 512... consecutive moves make a good tree. It needs no sorting and no pointers,
// and yields moves in cutting order.
#pragma once

#include "base/array.h"
#include "math/vec.h"

enum { TREE_FAN_BITS = 3, TREE_FAN = 1 << TREE_FAN_BITS, TREE_LEVELS = 11 };

typedef struct {
    Box3 *levels[TREE_LEVELS]; // level 0 boxes TREE_FAN moves
    int height;
} MoveTree;

typedef Box3 ItemBounds(const void *context, size_t index);

// Any items will do that follow each other closely. False when memory runs out; free the tree even then.
bool move_tree_build(MoveTree *tree, size_t count, ItemBounds *bounds_of, const void *context);
void move_tree_free(MoveTree *tree);

// A walk over the moves in [first, end). Look at tree_walk_box, then either skip it or enter it.
typedef struct {
    const MoveTree *tree;
    size_t first, end;
    size_t at; // the first move under the current box
    int level;
} TreeWalk;

static inline TreeWalk tree_walk(const MoveTree *tree, size_t first, size_t end) {
    return (TreeWalk){tree, first, end, 0, tree->height - 1};
}

// How many moves the current box has room for.
static inline size_t tree_walk_size(const TreeWalk *walk) {
    return (size_t)TREE_FAN << TREE_FAN_BITS * walk->level;
}

static inline void tree_walk_skip(TreeWalk *walk) {
    walk->at += tree_walk_size(walk);
    while (walk->level + 1 < walk->tree->height && (walk->at & (TREE_FAN * tree_walk_size(walk) - 1)) == 0)
        walk->level++;
}

// NULL at the end of the walk.
static inline const Box3 *tree_walk_box(TreeWalk *walk) {
    while (walk->at + tree_walk_size(walk) <= walk->first)
        tree_walk_skip(walk);
    return walk->at < walk->end
               ? &walk->tree->levels[walk->level][walk->at >> TREE_FAN_BITS * (walk->level + 1)]
               : NULL;
}

typedef struct {
    size_t first, end;
} MoveRange;

// The box's own moves, which are none unless it is at the lowest level.
static inline MoveRange tree_walk_enter(TreeWalk *walk) {
    if (walk->level > 0) {
        walk->level--;
        return (MoveRange){0, 0};
    }
    size_t start = walk->at;
    tree_walk_skip(walk);
    return (MoveRange){start > walk->first ? start : walk->first, min_size(walk->at, walk->end)};
}
