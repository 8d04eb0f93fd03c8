#include "commands.h"

#include <string.h>

static void print_overview(void) {
    printf("Usage: funcentric COMMAND [OPTION]...\n"
           "Runs scientific computations on all cores, or under mpirun on many hosts.\n"
           "\nCommands:\n");
    for (const command_spec *const *command = commands; *command; command++)
        printf("  %-12s%s\n", (*command)->name, (*command)->purpose);
    printf("\n'funcentric COMMAND --help' lists a command's options.\n"
           "'funcentric --version' prints the version.\n");
}

static void print_version(void) {
    printf("funcentric %s\n", fnc_version());
}

static int print_once(void (*print)(void)) {
    if (fnc_launched_rank() <= 0)
        print();
    return EXIT_DONE;
}

static int dispatch(const char *name, char *const *words) {
    if (command_named(name))
        return run_command(command_named(name), words);
    char names[256] = "";
    for (const command_spec *const *command = commands; *command; command++) {
        size_t used = strlen(names);
        snprintf(names + used, sizeof names - used, "%s%s", used ? ", " : "", (*command)->name);
    }
    if (!name)
        fnc_fail("name a command: %s", names);
    else if (name[0] == '-')
        fnc_fail("a command must come before '%s': %s", name, names);
    else
        fnc_fail("unknown command '%s'; the commands are %s", name, names);
    return run_refuse("");
}

int main(int argc, char **argv) {
    if (argc < 2)
        return dispatch(NULL, NULL);
    const char *first = argv[1];
    if (strcmp(first, "--version") == 0)
        return print_once(print_version);
    if (strcmp(first, "help") == 0 && argc > 2)
        return dispatch(argv[2], (char *[]){"--help", NULL});
    if (strcmp(first, "help") == 0 || options_ask_for_help((char *[]){argv[1], NULL}))
        return print_once(print_overview);
    return dispatch(first, argv + 2);
}
