// Writes X3P (ISO 25178-72): a zip of an XML description, the heights, and checksums.
#include "io/output.h"
#include "io/zip.h"
#include "metrology/files/formats.h"

#include <md5.h>

#define DATA_NAME "bindata/data.bin"

typedef char Digest[MD5_DIGEST_STRING_LENGTH];

static bool add_heights(zipFile zip, const HeightMap *map, Digest digest) {
    size_t total = grid_count(&map->grid);
    MD5_CTX sum;
    MD5Init(&sum);
    float batch[4096];
    bool ok = zip_start_entry(zip, DATA_NAME, total * sizeof *batch);
    for (size_t done = 0, count = 0; ok && done < total; done += count) {
        for (count = 0; count < COUNT_OF(batch) && done + count < total; count++)
            batch[count] = (float)(map->values[done + count] * (map->unit_mm / MM_PER_M));
        MD5Update(&sum, (const uint8_t *)batch, count * sizeof *batch);
        ok = zipWriteInFileInZip(zip, batch, (unsigned)(count * sizeof *batch)) == ZIP_OK;
    }
    MD5End(&sum, digest);
    return ok && zipCloseFileInZip(zip) == ZIP_OK;
}

static void describe_axis(Text *xml, const char *axis, double step, double offset) {
    text_addf(xml,
              "      <%s><AxisType>%s</AxisType><DataType>%s</DataType>"
              "<Increment>%.12g</Increment><Offset>%.12g</Offset></%s>\n",
              axis, axis[1] == 'Z' ? "A" : "I", axis[1] == 'Z' ? "F" : "D", step, offset, axis);
}

static void describe(Text *xml, const Grid *grid, const Digest digest) {
    text_add(xml, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
                  "<p:ISO5436_2 xmlns:p=\"http://www.opengps.eu/2008/ISO5436_2\">\n"
                  "  <Record1>\n"
                  "    <Revision>ISO5436 - 2000</Revision>\n"
                  "    <FeatureType>SUR</FeatureType>\n"
                  "    <Axes>\n");
    describe_axis(xml, "CX", grid->cell / MM_PER_M, grid->origin.x / MM_PER_M);
    describe_axis(xml, "CY", grid->cell / MM_PER_M, grid->origin.y / MM_PER_M);
    describe_axis(xml, "CZ", 1, 0);
    text_addf(xml,
              "    </Axes>\n"
              "  </Record1>\n"
              "  <Record3>\n"
              "    <MatrixDimension><SizeX>%d</SizeX><SizeY>%d</SizeY><SizeZ>1</SizeZ></MatrixDimension>\n"
              "    <DataLink>\n"
              "      <PointDataLink>" DATA_NAME "</PointDataLink>\n"
              "      <MD5ChecksumPointData>%s</MD5ChecksumPointData>\n"
              "    </DataLink>\n"
              "  </Record3>\n"
              "  <Record4><ChecksumFile>md5checksum.hex</ChecksumFile></Record4>\n"
              "</p:ISO5436_2>\n",
              grid->nx, grid->ny, digest);
}

static bool add_entries(zipFile zip, const HeightMap *map) {
    Digest digest;
    if (!add_heights(zip, map, digest))
        return false;
    Text xml = {0}, checksum = {0};
    describe(&xml, &map->grid, digest);
    if (!xml.failed)
        text_addf(&checksum, "%s *main.xml\n", MD5Data((const uint8_t *)xml.chars, xml.length, digest));
    bool ok = !xml.failed && !checksum.failed && zip_add_entry(zip, "main.xml", xml.chars, xml.length) &&
              zip_add_entry(zip, "md5checksum.hex", checksum.chars, checksum.length);
    text_free(&xml);
    text_free(&checksum);
    return ok;
}

bool x3p_write(Task *task, const char *folder, const char *name, const HeightMap *map) {
    FILE *file = output_open(task, folder, name);
    if (!file)
        return false;
    zipFile zip = zip_create(file);
    bool packed = zip && add_entries(zip, map);
    packed = zip && zipClose(zip, NULL) == ZIP_OK && packed;
    // With the stream sound, only memory can have failed.
    return output_close(task, file) && (packed || fail_memory(task));
}
