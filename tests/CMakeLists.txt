if(BITRENDER_TESTS)
    file(GLOB_RECURSE unit_sources CONFIGURE_DEPENDS unit/*.cpp)
    add_executable(unit_tests ${unit_sources})
    add_executable(bench_kernels ${PROJECT_SOURCE_DIR}/bench/kernels.cpp)
    # Built for the sake of the warnings and of clang-tidy; scripts/fuzz and tests/package/run put them to use.
    add_library(unlinked OBJECT fuzz/parsers.cpp ${PROJECT_SOURCE_DIR}/examples/custom-node/slew.cpp)
    target_compile_definitions(unlinked PRIVATE FUZZ_TARGET="graph")
    foreach(target unit_tests bench_kernels unlinked)
        target_link_libraries(${target} PRIVATE bitrender)
        target_include_directories(${target} PRIVATE .)
        set_target_properties(${target} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
    endforeach()
    # The tests' own code need not be fast, and they compile in a third of the time.
    target_compile_options(unit_tests PRIVATE -O1)
    target_precompile_headers(unit_tests PRIVATE <algorithm> <cmath> <functional> <map> <memory> <optional> <span> <sstream>
                              <string> <vector> <fmt/format.h>)

    # The program as it is on systems other than Linux. Its own platform.cpp stands in for the library's.
    add_executable(program_posix ${PROJECT_SOURCE_DIR}/src/base/platform.cpp)
    target_compile_definitions(program_posix PRIVATE BITRENDER_POSIX_ONLY)
    target_link_libraries(program_posix PRIVATE command_line)
    set_target_properties(program_posix PROPERTIES OUTPUT_NAME bitrender RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/posix)

    # Programs written against earlier releases must still build, and tests/released runs them.
    file(GLOB released_programs CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/released released/*/program.cpp)
    foreach(source ${released_programs})
        cmake_path(GET source PARENT_PATH release)
        add_executable(released-${release} released/${source})
        target_link_libraries(released-${release} PRIVATE bitrender::bitrender)
        set_target_properties(released-${release} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
    endforeach()
endif()

if(BITRENDER_FUZZERS)
    add_custom_target(fuzzers)
    foreach(parser graph expression dsf dsdiff dst dop wav flac tags sacd cue midi scala rle bytebeat)
        add_executable(fuzz_${parser} fuzz/parsers.cpp)
        target_compile_definitions(fuzz_${parser} PRIVATE FUZZ_TARGET="${parser}")
        target_link_libraries(fuzz_${parser} PRIVATE bitrender -fsanitize=fuzzer)
        set_target_properties(fuzz_${parser} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
        add_dependencies(fuzzers fuzz_${parser})
    endforeach()
endif()
