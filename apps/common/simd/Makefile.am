# A vector kernel is one source file, compiled once with each of these sets of flags. It includes
# vector.h and names what it exports with SIMD_NAME.
SIMD_PORTABLE_CFLAGS = $(SOURCE_CFLAGS) -fno-math-errno
SIMD_AVX2_CFLAGS = $(SIMD_PORTABLE_CFLAGS) $(AVX2_CFLAGS) -DSIMD_BUILD_AVX2

libapps_la_SOURCES += \
	apps/common/simd/kernel.c \
	apps/common/simd/kernel.h \
	apps/common/simd/lane_tables.c \
	apps/common/simd/lane_tables.h \
	apps/common/simd/vector.h \
	apps/common/simd/vector_rows.h \
	apps/common/simd/vector_math.h \
	apps/common/simd/vector_pack.h \
	apps/common/simd/vector_random.h
