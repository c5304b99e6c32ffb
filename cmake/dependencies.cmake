# What the library links to. The installed CMake package reads this file too.
find_package(Threads REQUIRED)
find_package(fmt REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(bitrender_libraries REQUIRED QUIET IMPORTED_TARGET
                  fftw3 flac libhwy libmd libmpg123 libpng libutf8proc libxxhash ogg sndfile taglib wavpack)
set(bitrender_dependencies Threads::Threads fmt::fmt PkgConfig::bitrender_libraries)
