/* Statuses and error messages. */
#ifndef FUNCENTRIC_STATUS_H
#define FUNCENTRIC_STATUS_H

#if defined(__GNUC__)
#define FNC_API __attribute__((visibility("default")))
#define FNC_PRINTF(text, first) __attribute__((format(printf, text, first)))
#else
#define FNC_API
#define FNC_PRINTF(text, first)
#endif

#ifdef __cplusplus
extern "C" {
#endif

typedef enum fnc_status {
    FNC_OK = 0,
    FNC_ERROR_CALLBACK = 1, /* one of the caller's functions failed */
    FNC_ERROR_ARGUMENT = 2, /* a bad argument, option or environment variable */
    FNC_ERROR_MEMORY = 3,
    FNC_ERROR_SYSTEM = 4,     /* StarPU, MPI or the operating system failed */
    FNC_ERROR_NUMERICAL = 5,  /* the computation went wrong: a NaN, extinction, runaway growth */
    FNC_ERROR_CRASHED = 6,    /* an isolated call ended its process */
    FNC_ERROR_TIMEOUT = 7,    /* an isolated call ran too long */
    FNC_ERROR_CHECKPOINT = 8, /* a checkpoint is of another problem, damaged, or in use */
    FNC_STOPPED = 9           /* the run stopped early on request, and can be resumed */
} fnc_status;

/* Makes a call, and if that fails returns its status from the enclosing function. */
#define FNC_TRY(call)                                                                              \
    do {                                                                                           \
        int fnc_try_status = (call);                                                               \
        if (fnc_try_status != FNC_OK)                                                              \
            return fnc_try_status;                                                                 \
    } while (0)

/* Why the last failed call on this thread failed. Valid until the thread's next library call. */
FNC_API const char *fnc_error_message(void);

/* Records a reason for failing and returns FNC_ERROR_CALLBACK. Safe on any thread. */
FNC_API int fnc_fail(const char *format, ...) FNC_PRINTF(1, 2);

#ifdef __cplusplus
}
#endif

#endif
