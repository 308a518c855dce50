#include "help.h"

#include "installed.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

void help_overview(FILE *out) {
    fprintf(out, "cuspmap %s: what surface will this CNC finishing job leave?\n\n", cuspmap_version());
    fputs("Usage: cuspmap COMMAND [OPTION...]\n\n", out);
    const cuspmap_command *command = NULL;
    for (size_t i = 0; (command = cuspmap_command_at(i)); i++)
        fprintf(out, "  %-9s %s\n", command->name, command->summary);
    fputs("\ncuspmap COMMAND --help gives a command's options and an example.\n"
          "Exit status: 0 done, 1 a limit is exceeded, 2 bad input, 3 out of memory or disk.\n",
          out);
}

static void print_option(FILE *out, cuspmap_option option) {
    char usage[96];
    snprintf(usage, sizeof usage, "%s--%s %s", strcmp(option.name, "output") == 0 ? "-o, " : "", option.name,
             option.value ? option.value : "");
    fprintf(out, strlen(usage) > 24 ? "  %s\n                           %s\n" : "  %-24s %s\n", usage,
            option.help);
}

// The examples name files in the checkout, which an installation keeps elsewhere.
static void print_source_of_scenes(FILE *out) {
    char *folder =
        access("scenes", F_OK) == 0 ? NULL : realpath(beside_program(SCENES_FROM_PROGRAM).path, NULL);
    if (folder)
        fprintf(out, "  cp -r %s .\n", folder);
    free(folder);
}

void help_command(FILE *out, const cuspmap_command *command) {
    fprintf(out, "Usage: cuspmap %s %s [OPTION...]\n\n%s\n\n", command->name, command->operands,
            command->summary);
    for (const cuspmap_option *option = command->options; option->name; option++)
        print_option(out, *option);
    print_option(out, (cuspmap_option){"json", NULL, "Print the result as JSON, and nothing else"});
    print_option(out, (cuspmap_option){"quiet", NULL, "Print no progress bar and no summary"});
    fputs("\nExample:\n", out);
    if (strstr(command->example, "scenes/"))
        print_source_of_scenes(out);
    fprintf(out, "  %s\n", command->example);
}
