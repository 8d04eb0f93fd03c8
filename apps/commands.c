#include "commands.h"

#include <string.h>

const command_spec *const commands[] = {
    &info_command,  &parabola_command,    &idealpoint_command, &dmc_command, &boussinesq_command,
    &sweep_command, &run_program_command, &status_command,     NULL,
};

const command_spec *command_named(const char *name) {
    for (const command_spec *const *command = commands; name && *command; command++)
        if (strcmp(name, (*command)->name) == 0)
            return *command;
    return NULL;
}
