#include "cli/console.hpp"

#include <fmt/format.h>
#include <sys/ioctl.h>
#include <chrono>
#include <cmath>

#include "base/encoding.hpp"
#include "base/json.hpp"
#include "base/text.hpp"
#include "io/file/output_file.hpp"

namespace bitrender::cli {
namespace {

std::mutex terminal;
bool shows_bar = false;

void erase_bar() {
    if (std::exchange(shows_bar, false)) std::fputs("\r\033[K", stderr);
}

std::string clock_time(double seconds) {
    const auto whole = std::llround(seconds);
    return whole < 3600 ? fmt::format("{}:{:02}", whole / 60, whole % 60)
                        : fmt::format("{}:{:02}:{:02}", whole / 3600, whole / 60 % 60, whole % 60);
}

size_t terminal_columns() {
    winsize size{};
    return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

/// The end of a name, in at most `room` columns. Terminals differ in how wide they draw the characters of
/// Asia and symbols, so each of those is given two.
std::string end_of_name(const std::string& name, size_t room) {
    constexpr std::string_view dots = "...";
    constexpr char32_t first_wide = 0x1100;
    const auto columns_of = [](CodePoint point) -> size_t { return point.code < first_wide ? 1 : 2; };
    std::string text = printable(name);
    std::vector<CodePoint> points;
    size_t columns = 0;
    for (size_t at = 0; at < text.size(); at += points.back().bytes) {
        points.push_back(first_code_point(std::string_view{text}.substr(at)));
        columns += columns_of(points.back());
    }
    if (columns <= room) return text;
    if (room <= dots.size()) return "";
    size_t start = 0;
    for (size_t i = 0; dots.size() + columns > room; ++i) {
        start += points[i].bytes;
        columns -= columns_of(points[i]);
    }
    return std::string{dots} + text.substr(start);
}

/// In seconds.
struct Elapsed {
    double in_all, in_this_pass;
};

std::string progress_figures(const Progress& progress, Elapsed elapsed) {
    const double share = progress.share.value_or(0);
    const double speed = progress.seconds / elapsed.in_all;
    std::string figures = progress.jobs > 1
                              ? fmt::format("{}/{} done  {:.1f}x", progress.jobs_done, progress.jobs, speed)
                              : fmt::format("{}  {:.1f}x", clock_time(progress.seconds), speed);
    if (share <= 0) return figures;
    return fmt::format("{:3.0f} %  {}  {} left", 100 * share, figures,
                       clock_time(elapsed.in_this_pass * (1 - share) / share));
}

/// The figures come first in the claim for room, then the file's name, and then the bar.
std::string progress_line(const Progress& progress, Elapsed elapsed, size_t room) {
    constexpr size_t widest_bar = 24;
    constexpr size_t narrowest_bar = 5;
    constexpr size_t around_bar = 3;
    constexpr size_t room_for_name = 40;
    constexpr std::string_view gap = "  ";
    const double share = progress.share.value_or(0);
    const bool has_name = !progress.present_job.empty();
    std::string line = progress_figures(progress, elapsed).substr(0, room);
    const size_t taken = line.size() + around_bar + (has_name ? room_for_name : 0);
    if (share > 0 && taken + narrowest_bar <= room) {
        const size_t width = std::min(widest_bar, room - taken);
        const std::string filled(static_cast<size_t>(share * static_cast<double>(width)), '#');
        line = fmt::format("[{:<{}}] {}", filled, width, line);
    }
    if (!has_name || line.size() + gap.size() >= room) return line;
    return line + std::string{gap} + end_of_name(progress.present_job, room - line.size() - gap.size());
}

std::string plain(const Value& value) {
    if (value.is_number())
        return value.number().whole ? value.number().to_string() : fmt::format("{:.6g}", value.number().real);
    if (value.is_text()) return value.text();
    if (value.is_flag()) return value.flag() ? "yes" : "no";
    std::vector<std::string> items;
    for (const Value& item : value.list()) items.push_back(plain(item));
    for (const Value::Member& member : value.object())
        items.push_back(member.key + " " + plain(member.value));
    return join(items, value.is_list() ? "; " : ", ");
}

}  // namespace

ExitStatus print(std::string_view data) {
    const std::lock_guard lock{terminal};
    erase_bar();
    write_whole_file("-", data);
    return done;
}

ExitStatus print_json(const Value& value) {
    return print((isatty(1) != 0 ? to_pretty_json(value) : to_json(value)) + "\n");
}

ExitStatus print_table(const Value& object) {
    size_t width = 0;
    for (const Value::Member& member : object.object())
        width = std::max(width, std::min<size_t>(member.key.size(), 30));
    std::string text;
    for (const Value::Member& member : object.object())
        text += printable(fmt::format("{:<{}}  {}", member.key, width, plain(member.value))) + "\n";
    return print(text);
}

void tell(std::string_view message) {
    const std::lock_guard lock{terminal};
    erase_bar();
    std::fputs(("bitrender: " + printable(message) + "\n").c_str(), stderr);
}

void tell_lines(std::string_view messages) {
    for (const std::string& line : split(messages, '\n')) tell(line);
}

void tell_notices(const std::vector<Notice>& notices, const CommandLine& command_line,
                  const std::string& about) {
    clear_progress();
    for (const Notice& notice : notices) {
        const bool is_warning = notice.level == Notice::Level::warning;
        const bool names_file = about.empty() || notice.text.starts_with(about);
        if (is_warning || !command_line.has("quiet"))
            tell(fmt::format("{}: {}{}", is_warning ? "warning" : "note", names_file ? "" : about + ": ",
                             notice.text));
    }
}

void show_progress(const Progress& progress) {
    using Clock = std::chrono::steady_clock;
    static const Clock::time_point start = Clock::now();
    static double next_update = 0.25;
    static double pass_start = 0;
    static double last_share = 0;
    const std::lock_guard lock{terminal};
    const double elapsed = std::chrono::duration<double>(Clock::now() - start).count();
    const double share = progress.share.value_or(0);
    if (share < last_share) pass_start = elapsed;
    last_share = share;
    if (elapsed < next_update) return;
    next_update = elapsed + 0.1;
    // A line that wraps cannot be overwritten, and the last column wraps on some terminals.
    const std::string line = progress_line(
        progress, {.in_all = elapsed, .in_this_pass = elapsed - pass_start}, terminal_columns() - 1);
    std::fputs(fmt::format("\r{}\033[K", line).c_str(), stderr);
    shows_bar = true;
}

void clear_progress() {
    const std::lock_guard lock{terminal};
    erase_bar();
}

}  // namespace bitrender::cli
