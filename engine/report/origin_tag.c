#include "report/origin_tag.h"

#include "io/input.h"
#include "io/output.h"

#include <arpa/inet.h>
#include <assert.h>
#include <dirent.h>
#include <libdeflate.h>
#include <string.h>
#include <sys/stat.h>

enum { PNG_HEADER_SIZE = 33, TAG_REACH = 128 }; // the tag lies within this many bytes of the start

static ShortText tag_of(const char *command, const char *name) {
    return textf("cuspmap %s %08x", command, libdeflate_crc32(0, name, strlen(name)));
}

static void put_text_chunk(FILE *file, ShortText tag) {
    char chunk[64];
    size_t size = (size_t)snprintf(chunk, sizeof chunk, "tEXtSource%c%.47s", 0, tag.text);
    fwrite(&(uint32_t){htonl((uint32_t)(size - strlen("tEXt")))}, sizeof(uint32_t), 1, file);
    fwrite(chunk, 1, size, file);
    fwrite(&(uint32_t){htonl(libdeflate_crc32(0, chunk, size))}, sizeof(uint32_t), 1, file);
}

bool tagged_write(Task *task, const char *command, const char *folder, const char *name,
                  const Text *content) {
    if (content->failed)
        return fail_memory(task);
    assert(content->length > PNG_HEADER_SIZE);
    FILE *file = output_open(task, folder, name);
    if (!file)
        return false;
    bool png = has_suffix(name, ".png");
    size_t head = png ? PNG_HEADER_SIZE : strcspn(content->chars, "\n") + 1;
    fwrite(content->chars, 1, head, file);
    if (png)
        put_text_chunk(file, tag_of(command, name));
    else
        fprintf(file, "<!-- %s -->\n", tag_of(command, name).text);
    fwrite(content->chars + head, 1, content->length - head, file);
    return output_close(task, file);
}

bool task_writes(const Task *task, const char *name) {
    for (size_t i = 0; i < task->outputs.count; i++)
        if (strcmp(file_name(task->outputs.items[i].path), name) == 0)
            return true;
    return false;
}

static bool has_tag(const char *path, ShortText tag) {
    struct stat about;
    FILE *file = lstat(path, &about) == 0 && S_ISREG(about.st_mode) ? fopen(path, "rb") : NULL;
    if (!file)
        return false;
    char start[TAG_REACH];
    size_t size = fread(start, 1, sizeof start, file);
    fclose(file);
    return memmem(start, size, tag.text, strlen(tag.text));
}

bool tagged_retire_others(Task *task, const char *command, const char *folder) {
    folder = folder && *folder ? folder : ".";
    DIR *listing = opendir(folder);
    if (!listing)
        return true;
    bool ok = true;
    for (const struct dirent *entry; ok && (entry = readdir(listing));) {
        const char *name = entry->d_name;
        if (!(has_suffix(name, ".png") || has_suffix(name, ".html")) || task_writes(task, name))
            continue;
        Text path = {0};
        text_addf(&path, "%s/%s", folder, name);
        ok = path.failed ? fail_memory(task)
                         : !has_tag(path.chars, tag_of(command, name)) || output_retire(task, path.chars);
        text_free(&path);
    }
    closedir(listing);
    return ok;
}
