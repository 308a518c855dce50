// Looking up a carved volume, and making its nodes and its ray ends agree.
#include "stock/voxel/volume.h"

#include <string.h>

bool volume_init(Volume *volume, const Surface *surface, size_t until, Lattice lattice) {
    assert(surface->bodies && lattice.cell > 0);
    *volume = (Volume){
        .surface = surface, .until = until, .isa = isa_best(), .lattice = lattice, .tallied = BOX2_EMPTY};
    // The outermost nodes stay in the air, which closes the surface.
    const int *size = lattice.size.at;
    Vec3 half = {lattice.cell / 2, lattice.cell / 2, lattice.cell / 2};
    Vec3 low = vec3_add(lattice.origin, half),
         high = vec3_sub(lattice_point(&lattice, (Node3){{size[0] - 1, size[1] - 1, size[2] - 1}}), half);
    Box3 stock = surface->stock.box;
    Box2 plan = box2_common(box3_xy(stock), (Box2){vec3_xy(low), vec3_xy(high)});
    volume->box =
        (Box3){vec3_at(plan.min, max(stock.min.z, low.z)), vec3_at(plan.max, min(stock.max.z, high.z))};
    for (int axis = 0; axis < 3; axis++)
        volume->across.at[axis] = (size[axis] + CHUNK_SIDE - 1) / CHUNK_SIDE;
    volume->chunks = calloc(volume_chunks(volume), sizeof *volume->chunks);
    return volume->chunks != NULL;
}

void volume_free(Volume *volume) {
    for (size_t k = 0; volume->chunks && k < volume_chunks(volume); k++) {
        ChunkDetail *detail = volume->chunks[k].detail;
        if (!detail)
            continue;
        array_free(&detail->bricks);
        array_free(&detail->ends);
        array_free(&detail->moves);
        free(detail);
    }
    free(volume->chunks);
    *volume = (Volume){0};
}

BrickSlot volume_slot(const Volume *volume, Node3 node) {
    size_t index = 0, place = 0;
    for (int axis = 2; axis >= 0; axis--) {
        if (node.at[axis] < 0 || node.at[axis] >= volume->across.at[axis] * CHUNK_SIDE)
            return (BrickSlot){.fill = FILL_NO_STOCK};
        index = index * (size_t)volume->across.at[axis] + (size_t)node.at[axis] / CHUNK_SIDE;
        place = place * CHUNK_BRICKS_ACROSS + (size_t)node.at[axis] % CHUNK_SIDE / BRICK_SIDE;
    }
    const ChunkDetail *detail = volume->chunks[index].detail;
    uint32_t fill = detail ? detail->fills[place] : volume->chunks[index].fill;
    return (BrickSlot){fill, index, detail,
                       detail && fill_is_brick(fill) ? &detail->bricks.items[fill & ~BRICK_FLAG] : NULL};
}

uint32_t volume_cleared_by(const Volume *volume, Vec3 point) {
    const Surface *surface = volume->surface;
    Vec3 at = vec3_scale(vec3_sub(point, volume->lattice.origin), 1 / volume->lattice.cell);
    if (!box3_holds(volume->box, point))
        return solid_cleared_by(surface, volume->until, point);
    BrickSlot slot = volume_slot(volume, (Node3){{(int)at.x, (int)at.y, (int)at.z}});
    if (!slot.brick)
        return slot.fill < BRICK_FLAG ? slot.fill : NO_MOVE;
    for (uint32_t k = 0; k < slot.brick->move_count; k++) {
        uint32_t move = slot.detail->moves.items[slot.brick->first_move + k];
        if (body_holds(&surface->bodies[move], &surface_tool(surface, move)->cutter, point))
            return move;
    }
    return NO_MOVE;
}

// ---- Settling
//
// The vertical rays alone say which nodes are material. To mesh the surface without holes, each edge between
// unlike nodes needs exactly one end. Settling marks that end, or makes one up where rounding hid it.

static uint64_t material_of(BrickSlot slot) {
    return slot.brick ? slot.brick->material : slot.fill == FILL_MATERIAL ? UINT64_MAX : 0;
}

// The nodes that differ from the next one along an axis.
static uint64_t unlike_nodes(const Volume *volume, const Brick *brick, int axis) {
    static const uint64_t last_layers[3] = {0x8888888888888888U, 0xF000F000F000F000U, 0xFFFF000000000000U};
    int shift = 1 << 2 * axis;
    uint64_t beyond = material_of(volume_slot(volume, node_step(brick->corner, axis, BRICK_SIDE)));
    return brick->material ^
           ((brick->material >> shift & ~last_layers[axis]) | (beyond << 3 * shift & last_layers[axis]));
}

// A node that lies on the surface may look different along different rays. The end then belongs at the node.
static RayEnd made_up_end(const Volume *volume, const Brick *brick, int axis, int bit) {
    bool material = brick->material >> bit & 1;
    RayEnd end = {NO_MOVE, 0, {bit & 3, bit >> 2 & 3, bit >> 4}, axis & 3, material, true, true};
    // If the middle of the edge is like the first node, it is the second that lies on the surface.
    end.offset = (float)(volume->lattice.cell / 2);
    Vec3 middle = volume_end_point(volume, brick, &end);
    end.move = volume_cleared_by(volume, middle);
    bool middle_is_material = end.move == NO_MOVE && stock_holds(&volume->surface->stock, middle);
    end.offset *= middle_is_material == material ? DEXEL_NEAR_SECOND_NODE : DEXEL_NEAR_FIRST_NODE;
    return end;
}

bool volume_settle(Volume *volume, size_t chunk) {
    ChunkDetail *detail = volume->chunks[chunk].detail;
    uint32_t added = 0;
    for (size_t b = 0; detail && b < detail->bricks.count; b++) {
        Brick *brick = &detail->bricks.items[b];
        brick->first_end += added;
        uint64_t unparted[3] = {unlike_nodes(volume, brick, 0), unlike_nodes(volume, brick, 1),
                                unlike_nodes(volume, brick, 2)};
        for (uint32_t k = brick->first_end; k < brick->first_end + brick->end_count; k++) {
            RayEnd *end = &detail->ends.items[k];
            int bit = brick_bit(end->node[0], end->node[1], end->node[2]);
            end->parts = (unparted[end->axis] >> bit & 1) && end->faces_up == (brick->material >> bit & 1);
            unparted[end->axis] &= ~((uint64_t)end->parts << bit);
        }
        for (int axis = 0; axis < 3; axis++)
            for (; unparted[axis]; unparted[axis] &= unparted[axis] - 1, added++) {
                if (!array_reserve(&detail->ends, detail->ends.count + 1))
                    return false;
                RayEnd *place = &detail->ends.items[brick->first_end + brick->end_count++];
                memmove(place + 1, place,
                        (size_t)(&detail->ends.items[detail->ends.count++] - place) * sizeof *place);
                *place = made_up_end(volume, brick, axis, __builtin_ctzll(unparted[axis]));
            }
    }
    return true;
}

// ---- Padded bricks

// Copies one of the eight bricks that a padded brick overlaps. Returns how many of those nodes are material.
static int copy_into_padded(BrickSlot slot, const int start[3], PaddedBrick *padded) {
    uint64_t material = material_of(slot);
    int count = 0,
        span[3] = {start[0] ? 1 : BRICK_SIDE, start[1] ? 1 : BRICK_SIDE, start[2] ? 1 : BRICK_SIDE};
    for (int k = 0; k < span[2]; k++)
        for (int j = 0; j < span[1]; j++)
            for (int i = 0; i < span[0]; i++) {
                count += padded->material[start[2] + k][start[1] + j][start[0] + i] =
                    material >> brick_bit(i, j, k) & 1;
                for (int axis = 0; !slot.brick && axis < 3; axis++)
                    padded->ends[axis][start[2] + k][start[1] + j][start[0] + i].end = NULL;
            }
    for (uint32_t n = 0; slot.brick && n < slot.brick->end_count; n++) {
        const RayEnd *end = &slot.detail->ends.items[slot.brick->first_end + n];
        if (end->parts && end->node[0] < span[0] && end->node[1] < span[1] && end->node[2] < span[2])
            padded
                ->ends[end->axis][start[2] + end->node[2]][start[1] + end->node[1]][start[0] + end->node[0]] =
                (RayEndRef){slot, end};
    }
    return count;
}

bool volume_padded_brick(const Volume *volume, Node3 corner, PaddedBrick *padded) {
    int material = 0;
    for (int octant = 0; octant < 8; octant++) {
        int start[3] = {(octant & 1) * BRICK_SIDE, (octant >> 1 & 1) * BRICK_SIDE,
                        (octant >> 2) * BRICK_SIDE};
        Node3 node = node_sum(corner, (Node3){{start[0], start[1], start[2]}});
        material += copy_into_padded(volume_slot(volume, node), start, padded);
    }
    return material > 0 && material < PADDED_SIDE * PADDED_SIDE * PADDED_SIDE;
}

int march_square(const PaddedBrick *padded, Node3 node, int axis, SquareSegment segments[2]) {
    static const int strides[5] = {1, PADDED_SIDE, PADDED_SIDE * PADDED_SIDE, 1, PADDED_SIDE};
    const bool *first =
        (const bool *)padded->material + (node.at[2] * PADDED_SIDE + node.at[1]) * PADDED_SIDE + node.at[0];
    bool material[4] = {first[0], first[strides[axis + 1]], first[strides[axis + 1] + strides[axis + 2]],
                        first[strides[axis + 2]]};
    if (((material[0] + material[1] + material[2] + material[3]) & 3) == 0)
        return 0;
    int u = (axis + 1) % 3, v = (axis + 2) % 3, count = 0;
    Node3 corners[4] = {node, node_step(node, u, 1), node_step(node_step(node, u, 1), v, 1),
                        node_step(node, v, 1)};
    // Side k runs anticlockwise from corner k. Two start at their edge's node, and the last two end there.
    const RayEndRef *sides[4];
    for (int k = 0; k < 4; k++) {
        const int *at = corners[k < 2 ? k : (k + 1) % 4].at;
        sides[k] = &padded->ends[k % 2 ? v : u][at[2]][at[1]][at[0]];
    }
    // From where the rim leaves the material, back to where it entered.
    for (int k = 0; k < 4; k++) {
        if (!material[k] || material[(k + 1) % 4])
            continue;
        int entry = (k + 3) % 4;
        while (material[entry])
            entry = (entry + 3) % 4;
        if (sides[k]->end && sides[entry]->end)
            segments[count++] = (SquareSegment){sides[k], sides[entry]};
    }
    return count;
}
