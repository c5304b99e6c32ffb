#include "io/file/name_lock.hpp"

#include <fcntl.h>
#include <cerrno>
#include <set>

#include "base/hash.hpp"
#include "base/platform.hpp"

namespace bitrender {

NameLock::NameLock(const std::string& lock_file, const std::vector<std::string>& names)
    : file_{open(lock_file.c_str(), O_CREAT | O_RDWR | O_CLOEXEC, 0666)} {
    // Everyone takes them in rising order, so no two can wait for each other.
    std::set<off_t> bytes;
    for (const std::string& name : names) bytes.insert(static_cast<off_t>(Hash::short_of(name) >> 34));
    for (const off_t byte : bytes) {
        int error = EINTR;
        while (error == EINTR) error = platform::lock_byte(file_.number(), byte);
        if (error != 0) return;
    }
}

}  // namespace bitrender
