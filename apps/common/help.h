/* A command's --help. */
#ifndef APPS_COMMON_HELP_H
#define APPS_COMMON_HELP_H

#include "run.h"

void help_print(const command_spec *command, const option_spec *shared_options);

#endif
