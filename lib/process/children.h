/* Leaving no process behind. */
#ifndef FNC_CHILDREN_H
#define FNC_CHILDREN_H

#include <stddef.h>
#include <sys/types.h>

/* Makes this process the parent of any descendant whose own parent dies. */
void children_adopt_orphans(void);

/* Kills and reaps every child but those listed. Once orphans are adopted that reaches all their
 * descendants too, even those that have left their process group. */
void children_kill(const pid_t *spared, size_t count);

/* 0 if there is no such process. */
pid_t parent_of(pid_t process);

/* Calls `visit` on each child of `parent`. */
void children_visit(pid_t parent, void (*visit)(void *context, pid_t child), void *context);

/* In a new process: gives it a group of its own, away from the terminal's signals, and has it
 * signalled when its parent dies. */
void child_follow(pid_t parent, int signal_at_its_death);

/* Empties the buffers of C's and Fortran's output, which a fork would repeat and _exit lose. */
void flush_output(void);

#endif
