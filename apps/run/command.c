#include "apps/commands.h"

#include <stdlib.h>
#include <string.h>

typedef struct run_request {
    int64_t ranks, restarts;
    const char *hostfile;
    bool dry_run;
} run_request;

#define FIELD(name) offsetof(run_request, name)

static const option_spec options[] = {
    {"ranks", "N", &option_integer, FIELD(ranks), .least = 1, .most = 1e6,
     .help = "processes to start (default one for each core)"},
    {"hostfile", "FILE", &option_text, FIELD(hostfile),
     .help = "a host on each line, as for mpirun (default this machine, or the Slurm allocation)"},
    {"restarts", "N", &option_integer, FIELD(restarts), .fallback = "3", .most = 1e6,
     .help = "how often to start again after a rank or a host has died"},
    {"dry-run", NULL, &option_flag, FIELD(dry_run), .help = "only print the launcher's line"},
    {0},
};

/* All that follows the program's name is the program's. */
static int count_own_words(char *const *words, const option_group *groups) {
    int count = 0;
    while (words[count] && words[count][0] == '-' && strcmp(words[count], "--") != 0) {
        const char *word = words[count++];
        const option_spec *option = word[1] == '-' ? options_find(groups, word + 2).option : NULL;
        count += option && option->placeholder && words[count];
    }
    return count;
}

static int run_program(char *const *words) {
    run_request request;
    const option_group groups[] = {{options, &request}, {0}};
    int count = count_own_words(words, groups), exit_status;
    char *own[count + 1];
    memcpy(own, words, count * sizeof *own);
    own[count] = NULL;
    char *const *program = words + count + (words[count] && strcmp(words[count], "--") == 0);
    if (options_parse(groups, own) || (!*program && fnc_fail("name the program to run")))
        return run_refuse("run");
    fnc_launch_options launch = {.size = sizeof launch,
                                 .ranks = request.ranks == OPTION_UNSET ? 0 : request.ranks,
                                 .hostfile = request.hostfile,
                                 .restarts = request.restarts > 0 ? request.restarts : -1,
                                 .dry_run = request.dry_run};
    int status = fnc_launch(program, &launch, &exit_status);
    if (status == FNC_OK)
        return exit_status;
    fprintf(stderr, "funcentric: %s\n", fnc_error_message());
    return status == FNC_ERROR_ARGUMENT ? EXIT_USAGE : EXIT_FAILED;
}

const command_spec run_program_command = {
    .name = "run",
    .usage = "[OPTION]... [--] PROGRAM ARG...",
    .purpose = "Start your own program on every core, and again if a rank dies",
    .options = options,
    .main = run_program,
};
