#pragma once

#include "io/containers/container_survey.hpp"

namespace bitrender {

enum class CafAlac {
    none,
    plain,          ///< libsndfile reads it rightly
    without_depth,  ///< as ffmpeg writes it, which libsndfile refuses
    /// More than 16 bits and one channel. In a frame that is not packed, as with loud noise, libsndfile
    /// spoils the second channel of each pair.
    deep_pairs,
};

/// The file stands at its start.
CafAlac alac_in_caf(InputFile& file);
ContainerSurvey survey_caf(InputFile& file);

}  // namespace bitrender
