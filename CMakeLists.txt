cmake_minimum_required(VERSION 3.22)
project(bitrender VERSION 1.1.0 LANGUAGES CXX
        DESCRIPTION "Renderer and converter for sound made of bits")

option(BITRENDER_TESTS "Build the unit tests and the kernel benchmarks" OFF)
option(BITRENDER_WERROR "Treat warnings as errors" OFF)
option(BITRENDER_FUZZERS "Build the libFuzzer targets (needs Clang)" OFF)
set(BITRENDER_SANITIZE "" CACHE STRING "Sanitizers, as for -fsanitize=")

if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_CXX_FLAGS_CHECKED "-O1 -gline-tables-only") # quick to build, for Clang's sanitizers
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

add_compile_definitions(BITRENDER_VERSION="${PROJECT_VERSION}")

include(GNUInstallDirs)
include(cmake/requirements.cmake)
include(cmake/presets.cmake)

# A fused multiply-add rounds differently, and one rounding changes every later bit of a modulator.
add_compile_options(-ffp-contract=off -fno-math-errno -fno-trapping-math)
add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wno-missing-field-initializers -Wno-psabi
                    $<$<BOOL:${BITRENDER_WERROR}>:-Werror>)
# GCC 12 sees overlapping and oversized copies inside std::string where there are none.
add_compile_options("$<$<CXX_COMPILER_ID:GNU>:-Wno-restrict;-Wno-stringop-overflow;-Wno-stringop-overread;-Wno-array-bounds>")
# Our kernels keep vectors in arrays, which the scalable instruction sets do not allow.
add_compile_definitions("HWY_DISABLED_TARGETS=(HWY_SSSE3|HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128|HWY_RVV)")
if(CMAKE_SYSTEM_PROCESSOR MATCHES "^(aarch64|arm64)$")
    # Every arm64 processor has NEON, so there is nothing to choose at run time. Where Highway can ask the
    # processor (sys/auxv.h), it builds its NEON for those with AES, which a Raspberry Pi 4 lacks.
    add_compile_definitions(HWY_COMPILE_ONLY_STATIC TOOLCHAIN_MISS_SYS_AUXV_H)
    add_compile_options(-fsigned-char) # as on x86
endif()
if(BITRENDER_SANITIZE)
    add_compile_options(-fsanitize=${BITRENDER_SANITIZE} -fno-sanitize-recover=all -D_GLIBCXX_ASSERTIONS)
    add_link_options(-fsanitize=${BITRENDER_SANITIZE})
endif()
if(BITRENDER_FUZZERS)
    add_compile_options(-fsanitize=fuzzer-no-link)
endif()

file(GLOB_RECURSE library_sources CONFIGURE_DEPENDS src/*.cpp)
set(program_sources ${library_sources})
list(FILTER library_sources EXCLUDE REGEX "/src/cli/(commands/)?[^/]*$")
list(FILTER program_sources INCLUDE REGEX "/src/cli/(commands/)?[^/]*$")

embed_presets(presets_source)
add_library(bitrender STATIC ${library_sources} ${presets_source})
add_library(bitrender::bitrender ALIAS bitrender)
target_compile_features(bitrender PUBLIC cxx_std_20)

target_include_directories(bitrender PUBLIC
    $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
    $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/src>
    $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(bitrender PUBLIC ${bitrender_dependencies})
target_precompile_headers(bitrender PRIVATE
    <algorithm> <array> <cmath> <deque> <functional> <map> <memory> <mutex> <optional> <set> <span> <string> <vector>
    <fmt/format.h>)
if(BITRENDER_SANITIZE MATCHES undefined)
    # With a check on every pointer, Clang can take over 25 minutes on an unrolled kernel.
    set_source_files_properties(src/dsp/search/leg_search.cpp src/dsp/loop/step_loop.cpp PROPERTIES
        COMPILE_OPTIONS -fno-sanitize=pointer-overflow,alignment,null,object-size SKIP_PRECOMPILE_HEADERS ON)
endif()

add_library(command_line OBJECT ${program_sources})
target_link_libraries(command_line PUBLIC bitrender)
target_precompile_headers(command_line REUSE_FROM bitrender)

add_executable(program)
set_target_properties(program PROPERTIES OUTPUT_NAME bitrender)
target_link_libraries(program PRIVATE command_line)

add_subdirectory(tests)
include(cmake/install.cmake)
