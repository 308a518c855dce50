// Lets Minizip work on a stream that is already open, and that its owner will close.
#pragma once

#include <minizip/ioapi.h>
#include <stdio.h>

static inline void *zip_stream_open(void *stream, const void *name, int mode) {
    (void)name, (void)mode;
    return stream;
}

static inline int zip_stream_close(void *opaque, void *stream) {
    (void)opaque, (void)stream;
    return 0;
}

static inline zlib_filefunc64_def zip_stream(FILE *stream) {
    zlib_filefunc64_def functions;
    fill_fopen64_filefunc(&functions);
    functions.zopen64_file = zip_stream_open;
    functions.zclose_file = zip_stream_close;
    functions.opaque = stream;
    return functions;
}
