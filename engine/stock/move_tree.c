#include "stock/move_tree.h"

#include <assert.h>

bool move_tree_build(MoveTree *tree, size_t count, ItemBounds *bounds_of, const void *context) {
    *tree = (MoveTree){0};
    const Box3 *below = NULL;
    do {
        assert(tree->height < TREE_LEVELS);
        Box3 *boxes = calloc(count / TREE_FAN + 1, sizeof *boxes);
        if (!boxes)
            return false;
        tree->levels[tree->height++] = boxes;
        for (size_t i = 0; i < count; i++) {
            Box3 box = below ? below[i] : bounds_of(context, i);
            boxes[i / TREE_FAN] =
                i % TREE_FAN ? box3_with(box3_with(boxes[i / TREE_FAN], box.min), box.max) : box;
        }
        below = boxes;
        count = (count + TREE_FAN - 1) / TREE_FAN;
    } while (count > 1);
    return true;
}

void move_tree_free(MoveTree *tree) {
    for (int level = 0; level < tree->height; level++)
        free(tree->levels[level]);
    *tree = (MoveTree){0};
}
