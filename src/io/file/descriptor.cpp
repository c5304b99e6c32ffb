#include "io/file/descriptor.hpp"

#include <poll.h>
#include <cerrno>
#include <cstdlib>

#include "base/fail.hpp"
#include "io/file/paths.hpp"

namespace bitrender {
namespace {

/// A pipe that another program left non-blocking is waited for.
bool may_try_again(int number, short event) {
    pollfd request{number, event, 0};
    return errno == EINTR || (errno == EAGAIN && poll(&request, 1, -1) >= 0);
}

}  // namespace

int Descriptor::write_all(std::string_view bytes, int64_t offset) const {
    for (size_t done = 0; done < bytes.size();) {
        const char* from = bytes.data() + done;
        const size_t left = bytes.size() - done;
        const ssize_t count =
            offset < 0 ? write(number_, from, left) : pwrite(number_, from, left, offset + done);
        if (count < 0 && !may_try_again(number_, POLLOUT)) return errno;
        done += std::max<ssize_t>(count, 0);
    }
    return 0;
}

int64_t Descriptor::read_all(char* into, size_t count, int64_t offset) const {
    size_t done = 0;
    while (done < count) {
        const ssize_t got = offset < 0 ? read(number_, into + done, count - done)
                                       : pread(number_, into + done, count - done, offset + done);
        if (got == 0) break;
        if (got < 0 && !may_try_again(number_, POLLIN)) return -errno;
        done += std::max<ssize_t>(got, 0);
    }
    return done;
}

Descriptor scratch_file() {
    const char* chosen = std::getenv("TMPDIR");
    const std::string folder = chosen && *chosen != '\0' ? chosen : "/tmp";
    std::string path = join_path(folder, "bitrender-XXXXXX");
    Descriptor file{mkstemp(path.data())};
    if (!file.is_open())
        fail("{}: cannot make a temporary file: {}; set TMPDIR to another folder", folder,
             describe_errno(errno));
    unlink(path.c_str());
    return file;
}

}  // namespace bitrender
