// A 3MF's triangles through Assimp, which is loaded only now: it takes longer to load than a small job takes
// to run.
#include "part/formats/mesh_file.h"

#ifdef ASSIMP_LIBRARY

#include <assimp/cimport.h>
#include <assimp/postprocess.h>
#include <assimp/scene.h>
#include <dlfcn.h>
#include <string.h>

typedef struct {
    __typeof__(aiImportFileFromMemory) *import;
    __typeof__(aiReleaseImport) *release;
    __typeof__(aiGetErrorString) *error;
} Assimp;

// A node's place in the scene.
typedef struct {
    Vec3 x, y, z, origin;
} Pose;

typedef struct {
    Task *task;
    Where where;
    const struct aiScene *scene;
    TriangleList *triangles;
} Import;

static bool find_function(void *library, const char *name, void *function) {
    void *address = dlsym(library, name);
    memcpy(function, &address, sizeof address);
    return address;
}

// The library is never unloaded, since its C++ statics outlive any one import.
static bool load_assimp(Assimp *assimp) {
    void *library = dlopen(ASSIMP_LIBRARY, RTLD_LAZY | RTLD_LOCAL);
    return library && find_function(library, "aiImportFileFromMemory", &assimp->import) &&
           find_function(library, "aiReleaseImport", &assimp->release) &&
           find_function(library, "aiGetErrorString", &assimp->error);
}

static Vec3 pose_turn(const Pose *pose, double x, double y, double z) {
    return vec3_step(vec3_step(vec3_scale(pose->x, x), pose->y, y), pose->z, z);
}

static Pose pose_within(const Pose *parent, const struct aiMatrix4x4 *m) {
    return (Pose){pose_turn(parent, m->a1, m->b1, m->c1), pose_turn(parent, m->a2, m->b2, m->c2),
                  pose_turn(parent, m->a3, m->b3, m->c3),
                  vec3_add(parent->origin, pose_turn(parent, m->a4, m->b4, m->c4))};
}

static bool add_mesh(Import *import, const struct aiMesh *mesh, const Pose *pose) {
    for (const struct aiFace *face = mesh->mFaces; face < mesh->mFaces + mesh->mNumFaces; face++) {
        if (face->mNumIndices != 3) // a point or a line
            continue;
        if (import->triangles->count == TRIANGLE_LIMIT)
            return fail_too_many_triangles(import->task, import->where);
        Triangle triangle;
        for (int k = 0; k < 3; k++) {
            struct aiVector3D vertex = mesh->mVertices[face->mIndices[k]];
            triangle.corner[k] = vec3_add(pose->origin, pose_turn(pose, vertex.x, vertex.y, vertex.z));
        }
        if (!array_push(import->triangles, triangle))
            return fail_memory(import->task);
    }
    return true;
}

// three_mf_check_model has limited the depth.
static bool add_node(Import *import, const struct aiNode *node, const Pose *parent) {
    Pose pose = pose_within(parent, &node->mTransformation);
    for (unsigned i = 0; i < node->mNumMeshes; i++)
        if (!add_mesh(import, import->scene->mMeshes[node->mMeshes[i]], &pose))
            return false;
    for (unsigned i = 0; i < node->mNumChildren; i++)
        if (!add_node(import, node->mChildren[i], &pose))
            return false;
    return true;
}

bool three_mf_import(Task *task, const char *path, const Text *bytes, TriangleList *triangles) {
    Where where = {path, 0};
    Assimp assimp;
    if (!load_assimp(&assimp))
        return fail_system(task, where,
                           "reading 3MF needs " ASSIMP_LIBRARY
                           ", which is missing; install Assimp, or export the part as STL");
    if (bytes->length > INT32_MAX)
        return fail_input(task, where,
                          "the file is larger than the limit of 2 GiB for 3MF; export it as binary STL");
    const struct aiScene *scene =
        assimp.import(bytes->chars, (unsigned)bytes->length, aiProcess_ValidateDataStructure, "3mf");
    if (!scene)
        return fail_input(task, where, "cannot read it as 3MF (%.300s); export it again, or as STL",
                          assimp.error());
    Import import = {task, where, scene, triangles};
    bool ok = add_node(&import, scene->mRootNode, &(Pose){{1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {0, 0, 0}});
    assimp.release(scene);
    return ok;
}

#else

bool three_mf_import(Task *task, const char *path, const Text *bytes, TriangleList *triangles) {
    (void)bytes, (void)triangles;
    return fail_input(task, ((Where){path, 0}),
                      "this build has no Assimp and cannot read 3MF; export the part as STL, or install "
                      "libassimp-dev and build again");
}

#endif
