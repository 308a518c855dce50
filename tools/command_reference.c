// Prints the man page or a shell's completions, from the library's table of commands.
#include <cuspmap.h>

#include <stdio.h>
#include <string.h>

// Prints `text`, with a backslash before each character that is in `special`.
static void put_escaped(const char *text, const char *special) {
    for (; *text; text++)
        printf(strchr(special, *text) ? "\\%c" : "%c", *text);
}

static void put_roff(const char *before, const char *text) {
    printf("%s\\&", before);
    put_escaped(text, "\\-");
    putchar('\n');
}

static void print_manual_entry(const cuspmap_command *command) {
    printf(".SS \"cuspmap %s %s\"\n", command->name, command->operands);
    put_roff("", command->summary);
    for (const cuspmap_option *option = command->options; option->name; option++) {
        fputs(".TP\n\\fB\\-\\-", stdout);
        put_escaped(option->name, "-");
        put_roff("\\fR ", option->value ? option->value : "");
        put_roff("", option->help);
    }
    put_roff(".PP\nExample:\n", command->example);
}

static void print_manual(void) {
    printf(".\\\" -*- coding: UTF-8 -*-\n.TH CUSPMAP 1 \"\" \"cuspmap %s\"\n", cuspmap_version());
    puts(".SH NAME\ncuspmap \\- surface\\-finishing simulator for CNC milling\n"
         ".SH SYNOPSIS\n.B cuspmap\n.I COMMAND\n[\\fIOPTION\\fR...]\n"
         ".SH DESCRIPTION\nSweeps cutters along generated paths or real programs, and measures the scallop, "
         "depth of cut and\n"
         "roughness that they leave. Lengths are in mm unless a name says otherwise.\n.PP\n"
         "With \\fB\\-\\-json\\fR a command prints its result as JSON and nothing else. \\fB\\-\\-quiet\\fR "
         "leaves out the\n"
         "summary and the progress bar, and \\fB\\-o\\fR stands for \\fB\\-\\-output\\fR.\n.SH COMMANDS");
    const cuspmap_command *command = NULL;
    for (size_t i = 0; (command = cuspmap_command_at(i)); i++)
        print_manual_entry(command);
    puts(".SH \"EXIT STATUS\"\n0 done; 1 done, but a limit is exceeded; 2 bad usage or input; 3 out of "
         "memory or disk.\n"
         ".SH FILES\nThe manual and example scenes are in \\fIshare/cuspmap\\fR under the installation's "
         "prefix.");
}

static void print_bash(void) {
    const cuspmap_command *command = NULL;
    fputs("_cuspmap() {\n    local word=${COMP_WORDS[COMP_CWORD]} words=\n    if ((COMP_CWORD == 1)); then\n "
          "       words='",
          stdout);
    for (size_t i = 0; (command = cuspmap_command_at(i)); i++)
        printf("%s ", command->name);
    puts("--help --version'\n    elif [[ $word == -* ]]; then\n        case ${COMP_WORDS[1]} in");
    for (size_t i = 0; (command = cuspmap_command_at(i)); i++) {
        printf("        %s) words='", command->name);
        for (const cuspmap_option *option = command->options; option->name; option++)
            printf("--%s ", option->name);
        puts("--json --quiet --help' ;;");
    }
    puts("        esac\n    fi\n    mapfile -t COMPREPLY < <(compgen -W \"$words\" -- "
         "\"$word\")\n}\ncomplete -o default -F _cuspmap cuspmap");
}

static void print_fish(void) {
    const cuspmap_command *command = NULL;
    for (size_t i = 0; (command = cuspmap_command_at(i)); i++) {
        printf("complete -c cuspmap -f -n __fish_use_subcommand -a %s -d '", command->name);
        put_escaped(command->summary, "\\'");
        puts("'");
        for (const cuspmap_option *option = command->options; option->name; option++) {
            printf("complete -c cuspmap -n '__fish_seen_subcommand_from %s' -l %s%s -d '", command->name,
                   option->name, option->value ? " -r" : "");
            put_escaped(option->help, "\\'");
            puts("'");
        }
    }
    puts("complete -c cuspmap -l json\ncomplete -c cuspmap -l quiet\ncomplete -c cuspmap -l help");
}

int main(int count, char **arguments) {
    const char *page = count == 2 ? arguments[1] : "";
    if (strcmp(page, "cuspmap.1") == 0)
        print_manual();
    else if (strcmp(page, "cuspmap.bash") == 0)
        print_bash();
    else if (strcmp(page, "cuspmap.fish") == 0)
        print_fish();
    else
        return fputs("usage: command-reference cuspmap.1 | cuspmap.bash | cuspmap.fish\n", stderr), 2;
    return fflush(stdout) != 0;
}
