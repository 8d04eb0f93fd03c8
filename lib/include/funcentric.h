/* funcentric: run existing serial scientific code in parallel.
 *
 * Conventions that hold for every header below:
 *
 * - A function that can fail returns FNC_OK (0) or an fnc_status, and fnc_error_message() then
 *   says why. The library never exits, aborts or prints unless it is asked to.
 * - A callback takes the caller's `user` pointer first and returns 0, or any other number to
 *   fail. `return fnc_fail("why")` adds a reason. A C++ exception fails it too.
 * - "Collective" means that all ranks call the function, in the same order, from the thread that
 *   called fnc_start. All ranks then get the same status and message. Everything else is local.
 * - An options struct starts with its own size, so that later versions can add fields. A zero
 *   field means the default, and NULL means all the defaults:
 *
 *       fnc_sweep_options options = {.size = sizeof options, .seed = 7};
 */
#ifndef FUNCENTRIC_H
#define FUNCENTRIC_H

#include "funcentric/catcher.h"
#include "funcentric/checkpoint.h"
#include "funcentric/collectives.h"
#include "funcentric/decomposition.h"
#include "funcentric/launch.h"
#include "funcentric/open_sweep.h"
#include "funcentric/population.h"
#include "funcentric/random.h"
#include "funcentric/runtime.h"
#include "funcentric/schwarz.h"
#include "funcentric/status.h"
#include "funcentric/sweep.h"
#include "funcentric/time_loop.h"

#endif
