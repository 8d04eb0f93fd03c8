/* The pictures of fields.nc: maps of a basin, or profiles along a flume. */
#ifndef APPS_BOUSSINESQ_MAPS_H
#define APPS_BOUSSINESQ_MAPS_H

#include "pictures.h"

void draw_fields(gallery *pictures, const wave_scene *scene, const char *fields_path);

#endif
