#include "place.h"

#include <stdio.h>
#include <string.h>
#include <unistd.h>

Place beside_program(const char *name) {
    Place place = {""};
    const char *slash =
        readlink("/proc/self/exe", place.path, PATH_MAX) > 0 ? strrchr(place.path, '/') : NULL;
    size_t folder = slash ? (size_t)(slash + 1 - place.path) : 0;
    snprintf(place.path + folder, sizeof place.path - folder, "%s", name);
    return place;
}
