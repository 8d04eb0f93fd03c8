#include "notices.h"

#include "apps/common/duration.h"
#include "apps/common/own_folder.h"

#include <dirent.h>
#include <fcntl.h>
#include <inttypes.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#define FAILURES ".failures"
#define RUNNING ".running"

typedef struct notice_path {
    char text[PATH_MAX + NAME_MAX + 64];
} notice_path;

static notice_path path_in(const char *folder, const char *name) {
    notice_path path;
    snprintf(path.text, sizeof path.text, "%.*s/%s", PATH_MAX + 16, folder, name);
    return path;
}

void notices_set_failures(const char *folder, int64_t count) {
    notice_path path = path_in(folder, FAILURES);
    if (count == 0 || truncate(path.text, count))
        unlink(path.text);
}

int64_t notices_add_failures(const char *folder, int64_t added) {
    notice_path path = path_in(folder, FAILURES);
    int file = open(path.text, O_WRONLY | O_APPEND | O_CREAT | O_CLOEXEC, 0666);
    if (file < 0)
        return 0;
    int64_t count = write(file, "x", added > 0) >= 0 ? lseek(file, 0, SEEK_END) : 0;
    close(file);
    return count;
}

static notice_path path_of(const running_notice *notice) {
    notice_path path;
    snprintf(path.text, sizeof path.text, "%s/" RUNNING "/%" PRId64 "-%" PRId64, notice->folder,
             notice->rank, notice->slot);
    return path;
}

void notices_post(const running_notice *notice) {
    notice_path folder = path_in(notice->folder, RUNNING), path = path_of(notice);
    mkdir(folder.text, 0777);
    FILE *file = fopen(path.text, "we");
    if (!file)
        return;
    fprintf(file, "%" PRId64 " %.0f %s\n", notice->index, notice->started, notice->host);
    fclose(file);
}

void notices_withdraw(const running_notice *notice) {
    notice_path path = path_of(notice);
    unlink(path.text);
}

void notices_clear(const char *folder) {
    notice_path path = path_in(folder, RUNNING);
    own_folder_remove_inner(path.text);
}

static void print_notice(const char *path, FILE *stream) {
    char line[HOST_NAME_MAX + 64], *rest = line;
    FILE *file = fopen(path, "re");
    if (!file)
        return;
    if (fgets(line, sizeof line, file) && strchr(line, '\n')) {
        long long index = strtoll(line, &rest, 10), started = strtoll(rest, &rest, 10);
        fprintf(stream, "Case %lld has been running on%.*s for %s.\n", index,
                (int)strcspn(rest, "\n"), rest,
                duration_in_words(difftime(time(NULL), started)).text);
    }
    fclose(file);
}

void notices_print(const char *folder, FILE *stream) {
    notice_path running = path_in(folder, RUNNING);
    struct dirent **entries = NULL;
    int count = scandir(running.text, &entries, NULL, versionsort);
    for (int i = 0; i < count; i++) {
        notice_path path = path_in(running.text, entries[i]->d_name);
        print_notice(path.text, stream);
        free(entries[i]);
    }
    free(entries);
}
