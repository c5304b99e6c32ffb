# cmake --install and the .deb. The manuals come from the program itself, so they cannot go out of date.
include(CMakePackageConfigHelpers)

set(generated ${PROJECT_BINARY_DIR}/generated)
function(install_printed file destination)
    add_custom_command(TARGET program POST_BUILD COMMAND program ${ARGN} > ${generated}/${file})
    install(FILES ${generated}/${file} DESTINATION ${CMAKE_INSTALL_DATADIR}/${destination})
endfunction()
if(NOT BITRENDER_SANITIZE AND NOT CMAKE_CROSSCOMPILING)
    add_custom_command(TARGET program POST_BUILD COMMAND program manual man | gzip -9n > ${generated}/bitrender.1.gz)
    install(FILES ${generated}/bitrender.1.gz DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
    install_printed(bitrender bash-completion/completions manual bash)
    install_printed(_bitrender zsh/vendor-completions manual zsh)
    install_printed(bitrender.fish fish/vendor_completions.d manual fish)
    install_printed(graph.schema.json bitrender/docs schema) # where the presets' "$schema" points
endif()

install(TARGETS program)
install(TARGETS bitrender EXPORT bitrender)
install(DIRECTORY include/ DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY presets docs DESTINATION ${CMAKE_INSTALL_DATADIR}/bitrender
        PATTERN "*.golden" EXCLUDE PATTERN "groups.txt" EXCLUDE PATTERN "graph.schema.json" EXCLUDE)

# Debian wants a copyright file and a changelog. The changelog is one entry, dated like the latest commit.
set(maintainer "bitrender <bitrender@bitrender.invalid>")
execute_process(COMMAND git -C ${PROJECT_SOURCE_DIR} log -1 --format=%cD
                OUTPUT_VARIABLE date OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
if(NOT date)
    string(TIMESTAMP date "%a, %d %b %Y %H:%M:%S +0000" UTC)
endif()
file(READ LICENSE licence)
configure_file(cmake/debian/changelog.in ${generated}/changelog @ONLY)
configure_file(cmake/debian/copyright.in ${generated}/copyright @ONLY)
execute_process(COMMAND gzip -9nc ${generated}/changelog OUTPUT_FILE ${generated}/changelog.gz)
install(FILES ${generated}/changelog.gz ${generated}/copyright docs/licences.md DESTINATION ${CMAKE_INSTALL_DOCDIR})

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/bitrender)
install(EXPORT bitrender NAMESPACE bitrender:: FILE targets.cmake DESTINATION ${package_folder})
write_basic_package_version_file(${generated}/bitrender-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES cmake/bitrender-config.cmake cmake/dependencies.cmake ${generated}/bitrender-config-version.cmake
        DESTINATION ${package_folder})

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT ${maintainer})
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
    "bitrender converts between PCM and DSD, for single files, whole collections
and SACD images. It also renders graphs of bit-stream generators, logic
operators and cellular automata to PCM or 1-bit sound.")
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION sound)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS ffmpeg)
include(CPack)
