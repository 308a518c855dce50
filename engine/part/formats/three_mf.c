// 3MF: a zip archive of XML. Its root model lists objects, each a mesh or a set of components, and then the
// build items that make up the part. A component or an item places an object by a transform. With the
// production extension, that object may be in another model file, so those files are read first.
//
// An object must be defined before it is used, which rules out cycles. What each unfolds to is counted as it
// is read, so too many copies are refused before any is made.
#include "io/input.h"
#include "io/scanner.h"
#include "io/xml.h"
#include "part/formats/mesh_file.h"

#include <assert.h>
#include <jansson.h>
#include <string.h>
#include <strings.h>

#define UNPACKED_LIMIT ((size_t)4 << 30)
#define LARGEST_NUMBER 1e30

enum { DEEPEST_OBJECT = 200, MOST_INSTANCES = 1000000 };

static const Affine identity = {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}};

// A component or a build item.
typedef struct {
    size_t object;
    Affine transform;
} ObjectInstance;

// An object, or the build.
typedef struct {
    size_t first_corner, end_corner, first_instance, end_instance; // its own, in the package's arrays
    double depth, instances, triangles;                            // what it unfolds to
} ModelObject;

typedef struct {
    ZipReader zip;
    XmlReader xml;
    char root[512]; // the root model's entry
    double unit;
    ARRAY(Vec3) vertices;
    ARRAY(size_t) corners; // three vertices for each triangle
    ARRAY(ObjectInstance) instances;
    ARRAY(ModelObject) objects;
    json_t *files, *ids; // each model file's `ids` by its name; the index of each whole object by its id
    // The object or build that is open, or was last:
    ModelObject open;
    int open_depth; // in the XML; 0 once it is closed
    char id[16];    // empty for the build
    size_t first_vertex;
    bool is_support;
    ModelObject build;
} ModelPackage;

// ---- Attributes

static bool in_root(const ModelPackage *package) {
    return strcasecmp(package->zip.name, package->root) == 0;
}

static bool fail_model(const ModelPackage *package, const char *fault) {
    const XmlReader *xml = &package->xml;
    return fail_input(
        package->zip.task, package->zip.where, "%s, in line %ld of %.80s; export it again, or as STL", fault,
        xml->syntax_error ? xml->line : xml_line(xml), in_root(package) ? "the model" : package->zip.name);
}

static bool read_numbers(const char *text, int count, double *values) {
    for (int i = 0; i < count; i++)
        if (!text || !take_number_before(&text, " ", &values[i]) || fabs(values[i]) >= LARGEST_NUMBER)
            return false;
    return !*skip_blanks(text);
}

static bool read_index(const char *text, size_t count, double *index) {
    return read_numbers(text, 1, index) && is_whole(*index, 0, (double)count - 1);
}

static bool read_id(const char *text, char id[16]) {
    double number = 0;
    return read_index(text, INT32_MAX, &number) && snprintf(id, 16, "%d", (int)number) > 0;
}

// A path within the archive, spelt one way: in upper case, and without a slash before it.
static const char *path_key(const char *path, char key[512]) {
    snprintf(key, 512, "%s", path + (*path == '/'));
    for (char *c = key; *c; c++)
        *c = upper(*c);
    return key;
}

// ---- Elements

static bool read_unit(ModelPackage *package, const char *name) {
    static const char *const names[] = {"micron", "millimeter", "centimeter", "inch", "foot", "meter"};
    static const double mm[] = {0.001, 1, 10, MM_PER_INCH, 12 * MM_PER_INCH, 1000};
    for (size_t i = 0; i < COUNT_OF(names); i++)
        if (strcmp(name ? name : "millimeter", names[i]) == 0) {
            package->unit = given_or(package->unit, mm[i]);
            return package->unit == mm[i] || fail_model(package, "the model files differ in their units");
        }
    return fail_model(package, "the unit is not one that 3MF allows");
}

// The namespace that `attributes` declare for the prefix of this length; NULL if none.
static const char *namespace_of(const char **attributes, const char *prefix, int length) {
    ShortText name = textf("xmlns:%.*s", length, prefix);
    while (*attributes && strcmp(*attributes, name.text) != 0)
        attributes += 2;
    return *attributes ? attributes[1] : NULL;
}

// Without an extension that it requires, such as beam lattices or booleans, a model is another shape. The
// production extension is read, and materials do not change geometry.
static bool check_extensions(const ModelPackage *package, const char **attributes) {
    static const char known[] = "http://schemas.microsoft.com/3dmanufacturing/core/2015/02 "
                                "http://schemas.microsoft.com/3dmanufacturing/production/2015/06 "
                                "http://schemas.microsoft.com/3dmanufacturing/material/2015/02";
    const char *prefix = xml_attribute(attributes, "requiredextensions");
    for (int length = 0; prefix && *(prefix = skip_blanks(prefix + length));) {
        length = max_int((int)strcspn(prefix, " \t"), 1);
        const char *extension = namespace_of(attributes, prefix, length);
        if (!extension)
            return fail_model(package, "a required extension has no namespace");
        if (!is_among(extension, known))
            return fail_input(package->zip.task, package->zip.where,
                              "the model requires the 3MF extension %.120s, which cuspmap does not read; "
                              "export it as a plain mesh, or as STL",
                              extension);
    }
    return true;
}

static bool open_object(ModelPackage *package, bool is_build, const char **attributes) {
    *package->id = '\0';
    if (package->open_depth || (!is_build && (!read_id(xml_attribute(attributes, "id"), package->id) ||
                                              json_object_get(package->ids, package->id))))
        return fail_model(package, "an object has no id of its own");
    const char *type = xml_attribute(attributes, "type");
    package->is_support = type && is_among(type, "support solidsupport");
    if (package->is_support)
        task_warn(package->zip.task, package->zip.where, "objects that are supports were left out");
    if (type && strcmp(type, "other") == 0)
        task_warn(package->zip.task, package->zip.where,
                  "objects of type other, such as a slicer's modifiers, count as part");
    package->open = (ModelObject){.first_corner = package->corners.count,
                                  .first_instance = package->instances.count,
                                  .depth = !is_build,
                                  .instances = !is_build};
    package->open_depth = package->xml.depth;
    package->first_vertex = package->vertices.count;
    return true;
}

static bool add_vertex(ModelPackage *package, const char **attributes) {
    Vec3 vertex = {0};
    if (!read_numbers(xml_attribute(attributes, "x"), 1, &vertex.x) ||
        !read_numbers(xml_attribute(attributes, "y"), 1, &vertex.y) ||
        !read_numbers(xml_attribute(attributes, "z"), 1, &vertex.z))
        return fail_model(package, "a vertex is not three finite numbers with decimal points");
    return array_push(&package->vertices, vertex) || fail_memory(package->zip.task);
}

static bool add_triangle(ModelPackage *package, const char **attributes) {
    static const char *const names[] = {"v1", "v2", "v3"};
    size_t first = package->first_vertex;
    for (int k = 0; k < 3; k++) {
        double index = 0;
        if (!read_index(xml_attribute(attributes, names[k]), package->vertices.count - first, &index))
            return fail_model(package, "a triangle names a vertex that does not exist");
        if (!package->is_support && !array_push(&package->corners, first + (size_t)index))
            return fail_memory(package->zip.task);
    }
    package->open.triangles += !package->is_support;
    return true;
}

static bool add_instance(ModelPackage *package, const char **attributes) {
    const char *path = xml_attribute(attributes, "path"), *transform = xml_attribute(attributes, "transform");
    char id[16], key[512];
    const json_t *ids = path ? json_object_get(package->files, path_key(path, key)) : package->ids;
    const json_t *index =
        read_id(xml_attribute(attributes, "objectid"), id) ? json_object_get(ids, id) : NULL;
    if (!index)
        return fail_model(package, ids ? "an object is used before it is defined"
                                       : "an object is in a model file that the archive lacks");
    ObjectInstance instance = {(size_t)json_integer_value(index), identity};
    double m[12];
    if (transform && !read_numbers(transform, COUNT_OF(m), m))
        return fail_model(package, "a transform is not twelve finite numbers");
    if (transform)
        instance.transform = (Affine){vec3_of(m + 9), vec3_of(m), vec3_of(m + 3), vec3_of(m + 6)};
    ModelObject *open = &package->open, used = package->objects.items[instance.object];
    open->depth = max(open->depth, 1 + used.depth);
    open->instances += used.instances;
    open->triangles += used.triangles;
    if (open->depth > DEEPEST_OBJECT || open->instances > MOST_INSTANCES ||
        package->instances.count > MOST_INSTANCES)
        return fail_model(package, "the components pass the limit of 200 levels or a million copies");
    return array_push(&package->instances, instance) || fail_memory(package->zip.task);
}

// An extension's elements have a prefix, and so match none of these names.
static bool enter_element(void *user, const char *name, const char **attributes) {
    ModelPackage *package = user;
    if (package->xml.depth == 1)
        return strcmp(name, "model") == 0 ? check_extensions(package, attributes) &&
                                                read_unit(package, xml_attribute(attributes, "unit"))
                                          : fail_model(package, "the XML is not that of a 3MF");
    if (package->open_depth && strcmp(name, "vertex") == 0)
        return add_vertex(package, attributes);
    if (package->open_depth && strcmp(name, "triangle") == 0)
        return add_triangle(package, attributes);
    if (package->open_depth && is_among(name, "component item"))
        return add_instance(package, attributes);
    bool is_build = strcmp(name, "build") == 0 && in_root(package);
    return !(is_build || strcmp(name, "object") == 0) || open_object(package, is_build, attributes);
}

static bool leave_element(void *user, const char *name, const char *text) {
    (void)name, (void)text;
    ModelPackage *package = user;
    if (package->xml.depth != package->open_depth)
        return true;
    package->open_depth = 0;
    package->open.end_corner = package->corners.count;
    package->open.end_instance = package->instances.count;
    if (!*package->id) {
        package->build = package->open;
        return true;
    }
    json_t *index = json_integer((json_int_t)package->objects.count);
    return (json_object_set_new(package->ids, package->id, index) == 0 &&
            array_push(&package->objects, package->open)) ||
           fail_memory(package->zip.task);
}

static bool enter_relationship(void *user, const char *name, const char **attributes) {
    ModelPackage *package = user;
    const char *type = xml_attribute(attributes, "Type"), *target = xml_attribute(attributes, "Target");
    if (strcmp(name, "Relationship") == 0 && type && target && has_suffix(type, "/3dmodel"))
        path_key(target, package->root);
    return true;
}

// ---- The archive

static bool read_entry(ModelPackage *package, XmlEnter *enter, XmlLeave *leave) {
    ZipReader *zip = &package->zip;
    if (zip->size >= UNPACKED_LIMIT - zip->xml_size)
        return fail_input(
            zip->task, zip->where,
            "the archive unpacks to more than the limit of %zu GiB; export the part as binary STL",
            UNPACKED_LIMIT >> 30);
    package->xml = (XmlReader){zip, MESH_STAGE, enter, leave, .user = package};
    return xml_read(&package->xml) ||
           (package->xml.syntax_error && fail_model(package, "the XML is broken or cut short"));
}

static bool read_model(ModelPackage *package) {
    char key[512];
    package->ids = json_object();
    if (json_object_set_new_nocheck(package->files, path_key(package->zip.name, key), package->ids) != 0)
        return fail_memory(package->zip.task);
    return read_entry(package, enter_element, leave_element);
}

static bool read_models(ModelPackage *package) {
    ZipReader *zip = &package->zip;
    if (!zip_find(zip, "_rels/.rels") || !read_entry(package, enter_relationship, NULL))
        return zip_fail_damaged(zip);
    for (bool more = zip_first(zip); more; more = zip_next(zip))
        if (has_suffix(zip->name, ".model") && !in_root(package) && !read_model(package))
            return false;
    return zip_find(zip, package->root) ? read_model(package) : zip_fail_damaged(zip);
}

// ---- Unfolding the build

// A mirror would turn a mesh inside out, so the order of its corners is reversed.
static void unfold(const ModelPackage *package, const ModelObject *object, const Affine *place,
                   TriangleList *triangles) {
    bool mirrored = vec3_dot(vec3_cross(place->x, place->y), place->z) < 0;
    for (size_t i = object->first_corner; i < object->end_corner; i += 3) {
        assert(triangles->count < triangles->capacity);
        Vec3 *corner = triangles->items[triangles->count++].corner;
        for (size_t k = 0; k < 3; k++)
            corner[mirrored ? 2 - k : k] =
                affine_point(place, package->vertices.items[package->corners.items[i + k]]);
    }
    for (size_t i = object->first_instance; i < object->end_instance; i++) {
        const ObjectInstance *instance = &package->instances.items[i];
        const Affine *own = &instance->transform;
        Affine within = {affine_point(place, own->origin), affine_direction(place, own->x),
                         affine_direction(place, own->y), affine_direction(place, own->z)};
        assert(package->objects.items[instance->object].depth < object->depth);
        unfold(package, &package->objects.items[instance->object], &within, triangles);
    }
}

bool three_mf_parse(Task *task, const char *path, Text *bytes, MeshFile *file) {
    ModelPackage package = {
        .zip = {task,
                {path, 0},
                .if_damaged = "the archive is cut short, damaged or not a 3MF; export or copy it again"},
        .unit = NAN,
        .files = json_object()};
    bool ok =
        zip_open(&package.zip, bytes) && read_models(&package) &&
        (package.build.triangles <= TRIANGLE_LIMIT || fail_too_many_triangles(task, package.zip.where)) &&
        (array_reserve(&file->triangles, (size_t)package.build.triangles) || fail_memory(task));
    if (ok)
        unfold(&package, &package.build, &identity, &file->triangles);
    file->format = "3MF";
    file->unit = package.unit;
    zip_close(&package.zip);
    json_decref(package.files);
    array_free(&package.vertices);
    array_free(&package.corners);
    array_free(&package.instances);
    array_free(&package.objects);
    return ok;
}
