#include "installed.h"

#include <stdio.h>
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
