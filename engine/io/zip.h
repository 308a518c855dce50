// Zip archives in memory and in open streams, on top of Minizip.
#pragma once

#include "base/text.h"

#include <minizip/unzip.h>
#include <minizip/zip.h>
#include <stdio.h>

// An archive that is being read, one entry at a time. Fill in the first three members and zero the rest.
typedef struct {
    Task *task;
    Where where;
    const char *if_damaged; // the message that refuses a damaged archive
    FILE *stream;
    unzFile handle;
    size_t packed_size, xml_size; // of the whole archive, and of all the XML that has been read from it
    char name[512];               // of the current entry
    size_t size;                  // what that claims to unpack to; no more is ever unpacked
} ZipReader;

#define zip_fail_damaged(zip) fail_input((zip)->task, (zip)->where, "%s", (zip)->if_damaged)

// `bytes` must outlive the reader. Close it even on failure.
bool zip_open(ZipReader *zip, const Text *bytes);
void zip_close(ZipReader *zip);

// Each moves to an entry, and is false if there is none. Names match in any letter case.
bool zip_first(ZipReader *zip);
bool zip_next(ZipReader *zip);
bool zip_find(ZipReader *zip, const char *name);

// Unpacks the current entry a piece at a time. `consume` returns false to stop.
typedef bool ZipConsumer(void *user, const char *bytes, size_t count);
bool zip_read(ZipReader *zip, ZipConsumer *consume, void *user);

// Starts an archive in a stream that its owner will close, after zipClose. NULL on failure.
zipFile zip_create(FILE *stream);

// Entries are stored without compression, and with a fixed date so that a file is the same from run to run.
bool zip_start_entry(zipFile zip, const char *name, size_t size);
bool zip_add_entry(zipFile zip, const char *name, const void *bytes, size_t size);
