// All that differs between Linux and other POSIX systems. Compiled with BITRENDER_POSIX_ONLY, it takes the
// fallbacks on Linux too, which is how they are tested.
#pragma once

#include <spawn.h>
#include <sys/stat.h>
#include <charconv>
#include <string>
#include <vector>

namespace bitrender::platform {

/// On Linux it honours taskset and a cluster's allocation.
size_t usable_processors();
/// Or each job would give its buffers back to the system, and the next would fault them in again.
void keep_freed_memory();

timespec modification_time(const struct stat& status);
timespec change_time(const struct stat& status);

/// Opens a file that has no name in its folder until it is linked to one. Returns -1 where that cannot be
/// done.
int open_nameless_file(const std::string& folder);
/// The folders in which a process finds its own open files by number. The first is the one to use.
std::vector<std::string> descriptor_folders();
/// Makes the next read come from the disk, where that can be asked for.
void forget_cached_copy(int file);
/// Waits until no other holder of the file, in any process or thread, has this byte. The fallback locks the
/// whole file. Like the next two, it returns 0 or an errno value.
int lock_byte(int file, off_t byte);

/// Both ends close when another program is started.
int open_pipe(int (&ends)[2]);
/// Libraries, and programs that use ours, may hold descriptors that do not close by themselves.
int close_further_descriptors(posix_spawn_file_actions_t& actions);
char** environment();

/// std::from_chars for a decimal number in any locale, which some standard libraries lack.
std::from_chars_result real_from_chars(const char* first, const char* last, double& value);

}  // namespace bitrender::platform
