# Builds presets/*.json into the library, so that they work from any folder.
function(embed_presets source_variable)
    file(GLOB files CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/presets/*.json)
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${files} ${PROJECT_SOURCE_DIR}/presets/groups.txt)
    file(READ ${PROJECT_SOURCE_DIR}/presets/groups.txt groups)
    set(rows "")
    foreach(path IN LISTS files)
        get_filename_component(name ${path} NAME_WE)
        file(READ ${path} text)
        string(APPEND rows "        {\"${name}\", R\"preset(${text})preset\"},\n")
    endforeach()
    set(source ${PROJECT_BINARY_DIR}/generated/presets.cpp)
    file(CONFIGURE OUTPUT ${source} @ONLY CONTENT [[
#include "graph/parse/presets.hpp"

std::span<const bitrender::Preset> bitrender::presets() {
    static constexpr Preset all[] = {
@rows@    };
    return all;
}

std::string_view bitrender::preset_groups() {
    return R"groups(@groups@)groups";
}
]])
    set(${source_variable} ${source} PARENT_SCOPE)
endfunction()
