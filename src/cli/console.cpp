#include "cli/console.hpp"

#include <fmt/core.h>
#include <sys/ioctl.h>
#include <chrono>
#include <cmath>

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

/// The bar gets the room that the figures leave.
std::string progress_line(const Progress& progress, double elapsed, size_t room) {
    constexpr size_t widest_bar = 24;
    constexpr size_t narrowest_bar = 5;
    constexpr size_t around_bar = 3;
    const double share = progress.share.value_or(0);
    std::string figures =
        fmt::format("{}  {:.1f}x", clock_time(progress.seconds), progress.seconds / elapsed);
    if (share > 0)
        figures = fmt::format("{:3.0f} %  {}  {} left", 100 * share, figures,
                              clock_time(elapsed * (1 - share) / share));
    if (share <= 0 || figures.size() + around_bar + narrowest_bar > room) return figures.substr(0, room);
    const size_t width = std::min(widest_bar, room - around_bar - figures.size());
    const std::string filled(static_cast<size_t>(share * static_cast<double>(width)), '#');
    return fmt::format("[{:<{}}] {}", filled, width, figures);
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
    const std::lock_guard lock{terminal};
    const double elapsed = std::chrono::duration<double>(Clock::now() - start).count();
    if (elapsed < next_update) return;
    next_update = elapsed + 0.1;
    // A line that wraps cannot be overwritten, and the last column wraps on some terminals.
    std::fputs(fmt::format("\r{}\033[K", progress_line(progress, elapsed, terminal_columns() - 1)).c_str(),
               stderr);
    shows_bar = true;
}

void clear_progress() {
    const std::lock_guard lock{terminal};
    erase_bar();
}

}  // namespace bitrender::cli
