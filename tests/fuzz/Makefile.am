# `make fuzz` runs each libFuzzer target for FUZZ_SECONDS. It needs clang and its runtime (Debian:
# clang, libclang-rt-dev). The target NAME is tests/fuzz/NAME.c with the sources in fuzz_NAME.
FUZZ_CC = clang
FUZZ_SECONDS = 30
FUZZ_TARGETS = table rollcall bathymetry checkpoint
fuzz_table = $(libtable_la_SOURCES)
fuzz_rollcall = $(libtable_la_SOURCES) $(librollcall_la_SOURCES)
fuzz_bathymetry = $(libtable_la_SOURCES) $(bathymetry_text_sources) apps/common/memory.c
fuzz_checkpoint = lib/checkpoint/format.c lib/checkpoint/problem.c lib/sweep/journal_reader.c \
	lib/sweep/outputs.c lib/sweep/ranges.c lib/base/records.c lib/base/slice.c

fuzz:
	@for name in $(FUZZ_TARGETS); do \
	    $(MAKE) $(AM_MAKEFLAGS) fuzz-one name=$$name sources="\$$(fuzz_$$name)" || exit; \
	done

fuzz-one:
	$(MKDIR_P) fuzz.out/$(name).corpus
	$(FUZZ_CC) $(DEFS) $(AM_CPPFLAGS) $(STARPU_CFLAGS) -std=c11 -g -O1 -fno-sanitize-recover=all \
	    -fsanitize=fuzzer,address,undefined -o fuzz.out/$(name) \
	    `for file in tests/fuzz/$(name).c lib/base/error.c $(sources); do \
	        case $$file in *.c) echo $(srcdir)/$$file;; esac; done` -lcsv -lutf8proc $(READER_LIBS) \
	    $(XXHASH_LIBS) -lm
	fuzz.out/$(name) -max_total_time=$(FUZZ_SECONDS) -max_len=1024 -timeout=10 -verbosity=0 \
	    -print_final_stats=1 -artifact_prefix=fuzz.out/ fuzz.out/$(name).corpus \
	    $(srcdir)/tests/fuzz/seeds

EXTRA_DIST += tests/fuzz/bathymetry.c tests/fuzz/checkpoint.c \
	 tests/fuzz/table.c tests/fuzz/rollcall.c tests/fuzz/seeds
