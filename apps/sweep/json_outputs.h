/* Outputs from the JSON that a program wrote. */
#ifndef APPS_SWEEP_JSON_OUTPUTS_H
#define APPS_SWEEP_JSON_OUTPUTS_H

#include <jansson.h>
#include <stdio.h>

/* Reads the last object that starts a line, and names nested values as in "fit.errors.0". Returns
 * NULL, or what is wrong: "holds no JSON object". */
const char *json_outputs_read(FILE *file, json_t *outputs);

#endif
