// Makes the C library of Linux define its 64-bit integers as that of macOS does: as long long, where size_t is a long.
#pragma once
#pragma clang system_header

#include <bits/types.h>

#define __int64_t long long
#define __uint64_t unsigned long long
#include <bits/stdint-intn.h>
#include <bits/stdint-uintn.h>
#undef __int64_t
#undef __uint64_t

#include <stdint.h>

#undef __INT64_C
#undef __UINT64_C
#define __INT64_C(number) number##LL
#define __UINT64_C(number) number##ULL
