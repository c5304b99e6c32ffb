# What a build needs, besides the libraries that dependencies.cmake links to.
set(oldest_GNU 12)
set(oldest_Clang 14)
set(oldest_AppleClang 16)
set(oldest_compiler ${oldest_${CMAKE_CXX_COMPILER_ID}})
if(oldest_compiler AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS oldest_compiler)
    message(FATAL_ERROR "bitrender needs GCC 12 or Clang 14, or later, but found ${CMAKE_CXX_COMPILER_VERSION}")
endif()
if(NOT CMAKE_SIZEOF_VOID_P EQUAL 8 OR CMAKE_CXX_BYTE_ORDER STREQUAL "BIG_ENDIAN")
    message(FATAL_ERROR "bitrender needs a 64-bit, little-endian system; on a Raspberry Pi, use the 64-bit OS")
endif()

include(${CMAKE_CURRENT_LIST_DIR}/dependencies.cmake)

# These two are only headers.
function(require_package name oldest)
    find_package(${name} QUIET)
    require_version(${name} ${oldest} "${${name}_VERSION}")
endfunction()
require_package(CLI11 2.1)
require_package(nlohmann_json 3.11)
