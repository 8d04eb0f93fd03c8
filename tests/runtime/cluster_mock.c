/* Preloaded, this makes the machine behave as some clusters do.
 *   MOCK_LOCKS=local   a folder's lock is not seen by others, as from another NFS client
 *   MOCK_LOCKS=none    there are no locks
 *   MOCK_DEVICE=FILE   a device admits one process; each that opens it adds a byte to the file */
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

int flock(int fd, int operation) {
    const char *locks = getenv("MOCK_LOCKS");
    struct stat file;
    if (locks && strcmp(locks, "none") == 0) {
        errno = ENOLCK;
        return -1;
    }
    if (locks && fstat(fd, &file) == 0 && S_ISDIR(file.st_mode))
        return 0;
    return (int)syscall(SYS_flock, fd, operation);
}

void *clCreateContext(void *properties, uint32_t count, void *devices, void *notify, void *user,
                      int32_t *result) {
    enum { INVALID_DEVICE = -33 };
    static int claim = -1;
    const char *path = getenv("MOCK_DEVICE");
    if (path && claim < 0 &&
        write(claim = open(path, O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0600), "x", 1) != 1)
        abort();
    if (path && syscall(SYS_flock, claim, LOCK_EX | LOCK_NB) != 0) {
        if (result)
            *result = INVALID_DEVICE;
        return NULL;
    }
    __typeof__(clCreateContext) *real = dlsym(RTLD_NEXT, "clCreateContext");
    return real(properties, count, devices, notify, user, result);
}
