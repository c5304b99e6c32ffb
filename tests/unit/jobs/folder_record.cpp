#include "jobs/output/folder_record.hpp"

#include <fcntl.h>
#include <sys/stat.h>

#include "unit/cases.hpp"

using namespace bitrender;

namespace {

struct Job {
    std::string settings = "first";
    bool forces = false, is_strict = false, warns = false;
    std::optional<Recipe::Disc> disc;
};

/// A folder in which jobs make the file "out", holding their settings, from the file "in".
struct Folder : ScratchFolder {
    Folder() { write_source("sound"); }

    /// Its time is always the same, so that only its content can tell of a change.
    void write_source(const std::string& bytes) const {
        const timespec times[] = {{.tv_sec = 1000}, {.tv_sec = 1000}};
        REQUIRE_EQ(utimensat(AT_FDCWD, write("new", bytes).c_str(), times, 0), 0);
        REQUIRE_EQ(rename((*this / "new").c_str(), (*this / "in").c_str()), 0);
    }

    /// Returns "made" or "skipped". `meanwhile` happens while the job runs.
    std::string run(const Job& job = {}, const std::function<void()>& meanwhile = {}) const {
        InputWatch sources;
        sources.add({*this / "in"});
        const FolderRecord folder_record{path(), job.forces};
        FolderRecord::Entry entry{folder_record, {*this / "out"}, {job.settings, sources, job.disc}};
        if (entry.is_up_to_date(job.is_strict)) return "skipped";
        OutputSet files;
        files.open(*this / "out").write(job.settings);
        if (meanwhile) meanwhile();
        entry.commit(files, job.warns);
        return "made";
    }
};

}  // namespace

TEST_CASE("folder record: a file is made again only when its settings change, or by force") {
    const Folder folder;
    CHECK_EQ(folder.run(), "made");
    CHECK_EQ(folder.run(), "skipped");
    CHECK_EQ(folder.run({.forces = true}), "made");
    CHECK_EQ(folder.run({.settings = "second"}), "made");
    CHECK_EQ(folder.read("out"), "second");
    CHECK_EQ(folder.names(), ".bitrender in out");
}

TEST_CASE("folder record: a source is known by its content, not by its size and time") {
    const Folder folder;
    folder.run();
    folder.write_source("SOUND");
    CHECK_EQ(folder.run(), "made");
    folder.write_source("SOUND");
    CHECK_EQ(folder.run(), "skipped");
}

TEST_CASE("folder record: a deleted output is made again") {
    const Folder folder;
    folder.run();
    REQUIRE_EQ(remove((folder / "out").c_str()), 0);
    CHECK_EQ(folder.run(), "made");
}

TEST_CASE("folder record: a file that is not ours, or that was edited, is replaced only by force") {
    for (const bool was_ours : {false, true}) {
        const Folder folder;
        if (was_ours) folder.run();
        folder.write("out", "edited");
        check_contains(error_of([&] { folder.run(); }), "--force");
        CHECK_EQ(folder.read("out"), "edited");
        folder.run({.forces = true});
        CHECK_EQ(folder.read("out"), "first");
    }
}

TEST_CASE("folder record: a file that appears while the job runs is kept") {
    const Folder folder;
    check_contains(error_of([&] { folder.run({}, [&] { folder.write("out", "theirs"); }); }), "--force");
    CHECK_EQ(folder.read("out"), "theirs");
}

TEST_CASE("folder record: a file made with a warning is stale for a strict job alone") {
    const Folder folder;
    folder.run({.warns = true});
    CHECK_EQ(folder.run(), "skipped");
    CHECK_EQ(folder.run({.is_strict = true}), "made");
    CHECK_EQ(folder.run({.is_strict = true}), "skipped");
}

TEST_CASE("folder record: one disc's track does not replace another's") {
    const Folder folder;
    folder.run({.disc = Recipe::Disc{"a", "1"}});
    CHECK_EQ(folder.run({.settings = "new tags", .disc = Recipe::Disc{"a", "1"}}), "made");
    folder.write_source("other sound");
    for (const Recipe::Disc& other : {Recipe::Disc{"a", "2"}, Recipe::Disc{"b", ""}})
        check_contains(error_of([&] { folder.run({.disc = other}); }), "another disc");
    CHECK_EQ(folder.read("out"), "new tags");
}

TEST_CASE("folder record: a disc that is numbered anew is known by its sound") {
    const Folder folder;
    const auto fingerprint = [] { return std::string{"same sound"}; };
    folder.run({.disc = Recipe::Disc{"a", "1", fingerprint}});
    CHECK_EQ(folder.run({.settings = "new tags", .disc = Recipe::Disc{"b", "2", fingerprint}}), "made");
}

TEST_CASE("folder record: a figure is remembered until its source changes") {
    const Folder folder;
    const auto remember = [&](double figure) {
        InputWatch sources;
        sources.add({folder / "in"});
        return FolderRecord{folder.path(), false}.remember({"peak", sources}, [&] { return figure; });
    };
    CHECK_EQ(remember(1.0 / 3), 1.0 / 3);
    CHECK_EQ(remember(2), 1.0 / 3);
    folder.write_source("other sound");
    CHECK_EQ(remember(2), 2);
}
