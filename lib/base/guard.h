/* Calling the user's functions so that no C++ exception unwinds through the library.
 *
 * C cannot catch one, so a C++ program lends us a function that can: see funcentric/catcher.h. */
#ifndef FNC_GUARD_H
#define FNC_GUARD_H

#include <funcentric.h>
#include <stdatomic.h>

/* NULL in a program that has no C++. */
extern fnc_catch_fn *_Atomic guard_catcher;

#define GUARDED(name, parameters, members, unpacked, ...)                                          \
    struct name {                                                                                  \
        int(*function) parameters;                                                                 \
        void *user;                                                                                \
        members                                                                                    \
    };                                                                                             \
    static int name##_unpacked(void *arguments) {                                                  \
        const struct name *it = arguments;                                                         \
        return it->function unpacked;                                                              \
    }                                                                                              \
    static inline int name(int(*function) parameters, GUARD_LIST parameters) {                     \
        fnc_catch_fn *catcher = atomic_load_explicit(&guard_catcher, memory_order_relaxed);        \
        return catcher ? catcher(name##_unpacked, &(struct name){function, __VA_ARGS__})           \
                       : function(__VA_ARGS__);                                                    \
    }
#define GUARD_LIST(...) __VA_ARGS__

/* Each defines `int name(function, user, ...)` for callbacks that take these types after `user`. */
// clang-format off
// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are types
#define GUARDED_1(name, A) GUARDED(name, (void *user, A a), A a;, (it->user, it->a), user, a)
#define GUARDED_2(name, A, B) \
    GUARDED(name, (void *user, A a, B b), A a; B b;, (it->user, it->a, it->b), user, a, b)
#define GUARDED_3(name, A, B, C) \
    GUARDED(name, (void *user, A a, B b, C c), A a; B b; C c;, \
            (it->user, it->a, it->b, it->c), user, a, b, c)
#define GUARDED_4(name, A, B, C, D) \
    GUARDED(name, (void *user, A a, B b, C c, D d), A a; B b; C c; D d;, \
            (it->user, it->a, it->b, it->c, it->d), user, a, b, c, d)
#define GUARDED_5(name, A, B, C, D, E) \
    GUARDED(name, (void *user, A a, B b, C c, D d, E e), A a; B b; C c; D d; E e;, \
            (it->user, it->a, it->b, it->c, it->d, it->e), user, a, b, c, d, e)
// NOLINTEND(bugprone-macro-parentheses)
// clang-format on

#endif
