#include "arguments.h"

#include <stdio.h>
#include <string.h>

const cuspmap_command *command_named(const char *name) {
    const cuspmap_command *command = NULL;
    for (size_t i = 0; (command = cuspmap_command_at(i)) && strcmp(command->name, name) != 0;)
        i++;
    return command;
}

static const cuspmap_option *option_named(const cuspmap_command *command, const char *name) {
    for (const cuspmap_option *option = command ? command->options : NULL; option && option->name; option++)
        if (strcmp(option->name, name) == 0)
            return option;
    return NULL;
}

static bool read_flag(const char *argument, TerminalFlags *flags) {
    if (strcmp(argument, "--json") == 0)
        flags->json = true;
    else if (strcmp(argument, "--quiet") == 0 || strcmp(argument, "-q") == 0)
        flags->quiet = true;
    else if (strcmp(argument, "--help") == 0 || strcmp(argument, "-h") == 0)
        flags->help = true;
    else
        return false;
    return true;
}

// Returns how many arguments the option took, or 0 on a fault. The library refuses unknown options.
static int read_option(char **arguments, const cuspmap_command *command, ArgumentSink *add, void *to) {
    const char *start = strcmp(arguments[0], "-o") == 0 ? "output" : arguments[0] + strspn(arguments[0], "-");
    const char *equals = strchr(start, '=');
    char name[64];
    snprintf(name, sizeof name, "%.*s", (int)strcspn(start, "="), start);
    const cuspmap_option *option = option_named(command, name);
    bool takes_next = option && option->value && !equals;
    if (takes_next && !arguments[1]) {
        fprintf(stderr, "cuspmap: %s needs a value; write %s %s\n", arguments[0], arguments[0],
                option->value);
        return 0;
    }
    if (option && !option->value && equals) {
        fprintf(stderr, "cuspmap: --%s takes no value; write it alone\n", name);
        return 0;
    }
    add(to, name, equals ? equals + 1 : takes_next ? arguments[1] : NULL);
    return takes_next ? 2 : 1;
}

bool arguments_read(char **arguments, const cuspmap_command *command, ArgumentSink *add, void *to,
                    TerminalFlags *flags) {
    bool operands_only = false;
    for (int taken = 1; *arguments; arguments += taken) {
        taken = 1;
        if (operands_only || **arguments != '-')
            add(to, NULL, *arguments);
        else if (strcmp(*arguments, "--") == 0)
            operands_only = true;
        else if (!read_flag(*arguments, flags))
            taken = read_option(arguments, command, add, to);
        if (taken == 0)
            return false;
    }
    return true;
}

int print_error(const cuspmap_error *error) {
    if (*error->file && error->line)
        fprintf(stderr, "%s:%ld: %s\n", error->file, error->line, error->message);
    else
        fprintf(stderr, "%s: %s\n", *error->file ? error->file : "cuspmap", error->message);
    return (int)error->status;
}
