#pragma once

#include "jobs/measure/portrait.hpp"
#include "jobs/measure/spectrogram.hpp"
#include "jobs/measure/waveform.hpp"
#include "jobs/render/render.hpp"

namespace bitrender {

/// The pictures of a render that are drawn once it has run.
class RenderPictures {
public:
    struct Spec {
        const RenderOptions& options;
        const RenderTarget& target;
        Excerpt excerpt;
        size_t sound;  ///< the unit whose signal is written
    };

    /// Adds sinks to the circuit, and opens the files among the outputs.
    RenderPictures(Circuit& circuit, const Spec& spec, OutputSet& outputs, const BuildContext& context);

    void finish(Duration length, Report& report, Notices& notices);

private:
    Spec spec_;
    std::optional<Spectrogram> spectrogram_;
    std::optional<Waveform> waveform_;
    std::optional<Portrait> portrait_;
    OutputFile *spectrogram_file_ = nullptr, *waveform_file_ = nullptr, *portrait_file_ = nullptr,
               *facts_file_ = nullptr;
};

}  // namespace bitrender
