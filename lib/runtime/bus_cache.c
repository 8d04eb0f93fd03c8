/* The cache is one file: a checksum, then the name and the text of each of StarPU's files, all
 * ended by zero bytes. */
#include "lib/runtime/bus_cache.h"

#include <dirent.h>
#include <funcentric.h>
#include <starpu.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static const char *setting(const char *name) {
    const char *value = getenv(name);
    return value && *value ? value : NULL;
}

void bus_cache_find(bus_cache *cache, bool has_devices) {
    *cache = (bus_cache){0};
    const char *folder = setting("STARPU_PERF_MODEL_DIR"), *inside = "";
    if (!folder && has_devices && !(folder = setting("STARPU_HOME")) &&
        !(folder = setting("XDG_CACHE_HOME"))) {
        folder = setting("HOME");
        inside = "/.cache";
    }
    char host[HOST_NAME_MAX + 1] = "";
    if (!folder || gethostname(host, sizeof host - 1) != 0)
        return;
    int length = snprintf(cache->path, sizeof cache->path, "%s%s/funcentric-%s-%d.%d.bus", folder,
                          inside, host, STARPU_MAJOR_VERSION, STARPU_MINOR_VERSION);
    if (length >= (int)sizeof cache->path)
        cache->path[0] = '\0';
}

/* Returns whether all of the file was copied. */
static bool copy_file(const char *path, FILE *to) {
    FILE *from = fopen(path, "re");
    if (!from)
        return false;
    char block[BUFSIZ];
    for (size_t got; (got = fread(block, 1, sizeof block, from)) > 0;)
        fwrite(block, 1, got, to);
    bool whole = !ferror(from) && !ferror(to);
    fclose(from);
    return whole;
}

static FILE *create_in_bus_folder(const char *folder, const char *name) {
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/bus", folder);
    mkdir(path, 0700);
    snprintf(path, sizeof path, "%s/bus/%s", folder, name);
    return strchr(name, '/') ? NULL : fopen(path, "we");
}

static void unpack_files(const char *folder, const char *name, const char *end) {
    while (name < end) {
        const char *text = name + strlen(name) + 1;
        FILE *file = text < end ? create_in_bus_folder(folder, name) : NULL;
        if (!file)
            return;
        fputs(text, file);
        fclose(file);
        name = text + strlen(text) + 1;
    }
}

void bus_cache_load(bus_cache *cache, const char *folder) {
    char *bytes = NULL;
    size_t size = 0, head = sizeof cache->checksum;
    FILE *memory = cache->path[0] ? open_memstream(&bytes, &size) : NULL;
    bool whole = memory && copy_file(cache->path, memory);
    if (memory && fclose(memory) == 0 && whole && size > head) {
        uint64_t checksum = fnc_fingerprint(bytes + head, size - head, 0);
        if (memcmp(bytes, &checksum, head) == 0) {
            cache->checksum = checksum;
            unpack_files(folder, bytes + head, bytes + size);
        }
    }
    free(bytes);
}

static bool pack_files(const char *folder, FILE *to) {
    char path[PATH_MAX];
    struct dirent **entries;
    snprintf(path, sizeof path, "%s/bus", folder);
    int count = scandir(path, &entries, NULL, alphasort);
    if (count < 0)
        return false;
    bool whole = true;
    for (int i = 0; i < count; free(entries[i++])) {
        if (entries[i]->d_name[0] == '.')
            continue;
        snprintf(path, sizeof path, "%s/bus/%s", folder, entries[i]->d_name);
        fprintf(to, "%s%c", entries[i]->d_name, '\0');
        whole &= copy_file(path, to);
        fputc('\0', to);
    }
    free(entries);
    return whole;
}

/* Other ranks may be doing the same, and the last one wins. */
static void replace(const char *path, uint64_t checksum, const char *bytes, size_t size) {
    char next[PATH_MAX + 32];
    snprintf(next, sizeof next, "%.*s", (int)(strrchr(path, '/') - path), path);
    mkdir(next, 0700);
    snprintf(next, sizeof next, "%s.%ld", path, (long)getpid());
    FILE *file = fopen(next, "we");
    if (!file)
        return;
    bool whole = fwrite(&checksum, sizeof checksum, 1, file) && fwrite(bytes, size, 1, file);
    if (fclose(file) != 0 || !whole || rename(next, path) != 0)
        unlink(next);
}

void bus_cache_store(const bus_cache *cache, const char *folder) {
    char *bytes = NULL;
    size_t size = 0;
    FILE *memory = cache->path[0] ? open_memstream(&bytes, &size) : NULL;
    bool whole = memory && pack_files(folder, memory);
    if (memory && fclose(memory) == 0 && whole) {
        uint64_t checksum = fnc_fingerprint(bytes, size, 0);
        if (checksum != cache->checksum)
            replace(cache->path, checksum, bytes, size);
    }
    free(bytes);
}
