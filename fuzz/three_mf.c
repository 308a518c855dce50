// An input is an archive, or else a model that is packed into one: few changes to an archive survive its
// sums.
#include "io/zip.h"
#include "mesh.h"

#include <string.h>

static void fuzz_model(const uint8_t *data, size_t size) {
    static const char links[] =
        "<Relationships><Relationship Id='r' Target='/a.model' "
        "Type='http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel'/></Relationships>";
    size_t room = size + 4096;
    char *archive = calloc(room, 1);
    FILE *stream = archive ? fmemopen(archive, room, "r+") : NULL;
    require(stream);
    zipFile zip = zip_create(stream);
    require(zip_add_entry(zip, "_rels/.rels", links, strlen(links)) &&
            zip_add_entry(zip, "a.model", data, size) && zipClose(zip, NULL) == ZIP_OK);
    long length = ftell(stream);
    fclose(stream);
    fuzz_mesh(three_mf_parse, archive, (size_t)length);
    free(archive);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    if (size >= 2 && memcmp(data, "PK", 2) == 0)
        fuzz_mesh(three_mf_parse, data, size);
    else if (size > 0)
        fuzz_model(data, size);
    return 0;
}
