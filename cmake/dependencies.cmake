# What the library links to, and the oldest versions that will do. The installed CMake package reads this file too.
function(require_version name oldest found)
    if(NOT found)
        message(FATAL_ERROR "bitrender needs ${name} ${oldest} or later, but found none")
    elseif(found VERSION_LESS oldest)
        message(FATAL_ERROR "bitrender needs ${name} ${oldest} or later, but found ${found}")
    endif()
endfunction()

find_package(Threads REQUIRED)
find_package(Iconv REQUIRED)
find_package(PkgConfig REQUIRED)
find_package(fmt QUIET)
require_version(fmt 9.1 "${fmt_VERSION}")

set(bitrender_modules fftw3=3.3 flac=1.4 libhwy=1.0.3 libmd=1.0 libmpg123=1.31 libpng=1.6 libutf8proc=2.5 libxxhash=0.8
                      ogg=1.3 sndfile=1.2 taglib=1.13 wavpack=5.6)
set(bitrender_module_names "")
foreach(module IN LISTS bitrender_modules)
    string(REPLACE "=" ";" module ${module})
    list(GET module 0 name)
    list(GET module 1 oldest)
    unset(bitrender_${name}_FOUND CACHE) # or an upgrade would go unnoticed
    pkg_check_modules(bitrender_${name} QUIET ${name})
    require_version(${name} ${oldest} "${bitrender_${name}_VERSION}")
    list(APPEND bitrender_module_names ${name})
endforeach()
pkg_check_modules(bitrender_libraries REQUIRED QUIET IMPORTED_TARGET ${bitrender_module_names})
set(bitrender_dependencies Threads::Threads Iconv::Iconv fmt::fmt PkgConfig::bitrender_libraries)
