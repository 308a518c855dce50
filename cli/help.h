// Help, made from the library's table of commands.
#pragma once

#include <cuspmap.h>
#include <stdio.h>

void help_overview(FILE *out);
void help_command(FILE *out, const cuspmap_command *command);
