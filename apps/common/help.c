#include "help.h"

#include <string.h>

static int print_file_name(int column, const char *name, const char *ending) {
    enum { WIDTH = 80 };
    if (column + 1 + strlen(name) + strlen(ending) > WIDTH)
        column = printf("\n ") - 1;
    return column + printf(" %s%s", name, ending);
}

static void print_files(const command_spec *command) {
    printf("\nFiles in DIR:\n ");
    int column = 1;
    for (const char *const *name = command->files; *name; name++)
        column = print_file_name(column, *name, "");
    if (command->subfolder)
        column = print_file_name(column, command->subfolder, "/");
    print_file_name(column, "summary.json", "\n");
}

void help_print(const command_spec *command, const option_spec *shared_options) {
    printf("Usage: funcentric %s %s%s%s", command->name, command->usage ? command->usage : "",
           command->usage && !command->main ? " " : "", command->main ? "" : "[OPTION]...");
    for (const option_spec *option = command->options; option && option->name; option++)
        if (option->after_dashes)
            printf(" -- %s", option->placeholder);
    printf("\n%s.\n", command->purpose);
    if (command->options) {
        printf("\nOptions:\n");
        options_print_help(command->options);
    }
    if (command->main)
        return;
    printf("\nOptions of every command:\n");
    options_print_help(shared_options);
    if (command->resuming) {
        printf("\nStopping and resuming, by way of DIR/" CHECKPOINT_FOLDER ":\n");
        options_print_help(resume_options);
    }
    if (command->files)
        print_files(command);
}
