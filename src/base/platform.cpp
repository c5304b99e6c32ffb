#include "base/platform.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>
#include <algorithm>
#include <cerrno>
#include <clocale>
#include <cmath>
#include <cstdlib>
#include <thread>

#if defined(__linux__) && !defined(BITRENDER_POSIX_ONLY)
#define USES_LINUX 1
#include <malloc.h>
#include <sched.h>
#else
#define USES_LINUX 0
#endif

#ifdef __APPLE__
#include <crt_externs.h>
#include <xlocale.h>
#endif

namespace bitrender::platform {

#ifdef __APPLE__

timespec modification_time(const struct stat& status) {
    return status.st_mtimespec;
}

timespec change_time(const struct stat& status) {
    return status.st_ctimespec;
}

char** environment() {
    return *_NSGetEnviron();
}

#else

timespec modification_time(const struct stat& status) {
    return status.st_mtim;
}

timespec change_time(const struct stat& status) {
    return status.st_ctim;
}

char** environment() {
    return environ;
}

#endif

#if USES_LINUX

size_t usable_processors() {
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) != 0) return std::thread::hardware_concurrency();
    return CPU_COUNT(&allowed);
}

int open_nameless_file(const std::string& folder) {
    // Without /proc, it could not be given a name.
    if (access(descriptor_folders()[0].c_str(), F_OK) != 0) return -1;
    return open(folder.c_str(), O_TMPFILE | O_RDWR | O_CLOEXEC, 0666);
}

std::vector<std::string> descriptor_folders() {
    return {"/proc/self/fd", "/proc/thread-self/fd"};
}

void forget_cached_copy(int file) {
    posix_fadvise(file, 0, 0, POSIX_FADV_DONTNEED);
}

int lock_byte(int file, off_t byte) {
    struct flock range {
        .l_type = F_WRLCK, .l_whence = SEEK_SET, .l_start = byte, .l_len = 1
    };
    return fcntl(file, F_OFD_SETLKW, &range) == 0 ? 0 : errno;
}

int open_pipe(int (&ends)[2]) {
    return pipe2(ends, O_CLOEXEC) == 0 ? 0 : errno;
}

#else

size_t usable_processors() {
    return std::thread::hardware_concurrency();
}

int open_nameless_file(const std::string& /*folder*/) {
    return -1;
}

std::vector<std::string> descriptor_folders() {
    return {"/dev/fd"};
}

void forget_cached_copy(int /*file*/) {}

int lock_byte(int file, off_t /*byte*/) {
    return flock(file, LOCK_EX) == 0 ? 0 : errno;
}

int open_pipe(int (&ends)[2]) {
    if (pipe(ends) != 0) return errno;
    for (const int end : ends) fcntl(end, F_SETFD, FD_CLOEXEC);
    return 0;
}

#endif

void keep_freed_memory() {
#if USES_LINUX && defined(__GLIBC__)
    mallopt(M_MMAP_THRESHOLD, 4 << 20);
    mallopt(M_TRIM_THRESHOLD, 32 << 20);
#endif
}

int close_further_descriptors([[maybe_unused]] posix_spawn_file_actions_t& actions) {
#if USES_LINUX && __GLIBC__ == 2 && __GLIBC_MINOR__ >= 34
    return posix_spawn_file_actions_addclosefrom_np(&actions, STDERR_FILENO + 1);
#else
    return 0;
#endif
}

std::from_chars_result real_from_chars(const char* first, const char* last, double& value) {
#if USES_LINUX && defined(__cpp_lib_to_chars)
    return std::from_chars(first, last, value);
#else
    // strtod also takes spaces, a plus and hexadecimal, and needs a terminator.
    const std::string_view all{first, static_cast<size_t>(last - first)};
    const std::string text{
        all.substr(0, all.starts_with('+') ? 0 : all.find_first_not_of("0123456789.eE+-"))};
    static const locale_t plain = newlocale(LC_ALL_MASK, "C", nullptr);
    const locale_t own = uselocale(plain);
    char* end = nullptr;
    errno = 0;
    const double found = std::strtod(text.c_str(), &end);
    const bool is_out_of_range = errno == ERANGE && (found == 0 || std::isinf(found));
    uselocale(own);
    const char* stop = first + (end - text.c_str());
    if (stop == first) return {first, std::errc::invalid_argument};
    if (is_out_of_range) return {stop, std::errc::result_out_of_range};
    value = found;
    return {stop, std::errc{}};
#endif
}

}  // namespace bitrender::platform
