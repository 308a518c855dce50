// Zip archives in memory and in open streams, on top of Minizip.
#pragma once

#include "base/text.h"

#include <minizip/unzip.h>
#include <stdio.h>

// Lets Minizip work on a stream that is already open, and that its owner will close.
zlib_filefunc64_def zip_stream(FILE *stream);

// Appends the current entry, which claims to have `size` bytes. Memory grows with what is really there, not
// with what is claimed. False if it is damaged, or if `bytes` has failed.
bool zip_unpack(unzFile zip, size_t size, Text *bytes);
