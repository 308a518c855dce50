#include "stock/move_tree.h"

static TreeBox joined(TreeBox a, TreeBox b) {
    return (TreeBox){box2_with(box2_with(a.plan, b.plan.min), b.plan.max), lesser(a.floor, b.floor)};
}

static TreeBox box_of_move(const Move *move) {
    Box2 start = {vec3_xy(move->from), vec3_xy(move->from)};
    return (TreeBox){box2_with(start, vec3_xy(move->to)), lesser(move->from.z, move->to.z)};
}

bool move_tree_build(MoveTree *tree, const Path *path) {
    *tree = (MoveTree){0};
    const TreeBox *below = NULL;
    size_t count = path->count;
    do {
        TreeBox *boxes = calloc(count / TREE_FAN + 1, sizeof *boxes);
        if (!boxes)
            return false;
        tree->levels[tree->height++] = boxes;
        for (size_t i = 0; i < count; i++) {
            TreeBox box = below ? below[i] : box_of_move(&path->items[i]);
            boxes[i / TREE_FAN] = i % TREE_FAN ? joined(boxes[i / TREE_FAN], box) : box;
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
