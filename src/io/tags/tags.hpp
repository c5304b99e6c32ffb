// All that a sound file says besides its sound, apart from any format.
//
// Nothing is lost in silence, by construction. A reader puts all that it meets here, if only by name. A
// writer takes out what it stores, and whatever is left is named in a note.
#pragma once

#include <map>
#include <vector>

#include "io/tags/artwork.hpp"
#include "io/tags/timeline.hpp"

namespace bitrender {

/// An item that we do not look into, and so can carry only into a file of its own kind.
struct OpaqueItem {
    enum class Kind { id3_frame, riff_chunk, ape_item };

    Kind kind;
    std::string id;
    std::string bytes;

    /// "the ID3 frame POPM".
    std::string name() const;
    bool operator==(const OpaqueItem&) const = default;
};

/// What ID3 and APE say of a field beside its name and its values.
struct FieldDetails {
    std::string spelling;                          ///< of a name or description that the user chose
    std::map<std::string, std::string> languages;  ///< of each comment or lyrics, by its text
};

/// Names are those of Vorbis comments, in upper case. Texts are UTF-8.
struct Tags {
    using Fields = std::map<std::string, std::vector<std::string>>;

    Fields fields;
    std::map<std::string, FieldDetails> details;
    std::vector<Artwork> pictures;
    Timeline timeline;
    std::vector<OpaqueItem> opaque;
    std::vector<std::string> unread;    ///< the names of what the reader met, but no writer can store
    std::vector<std::string> outdated;  ///< the names of what was taken out as no longer true
    std::vector<std::string> faults;    ///< damage to the tags, as sentences for a warning

    bool empty() const { return names().empty(); }
    /// Empty if there is none.
    std::string first(const std::string& name) const;
    /// Does nothing if the field exists or the value is empty.
    void fill_in(const std::string& name, const std::string& value);
    /// Gives a field one more value, unless that is empty.
    void add(const std::string& name, const std::string& value);
    /// For the kinds of tag that cannot hold them. They say nothing, so nothing is lost.
    void drop_empty_values();
    /// Adds a second set of tags from the same file. Where the two disagree ours stand, and the other is
    /// named as unread, "in" its `source`.
    void merge(Tags weaker, std::string_view source);
    /// Of all that it holds but the outdated, for a message.
    std::vector<std::string> names() const;
};

/// What stands among the unread tags of a pipe until its end is reached.
constexpr const char* tags_still_to_come = "any tags after the sound in the pipe";

/// The sentence for tags past limits::tag_bytes.
std::string tags_too_large();

}  // namespace bitrender
