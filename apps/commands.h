/* The subcommands. Each is defined in the command.c of its folder. */
#ifndef APPS_COMMANDS_H
#define APPS_COMMANDS_H

#include "common/run.h"

extern const command_spec boussinesq_command;
extern const command_spec dmc_command;
extern const command_spec idealpoint_command;
extern const command_spec info_command;
extern const command_spec parabola_command;
extern const command_spec sweep_command;
extern const command_spec run_program_command;
extern const command_spec status_command;

/* All of them, and then NULL. */
extern const command_spec *const commands[];

/* NULL if there is none of that name. */
const command_spec *command_named(const char *name);

#endif
