#include "gallery.h"

#include "page.h"

#include <errno.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

enum { NAME_SIZE = 64 };

void gallery_miss(gallery *pictures, const char *name) {
    run_note(pictures->run, "Left out %s: %s.", name, fnc_error_message());
}

static void give_up(gallery *pictures, const char *name) {
    gallery_miss(pictures, name);
    results_discard(pictures->run->results, name);
}

static FILE *open_file(gallery *pictures, const char *name, const char *mode) {
    const char *path = results_path(pictures->run->results, name);
    FILE *file = path ? fopen(path, mode) : NULL;
    if (path && !file)
        fnc_fail("%s", strerror(errno));
    if (!file)
        give_up(pictures, name);
    return file;
}

static bool close_file(gallery *pictures, FILE *file, const char *name) {
    bool failed = ferror(file);
    if (fclose(file) == 0 && !failed)
        return true;
    fnc_fail("it could not be written");
    give_up(pictures, name);
    return false;
}

bool gallery_open(gallery *pictures, run_context *run, const char *title, const char *subject) {
    const char *wanted = getenv("FUNCENTRIC_PICTURES");
    run->no_pictures |= wanted && strcmp(wanted, "0") == 0;
    *pictures = (gallery){.run = run};
    if (run->no_pictures || !(pictures->page = open_file(pictures, REPORT_FILE, "we")))
        return false;
    page_begin(pictures->page, title, subject);
    return true;
}

FILE *gallery_begin(gallery *pictures, picture next) {
    char name[NAME_SIZE];
    snprintf(name, sizeof name, "%s.gp", next.name);
    pictures->current = next;
    pictures->script = open_file(pictures, name, "we");
    if (pictures->script)
        plot_begin(pictures->script, next.name, next.height, next.animated);
    return pictures->script;
}

static void finish(gallery *pictures, const drawing *begun) {
    results_folder *results = pictures->run->results;
    const picture *current = &begun->shown;
    char name[NAME_SIZE];
    snprintf(name, sizeof name, "%s.%s", current->name, current->animated ? "gif" : "svg");
    gnuplot_end end = gnuplot_finish(begun->job);
    if (end == GNUPLOT_UNUSABLE) {
        if (!pictures->without_gnuplot)
            run_note(pictures->run,
                     "To draw the pictures, run gnuplot on each .gp file in %s (%s).",
                     pictures->run->out, fnc_error_message());
        pictures->without_gnuplot = true;
        results_discard(results, name);
    } else if (end == GNUPLOT_FAILED) {
        give_up(pictures, name);
    }
    FILE *image = end == GNUPLOT_DONE ? open_file(pictures, name, "rbe") : NULL;
    if (!image)
        return;
    page_add_picture(pictures->page, image, name, current->heading, begun->caption);
    fclose(image);
    pictures->drawn++;
}

static void finish_all(gallery *pictures) {
    for (int i = 0; i < pictures->begun_count; i++)
        finish(pictures, &pictures->begun[i]);
    pictures->begun_count = 0;
}

void gallery_end(gallery *pictures, const char *caption_format, ...) {
    if (pictures->begun_count == GALLERY_MOST_AT_ONCE)
        finish_all(pictures);
    drawing *next = &pictures->begun[pictures->begun_count];
    va_list arguments;
    va_start(arguments, caption_format);
    vsnprintf(next->caption, sizeof next->caption, caption_format, arguments);
    va_end(arguments);
    char name[NAME_SIZE];
    snprintf(name, sizeof name, "%s.gp", pictures->current.name);
    fputs("unset multiplot\nunset output\n", pictures->script);
    if (!close_file(pictures, pictures->script, name) || pictures->without_gnuplot)
        return;
    next->shown = pictures->current;
    next->job = gnuplot_start(results_path(pictures->run->results, name));
    pictures->begun_count++;
}

void gallery_close(gallery *pictures) {
    run_context *run = pictures->run;
    finish_all(pictures);
    page_end(pictures->page, run->summary);
    if (!close_file(pictures, pictures->page, REPORT_FILE))
        return;
    if (pictures->drawn)
        fprintf(run->closing, "The pictures are in %s/" REPORT_FILE ".\n", run->out);
    else
        results_discard(run->results, REPORT_FILE);
}
