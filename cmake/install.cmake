# cmake --install and the .deb. The manuals come from the program itself, so they cannot go out of date.
include(CMakePackageConfigHelpers)

set(generated ${PROJECT_BINARY_DIR}/generated)
function(install_printed file destination)
    add_custom_command(TARGET program POST_BUILD COMMAND program ${ARGN} > ${generated}/${file})
    install(FILES ${generated}/${file} DESTINATION ${CMAKE_INSTALL_DATADIR}/${destination})
endfunction()
if(NOT BITRENDER_SANITIZE AND NOT CMAKE_CROSSCOMPILING)
    install_printed(bitrender.1 man/man1 manual man)
    install_printed(bitrender bash-completion/completions manual bash)
    install_printed(_bitrender zsh/vendor-completions manual zsh)
    install_printed(bitrender.fish fish/vendor_completions.d manual fish)
    install_printed(graph.schema.json bitrender/docs schema) # where the presets' "$schema" points
endif()

install(TARGETS program)
install(TARGETS bitrender EXPORT bitrender)
install(DIRECTORY include/ DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY presets docs DESTINATION ${CMAKE_INSTALL_DATADIR}/bitrender
        PATTERN "*.golden" EXCLUDE PATTERN "graph.schema.json" EXCLUDE)
install(FILES LICENSE docs/licences.md DESTINATION ${CMAKE_INSTALL_DOCDIR})

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/bitrender)
install(EXPORT bitrender NAMESPACE bitrender:: FILE targets.cmake DESTINATION ${package_folder})
write_basic_package_version_file(${generated}/bitrender-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES cmake/bitrender-config.cmake cmake/dependencies.cmake ${generated}/bitrender-config-version.cmake
        DESTINATION ${package_folder})

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The bitrender authors")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION sound)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS ffmpeg)
include(CPack)
