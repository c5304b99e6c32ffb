#include <fmt/core.h>
#include <taglib/aifffile.h>
#include <taglib/apetag.h>
#include <taglib/fileref.h>
#include <taglib/flacfile.h>
#include <taglib/mpegfile.h>
#include <taglib/tfilestream.h>
#include <taglib/wavpackfile.h>
#include <taglib/xiphcomment.h>

#include "base/limits.hpp"
#include "io/taglib.hpp"
#include "io/taglib_properties.hpp"

namespace bitrender {
namespace {

using FlacPicture = TagLib::FLAC::Picture;
constexpr std::pair<unsigned, const char*> ape_covers[] = {{Artwork::front_cover, "COVER ART (FRONT)"},
                                                           {Artwork::back_cover, "COVER ART (BACK)"}};

/// TagLib starts from wherever the file stands, and so may the next to open standard input.
struct Rewound {
    explicit Rewound(const Descriptor& file) : number{file.number()} { lseek(number, 0, SEEK_SET); }
    ~Rewound() { lseek(number, 0, SEEK_SET); }
    int number;
};

/// A file whose type TagLib tells by its content.
class TaggedFile {
public:
    TaggedFile(const Descriptor& file, bool read_only)
        : file_{file}, stream_{dup(file_.number), read_only}, reference_{&stream_, false} {}

    TagLib::File* get() const { return reference_.isNull() ? nullptr : reference_.file(); }
    template <class Type>
    Type* as() const {
        return dynamic_cast<Type*>(get());
    }

private:
    Rewound file_;
    TagLib::FileStream stream_;
    TagLib::FileRef reference_;
};

Tags ape_tags(const TagLib::APE::Tag& tag) {
    Tags tags = tags_of(tag.properties(), Totals::joined);
    for (const auto& [role, key] : ape_covers) {
        if (!tag.itemListMap().contains(key)) continue;
        const std::string item =
            from_byte_vector(tag.itemListMap()[key].binaryData());  // a file name, a zero, the image
        tags.pictures.push_back(Artwork::of_image(item.substr(item.find('\0') + 1)));
        tags.pictures.back().role = role;
    }
    return tags;
}

Tags tags_in(TagLib::File& file) {
    auto* mpeg = dynamic_cast<TagLib::MPEG::File*>(&file);
    auto* wavpack = dynamic_cast<TagLib::WavPack::File*>(&file);
    if (mpeg && mpeg->hasID3v2Tag()) return tags_of(*mpeg->ID3v2Tag());
    if (wavpack && wavpack->hasAPETag()) return ape_tags(*wavpack->APETag());
    if (const auto* id3 = dynamic_cast<TagLib::ID3v2::Tag*>(file.tag())) return tags_of(*id3);
    auto* xiph = dynamic_cast<TagLib::Ogg::XiphComment*>(file.tag());
    Tags tags = tags_of(file.properties(), xiph ? Totals::apart : Totals::joined);
    for (const FlacPicture* picture : xiph ? xiph->pictureList() : TagLib::List<FlacPicture*>{}) {
        tags.pictures.push_back({picture->type(), picture->mimeType().to8Bit(true),
                                 picture->description().to8Bit(true), from_byte_vector(picture->data())});
    }
    return tags;
}

std::unique_ptr<FlacPicture> flac_picture(const Artwork& artwork) {
    auto picture = std::make_unique<FlacPicture>();
    picture->setType(static_cast<FlacPicture::Type>(std::min(artwork.role, 20U)));
    picture->setMimeType(to_taglib(artwork.mime_type));
    picture->setDescription(to_taglib(artwork.description));
    picture->setData(to_byte_vector(artwork.bytes));
    return picture;
}

/// Returns how many found no place. A lone picture of another role serves as the front cover.
size_t add_ape_covers(TagLib::APE::Tag& tag, const std::vector<Artwork>& pictures) {
    size_t left = pictures.size();
    for (const auto& [role, key] : ape_covers) {
        auto picture = std::ranges::find(pictures, role, &Artwork::role);
        if (picture == pictures.end() && role == Artwork::front_cover) {
            picture = std::ranges::find_if(
                pictures, [](const Artwork& other) { return other.role != Artwork::back_cover; });
        }
        if (picture == pictures.end()) continue;
        const std::string file_name = picture->mime_type == "image/png" ? "cover.png" : "cover.jpg";
        const char* spelled = role == Artwork::front_cover ? "Cover Art (Front)" : "Cover Art (Back)";
        tag.setData(spelled, to_byte_vector(file_name + '\0' + picture->bytes));
        --left;
    }
    return left;
}

/// Adds to `lost` what finds no place.
bool save(const TaggedFile& file, const Tags& tags, std::vector<std::string>& lost) {
    if (auto* mpeg = file.as<TagLib::MPEG::File>()) {
        return mpeg->save(TagLib::MPEG::File::ID3v2, TagLib::File::StripOthers,
                          fill_id3(*mpeg->ID3v2Tag(true), tags));
    }
    if (auto* aiff = file.as<TagLib::RIFF::AIFF::File>()) return aiff->save(fill_id3(*aiff->tag(), tags));

    lost = tags.other_frames;
    auto* wavpack = file.as<TagLib::WavPack::File>();
    for (const auto& field :
         file.get()->setProperties(properties_of(tags, wavpack ? Totals::joined : Totals::apart))) {
        lost.push_back(field.first.to8Bit(true));
    }
    if (wavpack && add_ape_covers(*wavpack->APETag(true), tags.pictures) > 0)
        lost.emplace_back("further pictures");
    auto* flac = file.as<TagLib::FLAC::File>();
    if (flac) flac->removePictures();
    for (const Artwork& artwork : tags.pictures) {
        if (flac) flac->addPicture(flac_picture(artwork).release());
        if (auto* xiph = dynamic_cast<TagLib::Ogg::XiphComment*>(file.get()->tag()))
            xiph->addPicture(flac_picture(artwork).release());
    }
    return file.get()->save();
}

size_t size_of(const Tags& tags) {
    size_t bytes = tags.id3_source.size();
    for (const Artwork& picture : tags.pictures) bytes += picture.bytes.size();
    for (const auto& field : tags.fields) {
        for (const std::string& value : field.second) bytes += value.size();
    }
    return bytes;
}

}  // namespace

Tags read_native_tags(const InputFile& file, Notices& notices) {
    const TaggedFile tagged{file.descriptor(), true};
    Tags tags = tagged.get() ? tags_in(*tagged.get()) : Tags{};
    if (size_of(tags) <= limits::tag_bytes) return tags;
    notices.warn(fmt::format("{}: its tags are larger than the limit of {} MiB, and are left out",
                             file.name(), limits::tag_bytes >> 20));
    return {};
}

std::vector<std::string> write_native_tags(OutputFile& file, const Tags& tags) {
    if (tags.empty()) return {};
    // TagLib does not report a failed write, so see first that the disk has room.
    const uint64_t size = file.size();
    file.write(std::string(3 * size_of(tags) + 256 * tags.fields.size() + 8192, '\0'));
    if (ftruncate(file.descriptor().number(), static_cast<off_t>(size)) != 0)
        file.refuse("cannot write its tags");

    std::vector<std::string> lost;
    if (const TaggedFile tagged{file.descriptor(), false}; !tagged.get() || !save(tagged, tags, lost))
        lost = tags.names();
    file.measure_again();
    return lost;
}

}  // namespace bitrender
