# Builds and installs the C library on Linux and macOS, and the MEX file for Octave.

PREFIX ?= /usr/local
# Cargo's profile: release or dev.
PROFILE ?= release
CARGO ?= cargo
# Cargo's target, if any. For cargo-zigbuild it may end in a version of glibc, such as ".2.17".
TARGET ?=
CARGO_TARGET_DIR ?= $(abspath ../../target)
export CARGO_TARGET_DIR

# Make runs in this folder, so a relative prefix would not mean what the user meant.
ifeq ($(filter /%,$(PREFIX)),)
$(error PREFIX must be an absolute path, and "$(PREFIX)" is not)
endif

ROOT := $(DESTDIR)$(PREFIX)
BUILT := $(CARGO_TARGET_DIR)/$(firstword $(subst ., ,$(TARGET)))/$(if $(filter dev,$(PROFILE)),debug,$(PROFILE))
VERSION := $(shell sed -n 's/^version = "\(.*\)"/\1/p' ../../Cargo.toml)
MATLAB := $(ROOT)/share/pac-codes/matlab
# It changes only if compiled programs would stop working.
ABI := 0

# Rust's static library also holds Rust's runtime and its own `sqrt`, which would replace the program's.
# So `LOCALISE` links it into one object, in which only our functions are global.
ifeq ($(shell uname),Darwin)
SHARED := libpac_codes.dylib
SONAME := libpac_codes.$(ABI).dylib
NAMING := -Wl,-install_name,@rpath/$(SONAME)
LOCALISE = $(CC) -r -nostdlib -Wl,-force_load,libpac_codes.a '-Wl,-exported_symbol,_pac_*' -o pac_codes.o
else
SHARED := libpac_codes.so
SONAME := libpac_codes.so.$(ABI)
NAMING := -Wl,-soname,$(SONAME)
FUNCTIONS := $(shell sed -n 's/^[a-z].*\(pac_[a-z0-9_]*\)[^a-z0-9_ ;,].*/\1/p' include/pac_codes.h)
LOCALISE = $(LD) -r -S --gc-sections --force-group-allocation $(FUNCTIONS:%=-u %) libpac_codes.a -o pac_codes.o \
    && objcopy $(FUNCTIONS:%=-G %) -R .llvmbc -R .llvmcmd pac_codes.o
endif

.PHONY: all install install-octave header

all:
	$(CARGO) rustc --locked --lib --profile $(PROFILE) $(TARGET:%=--target %) \
	    --crate-type staticlib,cdylib -- -C link-arg=$(NAMING)
	cd "$(BUILT)" && $(LOCALISE) && $(AR) crs libpac_codes_local.a pac_codes.o

install: all
	install -d "$(ROOT)/include" "$(ROOT)/lib/pkgconfig" "$(MATLAB)"
	install -m 644 include/pac_codes.h "$(ROOT)/include"
	install -m 644 "$(BUILT)/libpac_codes_local.a" "$(ROOT)/lib/libpac_codes.a"
	install -m 755 "$(BUILT)/$(SHARED)" "$(ROOT)/lib/$(SONAME)"
	ln -sf $(SONAME) "$(ROOT)/lib/$(SHARED)"
	install -m 644 matlab/* "$(MATLAB)"
	sed 's|@VERSION@|$(VERSION)|' pac-codes.pc.in > "$(ROOT)/lib/pkgconfig/pac-codes.pc"

install-octave: install
	cd "$(MATLAB)" && octave --no-gui --quiet --norc --no-history --eval pac_build_mex

header:
	cbindgen --quiet --output include/pac_codes.h
