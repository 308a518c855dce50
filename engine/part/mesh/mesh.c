// Building the index. Triangles are ordered as in a k-d tree whose splits fall on powers of two, so that
// every aligned run of them is compact. Splitting on the corners of their boxes, rather than on their
// centres, also keeps large triangles apart from small ones.
#include "part/mesh/mesh.h"

#include "base/memory.h"
#include "base/parallel.h"

#include <assert.h>
#include <string.h>

// A split looks at about KEY_SAMPLES items to choose its key. One thread finishes a PIECE of them.
enum { KEYS = 6, KEY_SAMPLES = 64, PIECE = BVH_WIDTH * BVH_WIDTH * BVH_WIDTH };

typedef struct {
    float key[KEYS + 1]; // the box's least and greatest corner; the spare one rounds the size to a vector
    uint32_t triangle;
} BvhItem;

typedef struct {
    Mesh *mesh;
    BvhItem *items;
    size_t count, span; // each task splits one aligned run of `span` items
} BvhBuild;

static int widest_key(const BvhItem *items, size_t count) {
    float least[KEYS], most[KEYS];
    for (int k = 0; k < KEYS; k++)
        least[k] = most[k] = items->key[k];
    for (size_t i = 1, step = 1 + count / KEY_SAMPLES; i < count; i += step)
        for (int k = 0; k < KEYS; k++) {
            least[k] = items[i].key[k] < least[k] ? items[i].key[k] : least[k];
            most[k] = items[i].key[k] > most[k] ? items[i].key[k] : most[k];
        }
    int widest = 0;
    for (int k = 1; k < KEYS; k++)
        widest = most[k] - least[k] > most[widest] - least[widest] ? k : widest;
    return widest;
}

// Moves the items with a key below `bound` to the front, and counts them. It has no branch to mispredict.
static size_t partition(BvhItem *items, size_t count, int key, float bound) {
    size_t below = 0;
    for (size_t i = 0; i < count; i++) {
        BvhItem item = items[i];
        items[i] = items[below];
        items[below] = item;
        below += item.key[key] < bound;
    }
    return below;
}

// Quickselect: afterward no key before `rank` exceeds any from there on.
static void select_rank(BvhItem *items, size_t count, size_t rank, int key) {
    for (uint64_t state = count; rank > 0 && rank < count;) {
        float picks[3];
        for (int i = 0; i < 3; i++) {
            state = state * 6364136223846793005U + 1442695040888963407U; // linear congruential
            picks[i] = items[(state >> 32) * count >> 32].key[key];
        }
        float pivot = (float)clamp(picks[0], min(picks[1], picks[2]), max(picks[1], picks[2]));
        size_t below = partition(items, count, key, pivot);
        if (below > rank) {
            count = below;
            continue;
        }
        if (below == 0) // the pivot is the least, and may be one of many
            below = partition(items, count, key, nextafterf(pivot, INFINITY));
        items += below;
        count -= below;
        rank = rank > below ? rank - below : 0;
    }
}

static void split(BvhItem *items, size_t count, size_t span) {
    if (count > span / 2)
        select_rank(items, count, span / 2, widest_key(items, count));
}

static bool split_run(void *context, size_t index, int thread) {
    (void)thread;
    const BvhBuild *build = context;
    size_t first = index * build->span;
    split(build->items + first, min_size(build->count - first, build->span), build->span);
    return true;
}

static void branch_set(BvhBranch *branches, size_t child, Box3 box) {
    BvhBranch *branch = &branches[child / BVH_WIDTH];
    const double min[] = {box.min.x, box.min.y, box.min.z}, max[] = {box.max.x, box.max.y, box.max.z};
    for (int axis = 0; axis < 3; axis++) {
        branch->min[axis][child % BVH_WIDTH] = float_below(min[axis]);
        branch->max[axis][child % BVH_WIDTH] = float_above(max[axis]);
    }
}

static Box3 fill_leaf(const BvhBuild *build, size_t index) {
    BvhLeaf *leaf = &build->mesh->leaves[index];
    Box3 box = BOX3_EMPTY;
    for (size_t lane = 0, count = min_size(build->count - index * BVH_WIDTH, BVH_WIDTH); lane < BVH_WIDTH;
         lane++) {
        leaf->triangle[lane] = build->items[index * BVH_WIDTH + (lane < count ? lane : 0)].triangle;
        for (int k = 0; k < 3; k++) {
            Vec3 corner = build->mesh->triangles.items[leaf->triangle[lane]].corner[k];
            leaf->corner[k][0][lane] = float_above(corner.x);
            leaf->corner[k][1][lane] = float_above(corner.y);
            leaf->corner[k][2][lane] = float_above(corner.z);
            box = box3_with(box, corner);
        }
    }
    return box;
}

typedef struct {
    Affine frame; // at the world's origin
    Box3 box;     // in that frame
} OrientedBox;

// `along` need not be square to the normal.
static OrientedBox slab_round(const BvhLeaf *leaf, Vec3 normal, Vec3 along) {
    Vec3 across = vec3_cross(normal, vec3_unit(along));
    if (vec3_dot(across, across) < 0.01) // within six degrees of the normal, or zero
        across = vec3_perpendicular(normal);
    across = vec3_unit(across);
    OrientedBox slab = {{.x = vec3_cross(across, normal), across, normal}, BOX3_EMPTY};
    for (int k = 0; k < 3; k++)
        for (int lane = 0; lane < BVH_WIDTH; lane++) {
            Vec3 p = {leaf->corner[k][0][lane], leaf->corner[k][1][lane], leaf->corner[k][2][lane]};
            slab.box = box3_with(slab.box, affine_components(&slab.frame, p));
        }
    return slab;
}

// It lies along X, or along the longest edge if the triangles are slivers.
static OrientedBox fit_slab(const Mesh *mesh, const BvhLeaf *leaf) {
    Vec3 sum = {0, 0, 1e-30}, longest = {0, 0, 0}; // the sum points up if no triangle has area
    for (int lane = 0; lane < BVH_WIDTH; lane++) {
        const Triangle *triangle = &mesh->triangles.items[leaf->triangle[lane]];
        Vec3 cross = triangle_cross(triangle), edge = vec3_sub(triangle->corner[1], triangle->corner[0]);
        sum = vec3_step(sum, cross, copysign(1, vec3_dot(sum, cross)));
        longest = vec3_dot(edge, edge) > vec3_dot(longest, longest) ? edge : longest;
    }
    Vec3 normal = vec3_scale(vec3_unit(sum), copysign(1, sum.z));
    OrientedBox plain = slab_round(leaf, normal, (Vec3){1, 0, 0}), turned = slab_round(leaf, normal, longest);
    Vec2 a = box2_size(box3_xy(plain.box)), b = box2_size(box3_xy(turned.box));
    return a.x * a.y < b.x * b.y ? plain : turned;
}

static void fill_slab(Mesh *mesh, size_t leaf) {
    OrientedBox slab = fit_slab(mesh, &mesh->leaves[leaf]);
    BvhSlabs *slabs = &mesh->slabs[leaf / BVH_WIDTH];
    Vec3 middle = box3_centre(slab.box), axis[] = {slab.frame.x, slab.frame.y, slab.frame.z};
    vec3_store(affine_direction(&slab.frame, middle), BVH_WIDTH, (float *)slabs->centre + leaf % BVH_WIDTH);
    vec3_store(vec3_sub(slab.box.max, middle), BVH_WIDTH, (float *)slabs->half + leaf % BVH_WIDTH);
    for (int k = 0; k < 3; k++)
        vec3_store(axis[k], BVH_WIDTH, (float *)slabs->axis[k] + leaf % BVH_WIDTH);
}

static bool finish_piece(void *context, size_t index, int thread) {
    (void)thread;
    const BvhBuild *build = context;
    size_t first = index * PIECE, end = min_size(first + PIECE, build->count);
    for (size_t span = PIECE; span > BVH_WIDTH; span /= 2)
        for (size_t at = first; at < end; at += span)
            split(build->items + at, min_size(end - at, span), span);
    for (size_t leaf = first / BVH_WIDTH; leaf * BVH_WIDTH < end; leaf++) {
        branch_set(build->mesh->branches[1], leaf, fill_leaf(build, leaf));
        fill_slab(build->mesh, leaf);
    }
    return true;
}

static void fill_branches(Mesh *mesh, int level) {
    for (size_t child = 0; child < mesh->children[level]; child++) {
        const BvhBranch *below = &mesh->branches[level - 1][child];
        Box3 box = BOX3_EMPTY;
        for (size_t i = 0; i < min_size(mesh->children[level - 1] - child * BVH_WIDTH, BVH_WIDTH); i++) {
            box = box3_with(box, (Vec3){below->min[0][i], below->min[1][i], below->min[2][i]});
            box = box3_with(box, (Vec3){below->max[0][i], below->max[1][i], below->max[2][i]});
        }
        branch_set(mesh->branches[level], child, box);
    }
}

static size_t runs_of(size_t count, size_t span) {
    return (count + span - 1) / span;
}

static bool allocate_levels(Mesh *mesh) {
    mesh->children[0] = mesh->triangles.count;
    mesh->leaves = memory_block(runs_of(mesh->children[0], BVH_WIDTH), sizeof(BvhLeaf));
    do {
        int level = ++mesh->root;
        assert(level < BVH_MOST_LEVELS);
        mesh->children[level] = runs_of(mesh->children[level - 1], BVH_WIDTH);
        size_t count = runs_of(mesh->children[level], BVH_WIDTH);
        mesh->branches[level] = memory_block(count, sizeof(BvhBranch));
        if (!mesh->branches[level])
            return false;
        memset(&mesh->branches[level][count - 1], 0, sizeof(BvhBranch));
    } while (mesh->children[mesh->root] > BVH_WIDTH);
    size_t count = runs_of(mesh->children[1], BVH_WIDTH);
    mesh->slabs = memory_block(count, sizeof(BvhSlabs));
    if (mesh->slabs)
        memset(&mesh->slabs[count - 1], 0, sizeof(BvhSlabs));
    return mesh->leaves && mesh->slabs;
}

static void list_items(BvhBuild *build) {
    Box3 bounds = BOX3_EMPTY;
    for (size_t i = 0; i < build->count; i++) {
        Box3 box = triangle_box(&build->mesh->triangles.items[i]);
        build->items[i] = (BvhItem){{(float)box.min.x, (float)box.min.y, (float)box.min.z, (float)box.max.x,
                                     (float)box.max.y, (float)box.max.z},
                                    (uint32_t)i};
        bounds = box3_with(box3_with(bounds, box.min), box.max);
    }
    build->mesh->bounds = bounds;
    build->mesh->extent = max(max(max(bounds.max.x, bounds.max.y), bounds.max.z),
                              -min(min(bounds.min.x, bounds.min.y), bounds.min.z));
}

static bool order_items(Task *task, BvhBuild *build) {
    const char *stage = "Indexing the mesh";
    while (build->span < build->count)
        build->span *= 2;
    for (; build->span > PIECE; build->span /= 2)
        if (!parallel_for(task, stage, runs_of(build->count, build->span), split_run, build))
            return false;
    return parallel_for(task, stage, runs_of(build->count, PIECE), finish_piece, build);
}

bool mesh_index(Task *task, Mesh *mesh, Isa isa) {
    assert(mesh->triangles.count > 0 && mesh->triangles.count <= TRIANGLE_LIMIT);
    mesh->kernels = ISA_PICK(mesh_kernels, isa);
    BvhBuild build = {mesh, memory_block(mesh->triangles.count, sizeof(BvhItem)), mesh->triangles.count,
                      PIECE};
    bool ok = (build.items && allocate_levels(mesh)) || fail_memory(task);
    if (ok)
        list_items(&build);
    ok = ok && order_items(task, &build);
    free(build.items);
    for (int level = 2; ok && level <= mesh->root; level++)
        fill_branches(mesh, level);
    return ok;
}

void mesh_free(Mesh *mesh) {
    array_free(&mesh->triangles);
    free(mesh->leaves);
    free(mesh->slabs);
    for (int level = 1; level < BVH_MOST_LEVELS; level++)
        free(mesh->branches[level]);
    *mesh = (Mesh){0};
}
