#include "viewer.h"

#include <cuspmap.h>
#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

int viewer_start(char **arguments) {
    static const char name[] = "cuspmap-view";
    char path[PATH_MAX + sizeof name] = "";
    const char *slash = readlink("/proc/self/exe", path, PATH_MAX) > 0 ? strrchr(path, '/') : NULL;
    memcpy(path + (slash ? slash + 1 - path : 0), name, sizeof name);
    // Threads that spin while they wait would take the cores from the drawing.
    setenv("OMP_WAIT_POLICY", "passive", 0);
    arguments[-1] = path;
    execvp(path, arguments - 1);
    fprintf(
        stderr,
        "%s: cannot start the viewer (%s); build it with SDL2 and libepoxy installed, or use cuspmap run, "
        "which writes the maps as pictures\n",
        path, strerror(errno));
    return CUSPMAP_SYSTEM_FAILURE;
}
