#include "heartbeat.h"

#include "json_values.h"

#include <limits.h>
#include <stdio.h>
#include <time.h>
#include <unistd.h>

typedef struct beat_path {
    char text[PATH_MAX];
} beat_path;

static beat_path path_in(const char *folder, const char *ending) {
    beat_path path;
    snprintf(path.text, sizeof path.text, "%s/.funcentric-status%s", folder, ending);
    return path;
}

static void write_beat(heartbeat *beat, const char *reason) {
    char host[HOST_NAME_MAX + 1] = "";
    gethostname(host, HOST_NAME_MAX);
    const fnc_progress *now = &beat->progress;
    // clang-format off
    json_t *facts = json_pack("{ss so si sI sf sf sf sf so}",
        "command", beat->command,
        "host", json_from_text(host),
        "process", (int)getpid(),
        "written", (json_int_t)time(NULL),
        "done", now->done,
        "total", now->total,
        "seconds", now->seconds,
        "resumed", now->resumed,
        "reason", json_from_text(reason));
    // clang-format on
    beat_path path = path_in(beat->folder, ""), next = path_in(beat->folder, ".new");
    if (json_dump_file(facts, next.text, 0) || rename(next.text, path.text))
        unlink(next.text);
    json_decref(facts);
    beat->written_at = fnc_seconds();
}

void heartbeat_begin(heartbeat *beat, const char *folder, const char *command) {
    *beat = (heartbeat){.folder = folder, .command = command};
    write_beat(beat, NULL);
}

void heartbeat_note(heartbeat *beat, const fnc_progress *progress) {
    beat->progress = *progress;
    if (beat->folder && fnc_seconds() - beat->written_at >= 1)
        write_beat(beat, NULL);
}

void heartbeat_end(heartbeat *beat, const char *reason) {
    if (!beat->folder)
        return;
    beat_path path = path_in(beat->folder, "");
    if (reason)
        write_beat(beat, reason);
    else
        unlink(path.text);
    beat->folder = NULL;
}

json_t *heartbeat_read(const char *folder) {
    beat_path path = path_in(folder, "");
    return json_load_file(path.text, 0, NULL);
}
