#include "installed.h"

#include <cuspmap.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

InstalledPath beside_program(const char *name) {
    InstalledPath found = {""};
    const char *slash =
        readlink("/proc/self/exe", found.path, PATH_MAX) > 0 ? strrchr(found.path, '/') : NULL;
    size_t folder = slash ? (size_t)(slash + 1 - found.path) : 0;
    snprintf(found.path + folder, sizeof found.path - folder, "%s", name);
    return found;
}

int viewer_start(char **arguments) {
    InstalledPath viewer = beside_program("cuspmap-view");
    // Threads that spin while they wait would take the cores from the drawing.
    setenv("OMP_WAIT_POLICY", "passive", 0);
    arguments[-1] = viewer.path;
    execvp(viewer.path, arguments - 1);
    if (errno == ENOENT)
        fputs("cuspmap: this build has no viewer; use cuspmap run, which writes the maps as pictures, or "
              "install SDL2 and libepoxy and build again with -DCUSPMAP_VIEWER=ON\n",
              stderr);
    else
        fprintf(stderr, "%s: cannot start the viewer (%s); install cuspmap again\n", viewer.path,
                strerror(errno));
    return CUSPMAP_SYSTEM_FAILURE;
}
